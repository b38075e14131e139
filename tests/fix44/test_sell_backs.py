"""Offering unused located shares to other accounts."""

import pytest

from fix44.accounts import MARKED, OTHER, PLAIN
from fix44.replies import story
from fix44.rig import come_back
from harness.config import ACCOUNT, OTHER_ACCOUNT, THRESHOLD_FILE, THRESHOLD_SYMBOL, lots
from harness.gateway import FOK, IOC, buy, cancel_order, replace, sell, status
from harness.messages import accept, decline, request
from harness.outcomes import EXPIRED, REFUSED, accepted, offered


def balance(desk, symbol, account=ACCOUNT):
    """Usable, on offer and sold back."""
    rows = desk.get(f"accounts/{account}/balances?limit=1000")["balances"]
    [row] = [it for it in rows if it["symbol"] == symbol]
    return row["usable"], row["offered_back"], row["sold_back"]


@pytest.fixture
def resting(trader, symbol):
    """The trader has all 1,000 shares, and offers 400 back at 0.20."""
    trader.ask_all(buy(symbol, 1000))
    order = sell(symbol, 400, "0.2")
    assert story(trader.ask_all(order)) == ["pending", "rests"]
    return order


def offer_back(rig):
    """The same on the rig. Returns the seller and its order."""
    seller, order = rig.trader(), sell("IBM", 400, "0.2")
    seller.send(buy("IBM", 1000))
    assert story(seller.send(order)) == ["pending", "rests"]
    return seller, order


def try_to_buy(client):
    return story(client.send(buy("IBM", 100, tags=OTHER | IOC)))[-1]


def test_a_fill_moves_shares_to_the_buyer(trader, rival, desk, symbol, resting):
    assert balance(desk, symbol) == (600, 400, 0)
    _, bought = rival.ask_all(buy(symbol, 150, "0.5", OTHER))
    sold = trader.receive().expect({11: resting[11], 54: 2, 198: bought[198], 1: ACCOUNT})
    assert story([bought, sold]) == ["150@0.2", "150@0.2"]
    assert balance(desk, symbol) == (600, 250, 150)
    assert balance(desk, symbol, OTHER_ACCOUNT) == (150, 0, 0)
    assert story(trader.ask_all(cancel_order(resting))) == ["cancelling", "cancelled"]
    assert balance(desk, symbol) == (850, 0, 150)


def test_the_markup_is_paid_by_the_buyer_and_not_to_the_seller(solo, trader, symbol, resting):
    assert story(solo(MARKED).ask_all(buy(symbol, 400, tags=MARKED)))[1:] == ["400@0.22"]
    assert story(trader.drain()) == ["400@0.2"]


def test_shares_keep_their_sources(server, trader, rival, layered):
    trader.ask_all(buy(layered, 1500))
    trader.ask_all(sell(layered, 1500, "0.1"))
    assert story(rival.ask_all(buy(layered, 2000, tags=OTHER | IOC)))[1:-1] == ["1500@0.1"]
    [row] = [it for it in server.report() if (it["symbol"], it["account"]) == (layered, OTHER[1])]
    assert {it["source"]: it["shares"] for it in row["basis"]} == {"house": 1000, "lender": 500}


def test_shares_of_two_sources_are_sold_in_one_fill(trader, rival, layered):
    trader.ask_all(buy(layered, 1500))
    trader.ask_all(sell(layered, 1500, "0.1"))
    rival.ask_all(buy(layered, 1500, tags=OTHER))
    assert story(trader.drain()) == ["1500@0.1"]


def test_bought_shares_can_be_sold_on(trader, rival, symbol, resting):
    rival.ask_all(buy(symbol, 400, tags=OTHER))
    assert story(rival.ask_all(sell(symbol, 401, "0.3", OTHER))) == ["rejected 13"]
    rival.ask_all(sell(symbol, 400, "0.3", OTHER))
    assert story(trader.ask_all(buy(symbol, 400))) == ["400@0.2", "pending", "400@0.3"]


