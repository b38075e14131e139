"""New buy orders."""

from decimal import Decimal

import pytest

from fix44.accounts import CAPPED, MARKED, OTHER, PLAIN, ROUND, THRIFTY
from fix44.replies import story
from harness.config import ACCOUNT, THRESHOLD_SYMBOL
from harness.gateway import FOK, IOC, buy, cancel_order, mass_status, status
from harness.messages import decline, request

BOTH = ["1000@0.25", "500@0.4"]


@pytest.mark.parametrize(
    ("shares", "price", "tags", "steps", "left"),
    [
        (100, None, {}, ["100@0.25"], 1400),
        (1500, None, IOC, BOTH, 0),
        (1500, None, FOK, BOTH, 0),
        (1600, None, {}, [*BOTH, "rests"], 0),
        (1600, None, {59: 1}, [*BOTH, "rests"], 0),
        (1600, None, IOC, [*BOTH, "cancelled"], 0),
        (1501, None, FOK, ["cancelled"], 1500),
        (1500, "0.4", {}, BOTH, 0),
        (1200, "9", IOC, ["1000@0.25", "200@0.4"], 300),
        (1000, "0.25", FOK, ["1000@0.25"], 500),
        (1200, "0.399999", {}, ["1000@0.25", "rests"], 500),
        (1200, "0.39", IOC, ["1000@0.25", "cancelled"], 500),
        (1001, "0.39", FOK, ["cancelled"], 1500),
        (100, "0.249999", {}, ["rests"], 1500),
        (100, "0", IOC, ["cancelled"], 1500),
    ],
)
def test_an_order_takes_the_cheapest_shares_within_its_limit(
    trader, oms, layered, shares, price, tags, steps, left
):
    assert story(trader.ask_all(buy(layered, shares, price, tags))) == ["pending", *steps]
    assert oms.available(layered) == left


def test_reports_carry_the_order_and_its_running_totals(trader, layered):
    order = buy(layered, 1600, "0.5", IOC)
    pending, first, second, end = reports = trader.ask_all(order)
    for report in reports:
        report.expect({37: pending[37], 11: order[11], 1: ACCOUNT, 55: layered, 54: 1, 38: 1600})
    pending.expect({14: 0, 151: 1600, 6: 0})
    first.expect({39: 1, 14: 1000, 151: 600, 6: Decimal("0.25")})
    second.expect({39: 1, 14: 1500, 151: 100, 6: Decimal("0.3")})
    assert end.expect({14: 1500, 151: 0, 6: Decimal("0.3")})[58]
    assert len({report[17] for report in reports}) == 4


def test_each_fill_is_an_accepted_locate(server, trader, layered):
    _, first, second = trader.ask_all(buy(layered, 1200))
    rows = [row for row in server.report() if row["symbol"] == layered]
    assert [(it["locate_id"], it["status"], it["located"], it["price"]) for it in rows] == [
        (first[198], "accepted", 1000, "0.25"),
        (second[198], "accepted", 200, "0.4"),
    ]


@pytest.mark.parametrize(
    ("tags", "reason"),
    [
        ({55: "NOSUCH"}, 1),
        ({55: "BARRED"}, 0),
        ({55: THRESHOLD_SYMBOL, **PLAIN}, 0),
        ({38: 0}, 13),
        ({38: 10**12}, 13),
        ({1: "NOSUCH"}, 15),
        (MARKED, 15),
        ({1: None}, 15),
        ({660: None}, 15),
        ({660: 1}, 15),
        ({44: None}, 99),
        ({44: "-0.01"}, 99),
        ({44: 1_000_000}, 99),
        ({44: "0.2500001"}, 99),
        ({38: 301, **CAPPED}, 3),
        ({38: 201, **THRIFTY}, 3),
    ],
)
def test_a_rejected_order_changes_nothing(trader, oms, symbol, tags, reason):
    order = buy(symbol, 100, "0.25", tags)
    [reply] = trader.ask_all(order)
    assert story([reply.expect({11: order[11], 55: order[55], 54: 1})]) == [f"rejected {reason}"]
    trader.ask(mass_status()).expect({911: 0})
    assert oms.available(symbol) == 1000
    assert story(trader.ask_all(buy(symbol, tags={11: order[11]}))) == ["pending", "100@0.25"]


