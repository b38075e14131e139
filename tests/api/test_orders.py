"""FIX 4.4 orders and sell-backs, as the API, the desk's commands and the metrics show them."""

import json

import pytest

from api.caller import TOKENS, Caller, has, token_of
from harness import command
from harness.config import (
    ACCOUNT,
    OTHER_ACCOUNT,
    gateway_sessions,
    sell_backs,
    session,
    threshold_files,
)
from harness.gateway import IOC, buy, cancel_order, replace, sell, subscribe, unsubscribe
from harness.server import Server

CONFIG = {"tokens": TOKENS, "sessions": [*gateway_sessions(20), session("OMS0")]}
CONFIG |= sell_backs(ACCOUNT, OTHER_ACCOUNT)
OTHER = {1: OTHER_ACCOUNT}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("orders"), CONFIG, files=threshold_files()) as running:
        yield running


@pytest.fixture
def sell_back(oms, symbol):
    """All 1,000 shares are located. Of 400 offered back at 0.1, the other account has 150."""
    oms.ask_all(buy(symbol, 1000))
    placed = oms.ask_all(sell(symbol, 400, "0.1"))[0]
    oms.ask_all(buy(symbol, 150, tags=OTHER))
    return placed


def test_a_fill_is_a_locate_that_names_its_order(oms, client, symbol):
    assert client.locate(symbol)["order_id"] is None
    order = buy(symbol, 1000, "0.3")
    _, fill, _ = oms.ask_all(order)
    has(client.get(f"locates/{fill[198]}"), order_id=fill[37], status="accepted", located=900)
    (shown,) = client.get(f"orders?symbol={symbol}")["orders"]
    has(shown, order_id=fill[37], client_order_id=order[11], session=oms.comp_id, account=ACCOUNT)
    has(shown, side="buy", time_in_force="resting", limit="0.3", status="open", reason=None)
    has(shown, quantity=1000, filled=900, leaves=100, average_price="0.25")


def test_orders_are_paged_and_filtered(oms, desk, symbol):
    orders = [buy(symbol, 1, "0.01"), buy(symbol, 2), buy(symbol, 3, "0.01", IOC)]
    for order in [*orders, buy(symbol, 4, "0.01", OTHER)]:
        oms.ask_all(order)

    def quantities(query=""):
        found, page = [], {"next_before": "999999999"}
        while before := page["next_before"]:
            page = desk.get(f"orders?symbol={symbol}&limit=1&before={before}&{query}")
            assert len(page["orders"]) <= 1
            found += [it["quantity"] for it in page["orders"]]
        return found

    assert quantities() == [4, 3, 2, 1]
    assert quantities("resting=true") == [4, 1]
    assert quantities(f"account={ACCOUNT}") == [3, 2, 1]
    _, cancelled, at_market, _ = desk.get(f"orders?symbol={symbol}")["orders"]
    has(cancelled, status="cancelled", reason="unfilled", leaves=0, average_price=None)
    has(at_market, status="filled", limit=None)
    assert desk.get("orders?symbol=NOPE")["orders"] == []
    for query in ("before=4294967296", "before=-1", "limit=0", "resting=maybe"):
        assert desk.call("GET", f"orders?{query}").status == 422


def test_a_sell_back_leaves_the_usable_balance(oms, client, rival, symbol, sell_back):
    def balance(caller, account):
        return caller.get(f"accounts/{account}/balances?symbol={symbol}")["balances"][0]

    has(balance(client, ACCOUNT), located=1000, offered_back=250, sold_back=150, usable=600)
    has(balance(rival, OTHER_ACCOUNT), located=150, offered_back=0, sold_back=0, usable=150)
    sale = client.post(f"accounts/{ACCOUNT}/short-sales", symbol=symbol, quantity=601)
    assert not sale["approved"]
    oms.ask_all(cancel_order(sell_back))
    has(balance(client, ACCOUNT), offered_back=0, sold_back=150, usable=850)