def test_an_account_never_takes_its_own_shares(trader, rival, oms, symbol, resting):
    assert story(rival.ask_all(buy(symbol, 100))) == ["pending", "rests"]
    oms.ask(request(symbol)).expect(REFUSED)
    assert story(rival.ask_all(buy(symbol, 100, "0.2", OTHER))) == ["pending", "100@0.2"]
    assert story(trader.drain()) == ["100@0.2"]


def test_a_sell_back_is_taken_in_price_order_among_the_lenders(trader, rival, layered):
    trader.ask_all(buy(layered, 300))
    trader.ask_all(sell(layered, 200, "0.3"))
    trader.ask_all(sell(layered, 100, "0.1"))
    steps = story(rival.ask_all(buy(layered, 1100, tags=OTHER)))
    assert steps == ["pending", "100@0.1", "700@0.25", "200@0.3", "100@0.4"]


@pytest.mark.parametrize(
    ("tags", "reason"),
    [({38: 1001}, 13), (OTHER, 13), ({40: 1, 44: None}, 11), ({44: None}, 99), ({38: 0}, 13)],
)
def test_a_rejected_sell_back_leaves_the_balance(trader, desk, symbol, tags, reason):
    trader.ask_all(buy(symbol, 1000))
    assert story(trader.ask_all(sell(symbol, 100, "0.2", tags))) == [f"rejected {reason}"]
    assert balance(desk, symbol) == (1000, 0, 0)


def test_an_account_needs_the_right(trader, symbol):
    trader.ask_all(buy(symbol, tags=PLAIN))
    assert story(trader.ask_all(sell(symbol, 100, "0.2", PLAIN))) == ["rejected 0"]


def test_a_threshold_security_cannot_be_sold_back(trader):
    assert story(trader.ask_all(buy(THRESHOLD_SYMBOL)))[1:] == ["100@0.25"]
    assert story(trader.ask_all(sell(THRESHOLD_SYMBOL, 100, "0.2"))) == ["rejected 0"]


@pytest.mark.parametrize(
    "lists", [None, [{"file": THRESHOLD_FILE, "max_age_hours": 1}]], ids=["none", "stale"]
)
def test_a_fresh_threshold_list_is_needed(make_rig, lists):
    rig = make_rig({"threshold_lists": lists})
    trader = rig.trader()
    trader.send(buy("IBM"))
    rig.advance(3601, step=3601)
    assert story(trader.send(sell("IBM", 100, "0.2"))) == ["rejected 0"]


def test_shares_are_either_sold_short_or_offered_back(trader, desk, symbol, resting):
    path = f"accounts/{ACCOUNT}/short-sales"
    assert not desk.post(path, symbol=symbol, quantity=601)["approved"]
    assert desk.post(path, symbol=symbol, quantity=500)["approved"]
    assert story(trader.ask_all(sell(symbol, 101, "0.2"))) == ["rejected 13"]
    assert story(trader.ask_all(sell(symbol, 100, "0.2"))) == ["pending", "rests"]


def test_shares_that_are_only_held_cannot_be_sold_back(trader, oms, symbol):
    offer = oms.ask(request(symbol))
    assert story(trader.ask_all(sell(symbol, 100, "0.2"))) == ["rejected 13"]
    oms.ask(accept(offer))
    assert story(trader.ask_all(sell(symbol, 100, "0.2"))) == ["pending", "rests"]


@pytest.mark.parametrize(
    ("shares", "price", "tags", "steps", "usable"),
    [
        (400, "0.2", {}, ["300@0.2", "rests"], 600),
        (400, "0.2", IOC, ["300@0.2", "cancelled"], 700),
        (400, "0.2", FOK, ["cancelled"], 1000),
        (300, "0.2", FOK, ["300@0.2"], 700),
        (300, "0.31", IOC, ["cancelled"], 1000),
    ],
)
def test_a_sell_back_meets_a_waiting_buy(
    trader, rival, desk, symbol, shares, price, tags, steps, usable
):
    trader.ask_all(buy(symbol, 1000))
    rival.ask_all(buy(symbol, 300, "0.3", OTHER))
    assert story(trader.ask_all(sell(symbol, shares, price, tags))) == ["pending", *steps]
    assert story(rival.drain()) == [step for step in steps if "@" in step]
    assert balance(desk, symbol)[0] == usable