def test_an_order_id_is_unique_within_its_session(trader, rival, symbol):
    order = buy(symbol)
    trader.ask_all(order)
    assert story(trader.ask_all(order)) == ["rejected 6"]
    assert story(rival.ask_all(order)) == ["pending", "100@0.25"]


def test_a_possible_resend_gets_the_status_and_takes_nothing_more(trader, oms, symbol):
    order = buy(symbol)
    trader.ask_all(order)
    assert story(trader.ask_all(order, {97: "Y"})) == ["filled"]
    assert story(trader.ask_all(order.changed(OTHER), {97: "Y"})) == ["rejected 6"]
    assert oms.available(symbol) == 900


def test_a_session_with_one_account_may_leave_it_out(solo, symbol):
    _, fill = solo(OTHER).ask_all(buy(symbol, tags={1: None, 660: None}))
    fill.expect(OTHER | {39: 2})


@pytest.mark.parametrize("spelling", [{55: "BRK/B", 65: None}, {55: "BRK", 65: "B"}])
def test_reports_keep_the_clients_spelling(trader, spelling):
    order = buy("BRK.B", 1, tags=spelling)
    reports = [*trader.ask_all(order), trader.ask(status(order))]
    assert story(it.expect(spelling) for it in reports) == ["pending", "1@0.25", "filled"]


def test_the_limit_includes_the_markup(solo, symbol):
    trader = solo(MARKED)
    assert story(trader.ask_all(buy(symbol, 100, "0.274999", MARKED))) == ["pending", "rests"]
    assert story(trader.ask_all(buy(symbol, 100, "0.275", MARKED))) == ["pending", "100@0.275"]


def test_fills_come_in_round_lots(solo, oms, symbol):
    trader = solo(ROUND)
    assert story(trader.ask_all(buy(symbol, 99, tags=ROUND))) == ["rejected 13"]
    assert story(trader.ask_all(buy(symbol, 250, tags=ROUND)))[1:] == ["200@0.25", "cancelled"]
    assert story(trader.ask_all(buy(symbol, 250, tags=ROUND | FOK)))[1:] == ["cancelled"]
    oms.ask(request(symbol, 650))
    assert story(trader.ask_all(buy(symbol, 200, tags=ROUND)))[1:] == ["100@0.25", "rests"]
    assert oms.available(symbol) == 50


def test_a_later_fill_that_would_pass_a_limit_cancels_the_order(trader, oms, symbol):
    offer = oms.ask(request(symbol, 1000))
    for _ in range(2):
        assert story(trader.ask_all(buy(symbol, 200, tags=CAPPED))) == ["pending", "rests"]
    oms.ask(decline(offer))
    reports = trader.drain()
    assert story(reports) == ["200@0.25", "cancelled"]
    assert "max_shares_per_security" in reports[1][58]


def test_a_halt_rejects_new_orders_and_keeps_resting_ones_waiting(trader, oms, desk, symbol):
    oms.ask(request(symbol, 1000))
    trader.ask_all(buy(symbol))
    desk.post("halts", symbol=symbol, halted=True, reason="news")
    assert story(trader.ask_all(buy(symbol))) == ["rejected 0"]
    desk.post("halts", symbol=symbol, halted=False, reason="news")
    assert story(trader.drain()) == ["100@0.25"]


def test_the_request_rate_is_limited(make_rig):
    rig = make_rig({"accounts": [{"name": ACCOUNT, "max_requests_per_second": 2}]})
    trader = rig.trader()
    ends = [story(trader.send(buy("IBM", 1)))[-1] for _ in range(3)]
    assert ends == ["1@0.25", "1@0.25", "rejected 3"]
    rig.advance(1)
    assert story(trader.send(buy("IBM", 1)))[-1] == "1@0.25"


def test_resting_orders_are_bounded_for_each_account(make_rig):
    rig = make_rig({"limits": {"resting_orders": 2}})
    trader, rival = rig.trader(), rig.trader("GW1")
    first = trader.send(buy("IBM", 1, "0.1"))[-1]
    rival.send(buy("IBM", 1, "0.1"))
    refusal = trader.ask(buy("IBM", 1, "0.1")).expect({103: 3})
    assert "resting_orders" in refusal[58]
    assert story(trader.send(buy("IBM", 1, tags=IOC)))[-1] == "1@0.25"
    assert story(trader.send(buy("IBM", 1, "0.1", OTHER)))[-1] == "rests"
    trader.send(cancel_order(first))
    assert story(trader.send(buy("IBM", 1, "0.1")))[-1] == "rests"