@pytest.mark.usefixtures("sell_back")
def test_the_balances_command_shows_sell_backs(server, symbol):
    url, env = "http://{}:{}".format(*server.http_address), {"LOCATES_TOKEN": token_of("client")}
    result = command.run("desk", "balances", "--account", ACCOUNT, "--url", url, env=env)
    header, *rows = map(str.split, command.output_of(result).splitlines())
    (row,) = [dict(zip(header, it, strict=True)) for it in rows if it[0] == symbol]
    has(row, offered_back="250", sold_back="150", usable="600")


@pytest.mark.usefixtures("sell_back")
def test_a_sell_back_is_a_marked_lot_and_is_not_counted_twice(desk, symbol):
    (security,) = desk.get(f"securities?prefix={symbol}")["securities"]
    has(security, given=1000, accepted=1000, offered_back=250, available=250)
    resale, lent = security["lots"]
    has(resale, source="house", seller=ACCOUNT, price="0.1", given=0, offered_back=250)
    has(lent, source="house", seller=None, given=1000, accepted=1000, offered_back=0)
    securities = desk.get("securities?limit=1000")["securities"]
    counts = ("given", "accepted", "offered_back", "available")
    has(desk.get("sources")[0], **{name: sum(it[name] for it in securities) for name in counts})


@pytest.mark.usefixtures("sell_back")
def test_a_sell_back_is_available_only_to_others(client, rival, symbol):
    has(client.get(f"availability?symbol={symbol}"), available=0, offered=0)
    has(rival.get(f"availability?symbol={symbol}"), available=250, offered=100, price="0.1")


@pytest.mark.usefixtures("sell_back")
def test_buyer_and_seller_do_not_learn_of_each_other(server, client, rival, symbol):
    offer = rival.request(symbol, account=OTHER_ACCOUNT)
    has(rival.post(f"locates/{offer['locate_id']}/accept"), located=100, price="0.1", draws=[])
    for caller, own, other in ((client, ACCOUNT, OTHER_ACCOUNT), (rival, OTHER_ACCOUNT, ACCOUNT)):
        paths = ("orders", "locates", f"availability?symbol={symbol}", f"accounts/{own}/balances")
        seen = json.dumps([caller.get(path) for path in paths])
        assert [word for word in (own, other, "house") if word in seen] == [own]
    orders = Caller(server, "auditor").get(f"orders?symbol={symbol}")["orders"]
    assert [it["account"] for it in orders] == [OTHER_ACCOUNT, ACCOUNT, ACCOUNT]
    assert ACCOUNT not in server.get("/metrics")[1]


def test_metrics_count_orders_by_side(start_server):
    server = start_server(CONFIG, files=threshold_files())
    oms = server.logon()
    waiting = buy("IBM", 10, "0.01")
    for message in (
        buy("IBM", 1000),
        sell("IBM", 400, "0.1"),
        buy("IBM", 150, tags=OTHER),
        sell("IBM", 601, "0.1"),
        waiting,
        replaced := replace(waiting, 20, "0.01"),
        cancel_order(replaced),
    ):
        oms.ask_all(message)

    def figures(side):
        kinds = ("placed", "rejected", "fill", "replace", "cancelled")
        events = [server.metrics(side=side, event=it)["locates_order_events_total"] for it in kinds]
        found = server.metrics(side=side)
        return events, found["locates_order_shares_filled_total"], found["locates_resting_orders"]

    assert figures("buy") == ([3, 0, 2, 1, 1], 1150, 0)
    assert figures("sell_back") == ([1, 1, 1, 0, 0], 150, 1)
    assert Caller(server, "desk").get("status")["fills"] == 2


def test_metrics_count_a_sessions_subscribed_securities(server, oms, symbol):
    def subscribed(comp_id):
        return server.metrics(session=comp_id).get("locates_subscribed_securities")

    oms.ask_all(subscription := subscribe("IBM", symbol))
    assert (subscribed(oms.comp_id), subscribed("OMS0")) == (2, None)
    oms.ask_all(unsubscribe(subscription))
    assert subscribed(oms.comp_id) == 0
