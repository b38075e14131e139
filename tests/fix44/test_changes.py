"""Replacing and cancelling resting buys: G, F and 9."""

import pytest

from fix44.accounts import CAPPED
from fix44.replies import story
from harness.gateway import IOC, buy, cancel_order, replace, status
from harness.messages import decline, request
from harness.outcomes import MISSING, rejected


@pytest.fixture
def order(trader, layered):
    """For 1,200 at up to 0.30, with 1,000 filled."""
    order = buy(layered, 1200, "0.3")
    assert story(trader.ask_all(order)) == ["pending", "1000@0.25", "rests"]
    return order


def expect_unchanged(trader, order):
    trader.ask(status(order)).expect({11: order[11], 39: 1, 38: 1200, 44: "0.3", 151: 200})


def test_a_cancel_is_pending_and_then_done(trader, order):
    cancel = cancel_order(order, {38: 1})
    pending, done = trader.ask_all(cancel)
    names = {11: cancel[11], 41: order[11], 14: 1000}
    pending.expect(names | {150: 6, 39: 1, 151: 200})
    done.expect(names | {150: 4, 39: 4, 151: 0, 58: None, 37: pending[37]})


def test_a_cancelled_order_takes_no_more_shares(trader, oms, symbol):
    offer, order = oms.ask(request(symbol, 1000)), buy(symbol)
    trader.ask_all(order)
    trader.ask_all(cancel_order(order))
    oms.ask(decline(offer))
    trader.expect_silence()
    assert oms.available(symbol) == 1000


@pytest.mark.parametrize(
    ("shares", "price", "steps"),
    [
        (1001, "0.3", ["rests"]),
        (1200, "0.4", ["200@0.4"]),
        (1600, "0.5", ["500@0.4", "rests"]),
        (1600, "0.1", ["rests"]),
    ],
)
def test_a_replace_is_pending_and_then_fills_what_it_can(trader, order, shares, price, steps):
    change = replace(order, shares, price)
    reports = trader.ask_all(change)
    assert story(reports) == ["replacing", *steps]
    reports[0].expect({11: change[11], 41: order[11], 39: 1})
    reports[-1].expect({11: change[11], 37: reports[0][37], 38: shares, 44: price})


def test_a_change_may_keep_the_orders_id(trader, order):
    same = {11: order[11]}
    assert story(trader.ask_all(replace(order, 1300, "0.3", same))) == ["replacing", "rests"]
    assert story(trader.ask_all(cancel_order(order, same))) == ["cancelling", "cancelled"]


@pytest.mark.parametrize(
    ("terms", "served"),
    [
        ([(500, "0.3")], ["first", "second"]),
        ([(601, "0.3")], ["second", "first"]),
        ([(500, "0.29")], ["second", "first"]),
        ([(600, "0.31")], ["first", "second"]),
        ([(600, "0.31"), (600, "0.3")], ["second", "first"]),
    ],
)
def test_only_a_smaller_quantity_keeps_the_place_in_the_queue(trader, oms, symbol, terms, served):
    offer, first = oms.ask(request(symbol, 1000)), buy(symbol, 600, "0.3", {11: "first"})
    trader.ask_all(first)
    trader.ask_all(buy(symbol, 600, "0.3", {11: "second"}))
    for shares, price in terms:
        trader.ask_all(replace(first, shares, price, {11: "first"}))
    oms.ask(decline(offer))
    assert [fill[11] for fill in trader.drain()] == served


@pytest.mark.parametrize(
    ("tags", "reason"),
    [
        ({38: 1000}, 0),
        ({38: 0}, 99),
        ({44: None}, 99),
        ({44: "-1"}, 99),
        ({40: 1}, 99),
        ({54: 2}, 99),
        ({55: "ZAAA"}, 99),
        (IOC, 99),
    ],
)
def test_a_refused_replace_leaves_the_order(trader, order, tags, reason):
    change = replace(order, 1300, "0.4", tags)
    [reply] = trader.ask_all(change)
    assert reply.expect({35: "9", 434: 2, 102: reason, 39: 1, 11: change[11], 41: order[11]})[58]
    expect_unchanged(trader, order)
    assert story(trader.ask_all(cancel_order(order, {11: change[11]})))[-1] == "cancelled"


@pytest.mark.parametrize("tags", [{54: 2}, {55: "ZAAA"}, {38: 0}])
def test_a_refused_cancel_leaves_the_order(trader, order, tags):
    trader.ask(cancel_order(order, tags)).expect({35: "9", 434: 1, 102: 99, 39: 1})
    expect_unchanged(trader, order)


@pytest.mark.parametrize("tag", [11, 41, 38, 54, 55, 60])
def test_a_change_without_a_required_tag_is_rejected(trader, order, tag):
    for change in (cancel_order(order, {tag: None}), replace(order, 1300, "0.4", {tag: None})):
        trader.ask(change).expect(rejected(tag, MISSING))
    expect_unchanged(trader, order)


def test_another_sessions_order_is_unknown(trader, rival, order):
    unknown = {35: "9", 102: 1, 39: 8, 37: "NONE"}
    rival.ask(cancel_order(order)).expect(unknown | {434: 1})
    rival.ask(replace(order, 1300, "0.4")).expect(unknown | {434: 2})
    expect_unchanged(trader, order)


def test_a_closed_order_cannot_be_changed(trader, symbol):
    filled, cancelled = buy(symbol, 100, "0.3"), buy(symbol, 100, "0.1", IOC)
    for order, state in ((filled, 2), (cancelled, 4)):
        trader.ask_all(order)
        trader.ask(cancel_order(order)).expect({35: "9", 102: 0, 39: state})
        trader.ask(replace(order, 200, "0.3")).expect({35: "9", 102: 0, 39: state})


def test_a_market_order_can_be_cancelled_but_not_replaced(trader, symbol):
    order = buy(symbol, 1200)
    trader.ask_all(order)
    assert story(trader.ask_all(replace(order, 1300, "0.3"))) == ["refused 99"]
    assert story(trader.ask_all(cancel_order(order))) == ["cancelling", "cancelled"]


def test_an_earlier_id_neither_names_the_order_nor_is_free(trader, symbol, order):
    change = replace(order, 1300, "0.3")
    trader.ask_all(change)
    assert story(trader.ask_all(cancel_order(order))) == ["refused 99"]
    assert story(trader.ask_all(cancel_order(change, {11: order[11]}))) == ["refused 6"]
    assert story(trader.ask_all(buy(symbol, tags={11: change[11]}))) == ["rejected 6"]


def test_a_replace_is_checked_against_the_accounts_limits(trader, symbol):
    order = buy(symbol, 200, "0.1", CAPPED)
    trader.ask_all(order)
    assert "max_shares_per_security" in trader.ask(replace(order, 301, "0.1")).expect({102: 2})[58]
    assert story(trader.ask_all(replace(order, 300, "0.25"))) == ["replacing", "300@0.25"]


def test_in_a_halt_an_order_can_be_cancelled_but_not_replaced(trader, desk, order):
    desk.post("halts", symbol=order[55], halted=True, reason="news")
    assert story(trader.ask_all(replace(order, 1300, "0.4"))) == ["refused 2"]
    assert story(trader.ask_all(cancel_order(order))) == ["cancelling", "cancelled"]
