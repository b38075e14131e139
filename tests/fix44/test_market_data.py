"""What snapshots and subscriptions show: V, W, X and Y."""

import pytest

from fix44.accounts import MARKED, OTHER
from fix44.replies import Mirror, entries, updates
from harness.config import COMP_ID, SYMBOLS, lots
from harness.gateway import (
    BID,
    OFFER,
    TRADE,
    buy,
    cancel_order,
    sell,
    snapshot,
    subscribe,
    unsubscribe,
)
from harness.messages import accept, request


def news(client):
    """An update follows its cause's sync, so it may come after the first marker."""
    return client.drain() + client.drain()


def test_a_snapshot_has_bids_offers_and_the_last_trade_and_names_nobody(trader, rival, layered):
    for shares, price in ((5, None), (10, None), (20, "0.1"), (30, "0.2"), (40, "0.2")):
        rival.ask_all(buy(layered, shares, price))
    reply = trader.ask(snapshot(layered, tags={262: "S1"}))
    reply.expect({35: "W", 262: "S1", 55: layered, 207: COMP_ID})
    book = ["bid 70@0.2", "bid 20@0.1", "offer 985@0.25", "offer 500@0.4", "trade 10@0.25"]
    assert entries(reply) == book
    assert {tag for entry in reply.entries(268) for tag in entry.tags} == {269, 270, 271}
    assert entries(trader.ask(snapshot(layered, tags={264: 1}))) == book[::2]
    assert entries(trader.ask(snapshot(layered, types=[OFFER]))) == book[2:4]
    rival.ask_all(buy(layered))
    assert news(trader) == []


def test_each_security_gets_a_snapshot_even_if_empty(trader, symbol):
    named = [symbol, {55: "BRK", 65: "B", 207: COMP_ID}, symbol]
    first, second = trader.ask_all(snapshot(*named, types=[BID]))
    first.expect({55: symbol, 268: 0})
    second.expect({55: "BRK", 65: "B", 268: 0})


def test_a_buy_at_market_is_not_a_bid(trader, symbol):
    trader.ask_all(buy(symbol, 1200))
    assert entries(trader.ask(snapshot(symbol))) == ["trade 1000@0.25"]


def test_updates_follow_orders(trader, rival, layered):
    trader.ask(subscribe(layered))
    rival.ask_all(buy(layered))
    assert updates(news(trader)) == ["change offer 900@0.25", "new trade 100@0.25"]
    rival.ask_all(order := buy(layered, 1000, "0.3"))
    assert updates(news(trader)) == ["delete offer 0@0.25", "new bid 100@0.3", "new trade 900@0.25"]
    rival.ask_all(cancel_order(order))
    [update] = news(trader)
    update.entries(268)[0].expect({279: 2, 269: BID, 55: layered, 207: COMP_ID})


def test_a_fix_42_offer_takes_shares_and_its_accept_is_a_trade(trader, oms, symbol):
    trader.ask(subscribe(symbol))
    offer = oms.ask(request(symbol, 400))
    assert updates([trader.receive()]) == ["change offer 600@0.25"]
    oms.ask(accept(offer, {38: 300}))
    assert updates([trader.receive()]) == ["change offer 700@0.25", "new trade 300@0.25"]


def test_a_full_refresh_gives_the_whole_book_on_each_change(trader, rival, layered):
    trader.ask(subscribe(layered, types=[BID, OFFER], tags={265: 0}))
    rival.ask_all(buy(layered))
    [refresh] = news(trader)
    assert entries(refresh.expect({35: "W"})) == ["offer 900@0.25", "offer 500@0.4"]


def test_the_next_price_enters_a_limited_depth(trader, rival, layered):
    trader.ask(subscribe(layered, types=[OFFER], tags={264: 1}))
    rival.ask_all(buy(layered, 1000))
    assert updates(news(trader)) == ["delete offer 0@0.25", "new offer 500@0.4"]
    rival.ask_all(sell(layered, 100, "0.5"))
    assert news(trader) == []


def test_only_the_types_asked_for_are_sent(trader, rival, symbol):
    trader.ask(subscribe(symbol, types=[TRADE]))
    rival.ask_all(buy(symbol, 1200, "0.3"))
    assert updates(news(trader)) == ["new trade 1000@0.25"]


def test_prices_include_the_subscribers_markup_and_not_the_buyers(solo, trader, symbol):
    marked = solo(MARKED)
    assert entries(marked.ask(subscribe(symbol))) == ["offer 1000@0.275"]
    trader.ask_all(buy(symbol))
    assert updates(news(marked)) == ["change offer 900@0.275", "new trade 100@0.275"]
    marked.ask_all(buy(symbol, 50, tags=MARKED))
    assert entries(trader.ask(snapshot(symbol))) == ["offer 850@0.25", "trade 50@0.25"]


def test_several_accounts_see_the_highest_markup_unless_one_is_named(server, symbol):
    mixed = server.logon("MIXED")
    assert entries(mixed.ask(snapshot(symbol))) == ["offer 1000@0.275"]
    assert entries(mixed.ask(snapshot(symbol, tags=OTHER))) == ["offer 1000@0.25"]


