import pytest
from playwright.sync_api import expect

from console.desk import CONFIG, ENV, origin_of
from harness.config import ACCOUNT, gateway_session, lots, sell_backs, threshold_files, user
from harness.gateway import buy, cancel_order, sell

pytestmark = pytest.mark.outside

SELLER = "<i>S</i>"
AFTER_TIME = slice(1, None)


def test_orders_fills_and_sell_backs(start_server, open_screen):
    accounts = [ACCOUNT, SELLER]
    config = CONFIG | sell_backs(SELLER) | {"users": [user(accounts=accounts)]}
    config["sessions"] = [gateway_session("GW0", accounts=accounts)]
    inventory = {"house": lots("IBM,1000,0.25", "GME,200,1.5")}
    server = start_server(config, inventory=inventory, env=ENV, files=threshold_files())
    oms = server.logon()
    ibm = oms.ask_all(buy("IBM", 1000, tags={1: SELLER}))[1]
    back = oms.ask_all(sell("IBM", 400, "0.1", {1: SELLER}))[0]
    gme = oms.ask_all(buy("GME", 1500))[1]
    screen = open_screen(origin_of(server))

    waiting = [gme[37], ACCOUNT, "GME", "1,500", "200", "1,300", "market", "buy"]
    offered = [back[37], SELLER, "IBM", "400", "0", "400", "0.1000", "sell-back"]
    screen.expect_rows("Resting orders", [waiting, offered], AFTER_TIME)
    screen.expect_rows(
        "Locates",
        [
            [gme[198], ACCOUNT, "GME", "200", "200", "200", "1.5000", "filled"],
            [ibm[198], SELLER, "IBM", "1,000", "1,000", "1,000", "0.2500", "filled"],
        ],
        AFTER_TIME,
    )
    screen.row("Locates", "GME").click()
    detail = f"Order {gme[37]}: 200 at 1.5000, from house (200 at 1.5000)"
    screen.expect_rows("History", [["Filled", detail]], AFTER_TIME)

    screen.row("Inventory", "IBM").click()
    screen.expect_rows(
        "Lots",
        [
            [f"house sell-back by {SELLER}", "0.1000", "—", "400", "0", "0", "0", "0", "400"],
            ["house", "0.2500", "—", "1,000", "0", "0", "1,000", "0", "0"],
        ],
    )
    shares = {"Available": "400", "On hold": "0", "Located": "1,200", "Carried": "0"}
    screen.expect_totals("#shares", shares | {"Utilisation": "100.0%"})
    ended = {"Accepted": "2", "Declined": "0", "Expired": "0", "Refused": "0"}
    screen.expect_totals("#outcomes", {"Requested": "2"} | ended)
    expect(screen.row("Resting orders", "IBM")).to_be_in_viewport()

    screen.page.get_by_label("Orders for").fill("GME")
    screen.expect_rows("Resting orders", [waiting], AFTER_TIME)
    oms.ask_all(cancel_order(gme))
    screen.expect_rows("Resting orders", [])
