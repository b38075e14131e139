import pytest
from playwright.sync_api import expect

from console.desk import CONFIG, ENV, origin_of
from harness.config import SYMBOLS
from harness.messages import request

pytestmark = pytest.mark.outside


def test_focus_selection_and_scroll_outlast_a_refresh(start_server, open_screen):
    server = start_server(CONFIG, env=ENV)
    screen = open_screen(origin_of(server))
    row, scroller = screen.row("Inventory", SYMBOLS[30]), screen.page.locator("#inventory > div")
    row.locator("b").dblclick()
    scrolled = scroller.evaluate("node => node.scrollTop")
    assert scrolled > 0

    server.logon().ask(request(SYMBOLS[0], 100))
    expect(screen.row("Inventory", SYMBOLS[0])).to_contain_text("10.0%")
    expect(row).to_be_focused()
    expect(row).to_have_attribute("aria-current", "true")
    assert screen.page.evaluate("getSelection().toString()").strip() == SYMBOLS[30]
    assert scroller.evaluate("node => node.scrollTop") == scrolled


def test_an_unreachable_server_is_announced_until_it_is_back(server, screen):
    page = screen.page
    expect(page.locator("#readiness")).to_have_text("Ready")
    server.configure({"http": {"listen": "{}:{}".format(*server.http_address)}})
    server.kill()
    expect(page.get_by_role("alert")).to_contain_text("The server has been unreachable since")
    expect(page.locator("#readiness")).to_have_text("Unknown")

    server.start()
    expect(page.locator("#readiness")).to_have_text("Ready")
    expect(page.get_by_role("alert")).to_be_hidden()
    screen.excuse("net::ERR_")


def test_a_hidden_page_asks_for_nothing(server, open_screen):
    screen = open_screen(origin_of(server))
    page = screen.page
    page.clock.install()
    page.reload()
    expect(page.locator("#readiness")).to_have_text("Ready")
    hide = """hidden => {
        Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
        window.calls = 0;
        window.realFetch ??= fetch;
        window.fetch = (...args) => (calls++, realFetch(...args));
        document.dispatchEvent(new Event("visibilitychange"));
    }"""
    page.evaluate(hide, True)
    page.clock.run_for(4000)
    assert page.evaluate("calls") == 0
    page.evaluate(hide, False)
    screen.expect(lambda: page.evaluate("calls > 0"), True)


def points_from(screen, samples):
    """Each sample is a second, and the requests and the replies per bucket up to then."""
    statuses = [
        {
            "time": second * 1000,
            "messages_received": 2 * requests,
            "outcomes": {"offered": requests},
            "fills": 0,
            "response_seconds": {"bounds": [0.25, 1], "counts": counts, "sum": sum(counts) / 8},
        }
        for second, requests, counts in samples
    ]
    script = """async statuses => {
        const activity = new (await import("/console/activity.js")).Activity();
        statuses.forEach(status => activity.add(status));
        return activity.points;
    }"""
    return screen.page.evaluate(script, statuses)


def test_charts_difference_the_totals_and_break_at_a_restart(screen):
    samples = [(0, 500, [900, 0, 9]), (2, 550, [998, 2, 9]), (3, 0, [0, 0, 0]), (4, 0, [0, 0, 0])]
    assert points_from(screen, samples) == [
        {"at": 2, "requests": 25, "messages": 50, "mean": 0.125, "p99": 1},
        {"at": 3},
        {"at": 4, "requests": 0, "messages": 0, "mean": None, "p99": None},
    ]


def test_charts_keep_fifteen_minutes(screen):
    points = points_from(screen, [(second, second, [second, 0, 0]) for second in range(1200)])
    assert (points[0]["at"], len(points)) == (299, 901)