def test_a_seller_is_not_shown_its_own_shares(solo, trader, symbol):
    seller = solo(OTHER)
    seller.ask_all(buy(symbol, 1000, tags=OTHER))
    seller.ask_all(sell(symbol, 400, "0.2", OTHER))
    assert entries(seller.ask(snapshot(symbol, types=[OFFER]))) == []
    assert entries(trader.ask(snapshot(symbol, types=[OFFER]))) == ["offer 400@0.2"]


def test_a_halt_takes_the_offers_away(trader, desk, symbol):
    trader.ask(subscribe(symbol))
    desk.post("halts", symbol=symbol, halted=True, reason="news")
    assert updates([trader.receive()]) == ["delete offer 0@0.25"]
    desk.post("halts", symbol=symbol, halted=False, reason="news")
    assert updates([trader.receive()]) == ["new offer 1000@0.25"]


def test_files_markups_and_staleness_reach_the_subscriber(make_rig):
    rig = make_rig({"inventory": [{"source": "house", "file": "house.csv", "max_age_hours": 1}]})
    watcher = rig.trader()
    mirror = Mirror().apply(watcher.send(subscribe("IBM")))
    rig.restock(lots("IBM,700,0.3"))
    assert mirror.apply(watcher.receive()).levels == {("IBM", OFFER, "0.3"): 700}
    tiers = [{"name": "retail", "markup_percent": 10}]
    rig.reload({"tiers": tiers, "accounts": [{"name": OTHER[1], "tier": "retail"}]})
    assert mirror.apply(watcher.receive()).levels == {("IBM", OFFER, "0.33"): 700}
    rig.advance(3601, step=3601)
    assert mirror.apply(watcher.receive()).levels == {}


@pytest.mark.parametrize(
    ("more", "types", "tags", "reason"),
    [
        (["NOSUCH"], [OFFER], {}, 0),
        ([{55: "BRK.B", 207: "house"}], [OFFER], {}, 0),
        ([], [OFFER], {263: 3}, 4),
        ([], [OFFER], {264: -1}, 5),
        ([], [OFFER], {264: None}, 5),
        ([], [OFFER], {265: 2}, 6),
        ([], [OFFER], {265: None}, 6),
        ([], [OFFER, "4"], {}, 8),
        ([], [], {}, 8),
        ([], [OFFER], {1: "NOSUCH"}, None),
        ([], [OFFER], {263: 2}, None),
    ],
)
def test_a_rejected_request_subscribes_to_nothing(trader, oms, symbol, more, types, tags, reason):
    reply = trader.ask(subscribe(symbol, *more, types=types, tags={262: "S1", **tags}))
    assert reply.expect({35: "Y", 262: "S1", 281: reason})[58]
    oms.ask(request(symbol))
    assert news(trader) == []
    trader.ask(subscribe(symbol, tags={262: "S1"})).expect({35: "W"})


def test_a_request_needs_a_security(trader):
    trader.ask(subscribe()).expect({35: "Y", 281: 0})


def test_a_repeated_id_is_rejected_and_the_first_subscription_stays(trader, oms, symbol):
    trader.ask(subscription := subscribe(symbol))
    trader.ask(subscription).expect({35: "Y", 281: 1})
    oms.ask(request(symbol))
    assert updates(news(trader)) == ["change offer 900@0.25"]


def test_unsubscribing_ends_only_that_subscription(trader, oms, symbol):
    ended, bare, kept = (subscribe(symbol) for _ in range(3))
    for subscription in (ended, bare, kept):
        trader.ask(subscription)
    assert trader.ask_all(unsubscribe(ended)) == []
    rest = dict.fromkeys((264, 265, 267, 269, 146, 55))
    assert trader.ask_all(unsubscribe(bare).changed(rest)) == []
    oms.ask(request(symbol))
    assert [update[262] for update in news(trader)] == [kept[262]]


def test_subscriptions_end_with_the_connection(trader, oms, symbol):
    trader.ask(subscription := subscribe(symbol))
    trader.reconnect()
    oms.ask(request(symbol))
    assert news(trader) == []
    assert entries(trader.ask(subscription)) == ["offer 900@0.25"]


def test_subscriptions_are_bounded(make_rig):
    stock = lots(*(f"{symbol},10,0.25" for symbol in SYMBOLS[:4]))
    limits = {"subscribed_securities": 4, "list_entries": 3}
    watcher = make_rig({"limits": limits}, inventory={"house": stock}).trader()
    refused = {35: "Y", 281: None}
    assert "list_entries" in watcher.ask(subscribe(*SYMBOLS[:4])).expect(refused)[58]
    watcher.send(first := subscribe(*SYMBOLS[:3]))
    assert "subscribed_securities" in watcher.ask(subscribe(*SYMBOLS[:2])).expect(refused)[58]
    assert len(watcher.send(snapshot(*SYMBOLS[:2]))) == 2
    watcher.send(unsubscribe(first))
    assert len(watcher.send(subscribe(*SYMBOLS[:2]))) == 2