def test_the_seller_is_filled_when_a_fix_42_offer_is_accepted(trader, oms, symbol, resting):
    offer = oms.ask(request(symbol, 1000, OTHER)).expect(offered(400, "0.2"))
    trader.expect_silence()
    oms.ask(accept(offer, {38: 150, **OTHER})).expect(accepted(150, "0.2"))
    assert story([trader.receive().expect({198: offer[37]})]) == ["150@0.2"]
    assert oms.available(symbol, OTHER) == 250


def test_a_cancel_waits_for_the_offer_that_holds_shares(trader, oms, desk, symbol, resting):
    offer = oms.ask(request(symbol, 100, OTHER))
    cancel = cancel_order(resting)
    assert story(trader.ask_all(cancel)) == ["cancelling"]
    assert oms.available(symbol, OTHER) == 0
    assert story(trader.ask_all(cancel_order(resting))) == ["refused 3"]
    oms.ask(accept(offer, OTHER)).expect(accepted(100))
    reports = trader.drain()
    assert story(reports) == ["100@0.2", "cancelled"]
    reports[1].expect({11: cancel[11], 41: resting[11], 14: 100})
    assert balance(desk, symbol) == (900, 0, 100)


@pytest.mark.parametrize("response_to", [1, 2])
def test_a_pending_change_is_too_late_if_the_offer_takes_all(
    trader, oms, symbol, resting, response_to
):
    offer = oms.ask(request(symbol, 400, OTHER))
    change = cancel_order(resting) if response_to == 1 else replace(resting, 400, "0.3")
    trader.ask(change)
    oms.ask(accept(offer, OTHER))
    reports = trader.drain()
    assert story(reports) == ["400@0.2", "refused 0"]
    reports[1].expect({11: change[11], 41: resting[11], 434: response_to, 39: 2})


@pytest.mark.parametrize(("shares", "usable"), [(300, 700), (900, 100)])
def test_a_replace_waits_for_the_offer(trader, oms, desk, symbol, resting, shares, usable):
    offer = oms.ask(request(symbol, 100, OTHER))
    assert story(trader.ask_all(replace(resting, shares, "0.3"))) == ["replacing"]
    oms.ask(decline(offer, OTHER))
    assert story(trader.drain()) == ["rests"]
    oms.ask(request(symbol, 1000, OTHER)).expect(offered(shares, "0.3"))
    assert balance(desk, symbol) == (usable, shares, 0)


def test_a_replace_cannot_offer_more_than_is_unused(trader, oms, symbol, resting):
    assert story(trader.ask_all(replace(resting, 1001, "0.2"))) == ["refused 2"]
    assert oms.available(symbol, OTHER) == 400


def test_a_pending_cancel_outlasts_a_restart_and_ends_with_the_expiry(rig):
    seller, order = offer_back(rig)
    rig.asker().ask(request("IBM", 100, OTHER))
    seller.send(cancel_order(order))
    rig.restart()
    come_back(seller)
    rig.advance(600, step=600)
    assert story(seller.receive()) == ["cancelled"]


def test_the_lot_is_withheld_while_the_lender_gives_too_few(rig):
    offer_back(rig)
    buyer, asker = rig.trader("GW1"), rig.asker()
    offer = asker.ask(request("IBM", 100, OTHER))
    rig.restock(lots("IBM,999,0.25"))
    asker.ask(accept(offer, OTHER)).expect(EXPIRED)
    assert try_to_buy(buyer) == "cancelled"
    buyer.send(buy("IBM", 500, tags=OTHER))
    rig.restock(lots("IBM,1000,0.25"))
    assert story(buyer.receive()) == ["400@0.2"]


