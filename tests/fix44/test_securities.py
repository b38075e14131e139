"""The security list: x and y."""

import pytest

from fix44.accounts import PLAIN, ROUND
from harness.config import COMP_ID, SYMBOLS, THRESHOLD_SYMBOL, lots
from harness.gateway import buy, security_list

EMPTY = {35: "y", 393: 0, 893: "Y", 146: 0}


def symbols(fragments):
    return [entry[55] for fragment in fragments for entry in fragment.entries(146)]


@pytest.mark.parametrize(("count", "sizes"), [(1, [1]), (200, [100, 100]), (201, [100, 100, 1])])
def test_all_securities_come_once_in_fragments(make_rig, count, sizes):
    stock = lots(*(f"{symbol},10,0.25" for symbol in SYMBOLS[:count]))
    rig = make_rig(inventory={"house": stock, "lender": stock})
    fragments = rig.trader().send(security_list(tags={320: "L1"}))
    assert [int(it.expect({320: "L1", 560: 0, 393: count})[146]) for it in fragments] == sizes
    assert [it[893] for it in fragments] == ["N"] * (len(sizes) - 1) + ["Y"]
    assert sorted(symbols(fragments)) == SYMBOLS[:count]


def test_one_security_is_listed_even_with_every_share_taken(trader, symbol):
    trader.ask_all(buy(symbol, 1000))
    reply = trader.ask(security_list(symbol, {207: COMP_ID, 15: "USD"}))
    [entry] = reply.expect({560: 0, 393: 1, 893: "Y"}).entries(146)
    entry.expect({55: symbol, 207: COMP_ID, 15: "USD", 561: 1})


def test_the_round_lot_is_the_accounts(solo, symbol):
    solo(ROUND).ask(security_list(symbol)).expect({561: 100})


@pytest.mark.parametrize(
    ("tags", "result"),
    [
        ({207: "house"}, 2),
        ({15: "EUR"}, 2),
        ({559: 0, 55: "NOSUCH"}, 2),
        ({559: 0, 55: "BARRED"}, 2),
        ({559: 0}, 1),
        ({559: 1}, 1),
    ],
)
def test_a_request_that_lists_nothing_says_why(trader, tags, result):
    trader.ask(security_list(tags=tags)).expect(EMPTY | {560: result})


def test_barred_securities_are_left_out(trader, solo):
    everything = set(symbols(trader.ask_all(security_list())))
    assert {THRESHOLD_SYMBOL, "BARRED"} & everything == {THRESHOLD_SYMBOL}
    assert everything - set(symbols(solo(PLAIN).ask_all(security_list()))) == {THRESHOLD_SYMBOL}


def test_securities_of_a_stale_source_or_an_old_file_are_left_out(make_rig):
    sources = [
        {"source": "house", "file": "house.csv"},
        {"source": "lender", "file": "lender.csv", "max_age_hours": 1},
    ]
    inventory = {"house": lots("IBM,1,1", "GE,1,1"), "lender": lots("F,1,1")}
    rig = make_rig({"inventory": sources}, inventory=inventory)
    rig.advance(3601, step=3601)
    rig.restock(lots("IBM,1,1"))
    assert symbols(rig.trader().send(security_list())) == ["IBM"]
