"""The status of one order, and of many: H and AF."""

import pytest

from fakes.admin import HEARTBEAT, LOGOUT, ping
from fix44.accounts import OTHER
from fix44.replies import story
from fix44.rig import come_back
from harness.gateway import IOC, buy, mass_status, replace, sell, status

NO_MATCH = {35: "8", 150: 8, 39: 8, 37: "-", 17: 0, 911: 0, 912: "Y"}
MANY = 2000


def test_status_gives_the_present_state_and_echoes_its_id(trader, symbol):
    order = buy(symbol, 1200)
    first = trader.ask_all(order)[0]
    reply = trader.ask(status(order, {790: "Q1", 54: None, 55: None}))
    reply.expect({150: "I", 39: 1, 790: "Q1", 37: first[37], 14: 1000, 151: 200, 55: symbol})
    trader.ask(status(order)).expect({790: None})


def test_an_order_is_found_by_any_id_that_it_has_had(trader, symbol):
    order = buy(symbol, 100, "0.1")
    change = replace(order, 200, "0.1")
    trader.ask_all(order)
    trader.ask_all(change)
    for name in (order, change):
        trader.ask(status(name)).expect({11: change[11], 38: 200})


def test_another_sessions_order_is_unknown(trader, rival, symbol):
    order = buy(symbol)
    trader.ask_all(order)
    unknown = {150: 8, 39: 8, 37: "NONE", 17: 0, 54: "B", 55: "-", 14: 0, 151: 0, 790: "Q1"}
    rival.ask(status(order, {790: "Q1"})).expect(unknown)
    rival.ask(mass_status()).expect(NO_MATCH | {54: "B", 55: "-"})


@pytest.fixture
def orders(trader, symbol, layered):
    for message in (
        buy(symbol, tags={11: "filled"}),
        buy(layered, 100, "0.1", {11: "waiting", **OTHER}),
        buy("NOSUCH"),
        sell(symbol, 50, "0.5", {11: "selling"}),
        buy(layered, 100, "0.1", {11: "missed", **IOC}),
    ):
        trader.ask_all(message)


@pytest.mark.usefixtures("orders")
def test_mass_status_lists_open_and_closed_orders_oldest_first(trader):
    reports = trader.ask_all(mass_status({584: "M1"}))
    assert story(reports) == ["filled", "rests", "rests", "was cancelled"]
    assert [(it[584], it[911], it[912]) for it in reports] == [("M1", "4", it) for it in "NNNY"]


@pytest.mark.usefixtures("orders")
def test_mass_status_is_filtered_by_account_side_and_security(trader, symbol, layered):
    def listed(tags):
        reports = trader.ask_all(mass_status(tags))
        reports[-1].expect({911: len(reports), 912: "Y"})
        return [report[11] for report in reports]

    assert listed({54: 2}) == ["selling"]
    assert listed({**OTHER, 660: 99}) == ["waiting"]
    assert listed({585: 1, 55: layered}) == ["waiting", "missed"]
    assert listed({55: symbol, 54: 1}) == ["filled"]
    trader.ask(mass_status({55: layered, 54: 2})).expect(NO_MATCH | {55: layered, 54: 2})


@pytest.mark.usefixtures("orders")
@pytest.mark.parametrize(
    "tags", [{585: 1}, {585: 3}, {55: "NOSUCH"}, OTHER, {1: "NOSUCH", 660: 99}, {54: 5}]
)
def test_a_wrong_mass_status_request_is_rejected(trader, tags):
    [reply] = trader.ask_all(mass_status({584: "M1", **tags}))
    assert reply.expect(NO_MATCH | {584: "M1"})[58]


@pytest.fixture
def busy(rig):
    trader = rig.trader()
    for number in range(MANY):
        trader.post(buy("IBM", 1, "0.1", {11: number, **IOC}))
    trader.receive()
    return trader


def test_later_requests_wait_for_the_last_of_thousands_of_reports(busy):
    busy.post(mass_status())
    busy.post(buy("IBM"))
    *reports, pending, fill, heartbeat = busy.send(ping())
    assert [it[11] for it in reports] == list(map(str, range(MANY)))
    assert [(it[911], it[912]) for it in reports] == [
        (str(MANY), last) for last in "N" * (MANY - 1) + "Y"
    ]
    assert story([pending, fill]) == ["pending", "100@0.25"]
    heartbeat.expect({35: "0"})


def test_a_long_listing_pauses_for_a_client_that_is_not_reading(rig, busy):
    rig.reload({"limits": {"unsent_bytes": 100_000}})
    busy.draining = False
    busy.send(mass_status())
    assert busy.link.unwritten_bytes() < 250_000
    assert story(rig.trader("GW1").send(buy("IBM"))) == ["pending", "100@0.25"]
    busy.draining = True
    assert len(busy.receive()) == MANY


def test_a_logout_waits_for_the_last_report(busy):
    busy.post(mass_status())
    *reports, logout = busy.send(LOGOUT)
    assert (len(reports), logout[35]) == (MANY, "5")


def test_requests_behind_a_gap_wait_for_the_last_report_too(busy):
    missing = busy.encode(HEARTBEAT)
    busy.post(mass_status())
    busy.ask(buy("IBM")).expect({35: "2"})
    *reports, pending, fill = busy.send_bytes(missing)
    assert [it[11] for it in reports] == list(map(str, range(MANY)))
    assert story([pending, fill]) == ["pending", "100@0.25"]


def test_an_unfinished_listing_ends_with_the_connection(rig, busy):
    rig.reload({"limits": {"unsent_bytes": 50_000}})
    busy.draining = False
    busy.send(mass_status())
    busy.link.cut()
    busy.draining = True
    assert story(come_back(busy).send(buy("IBM"))) == ["pending", "100@0.25"]