def test_a_sale_gives_the_lender_no_shares_back(rig):
    offer_back(rig)
    buyer = rig.trader("GW1")
    buyer.send(buy("IBM", 400, tags=OTHER))
    rig.restock(lots("IBM,1050,0.25"))
    assert story(buyer.send(buy("IBM", tags=IOC))) == ["pending", "50@0.25", "cancelled"]


def test_the_lot_is_withheld_while_a_list_names_the_security(rig):
    offer_back(rig)
    buyer, asker = rig.trader("GW1"), rig.asker()
    offer = asker.ask(request("IBM", 100, OTHER))
    rig.list_as_threshold("IBM")
    asker.ask(accept(offer, OTHER)).expect(EXPIRED)
    assert story(buyer.send(buy("IBM", tags=OTHER))) == ["pending", "rests"]
    rig.list_as_threshold()
    assert story(buyer.receive()) == ["100@0.2"]


@pytest.mark.parametrize(
    "config",
    [
        {"threshold_lists": [{"file": THRESHOLD_FILE, "max_age_hours": 1}]},
        {"inventory": [{"source": "house", "file": "house.csv", "max_age_hours": 1}]},
    ],
    ids=["list", "source"],
)
def test_the_lot_is_withheld_once_a_file_goes_stale(make_rig, config):
    rig = make_rig(config)
    offer_back(rig)
    buyer = rig.trader("GW1")
    assert try_to_buy(buyer) == "100@0.2"
    rig.advance(3601, step=3601)
    assert try_to_buy(buyer) == "cancelled"


def test_a_reload_that_takes_the_right_away_cancels_the_order(rig):
    seller, order = offer_back(rig)
    rig.reload({"accounts": None})
    [report] = seller.receive()
    assert story([report.expect({11: order[11]})]) == ["cancelled"]
    assert report[58]
    assert try_to_buy(rig.trader("GW1")) == "cancelled"


def test_a_restart_keeps_the_lot(rig):
    seller, order = offer_back(rig)
    rig.restart()
    come_back(seller)
    assert try_to_buy(rig.trader("GW1")) == "100@0.2"
    assert story(seller.send(status(order))) == ["100@0.2", "rests"]


def test_a_halt_withholds_the_lot_and_rejects_new_ones(trader, rival, desk, symbol, resting):
    desk.post("halts", symbol=symbol, halted=True, reason="news")
    assert story(trader.ask_all(sell(symbol, 100, "0.2"))) == ["rejected 0"]
    assert story(rival.ask_all(buy(symbol, tags=OTHER))) == ["rejected 0"]
    desk.post("halts", symbol=symbol, halted=False, reason="news")
    assert story(rival.ask_all(buy(symbol, tags=OTHER))) == ["pending", "100@0.2"]


def test_a_lower_price_meets_a_waiting_buy(trader, rival, symbol, resting):
    rival.ask_all(buy(symbol, 100, "0.15", OTHER))
    assert story(trader.ask_all(replace(resting, 400, "0.1"))) == ["replacing", "100@0.1", "rests"]
    assert story(rival.drain()) == ["100@0.1"]


def test_a_new_date_takes_the_lot_away(rig):
    offer_back(rig)
    rig.asker().ask(request("IBM", 100, OTHER))
    rig.skip_to("2030-01-09 00:00-05:00")
    rig.advance(5)
    assert try_to_buy(buyer := rig.trader("GW1")) == "cancelled"
    rig.restock(lots("IBM,1000,0.25"))
    assert story(buyer.send(buy("IBM", 2000, tags=OTHER | IOC)))[1:-1] == ["1000@0.25"]


def test_the_close_ends_an_order_that_an_offer_holds(make_rig):
    rig = make_rig({"schedule": {"always_open": False}})
    seller, _ = offer_back(rig)
    rig.skip_to("2030-01-08 21:59-05:00")
    rig.asker().ask(request("IBM", 100, OTHER)).expect(offered(100))
    rig.skip_to("2030-01-08 22:00-05:00")
    assert story(seller.receive()[:-1])[-1:] == ["cancelled"]
