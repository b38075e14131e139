"""Every gateway message on each engine, with its own validation on."""

import pytest

from fix44.replies import entries, story, updates
from harness import command
from harness.config import FIX44, OTHER_ACCOUNT, SYMBOLS
from harness.gateway import (
    BID,
    FOK,
    IOC,
    OFFER,
    buy,
    cancel_order,
    mass_status,
    replace,
    security_list,
    sell,
    snapshot,
    status,
    subscribe,
    unsubscribe,
)
from harness.messages import accept, decline, request
from harness.oms import Oms
from harness.outcomes import MISSING, rejected
from harness.server import wait_until
from harness.wire import Message
from interop.desk import RIVAL, Desk, Setup, open_desk
from interop.engines import ENGINES
from interop.initiator import Initiator

# The first test of an engine also fetches and builds it.
pytestmark = [pytest.mark.outside, pytest.mark.timeout(600)]

SETUPS = [
    Setup(engine, FIX44, logon_user=True, stock_dictionary=stock)
    for engine in ENGINES
    for stock in (True, False)
]
OTHER = {1: OTHER_ACCOUNT}


@pytest.mark.parametrize("setup", SETUPS, ids=str)
def test_engine_takes_every_message_and_recovers_what_it_missed(setup, tmp_path):
    with open_desk(setup, tmp_path) as desk:
        rival = desk.server.logon(RIVAL)
        trade(desk.oms)
        sell_back(desk.oms, rival)
        be_refused(desk.oms)
        list_securities(desk.oms)
        watch(desk.oms, rival)
        recover_from_a_kill(desk, rival)
        desk.oms.stop()

        assert [message for message in desk.oms.sent if message[35] in ("3", "j")] == []
        rejects = desk.server.run("log", "--direction", "in", "--type", "3", "--type", "j")
        assert command.output_of(rejects) == ""
        desk.server.verify()


def ask(oms: Initiator, message: Message, count: int) -> list[Message]:
    oms.send(message)
    return [oms.receive() for _ in range(count)]


def expect(oms: Initiator, message: Message, *steps: str) -> None:
    assert story(ask(oms, message, len(steps))) == list(steps)


def trade(oms: Initiator) -> None:
    expect(oms, buy("IBM", 100, tags=IOC), "pending", "100@0.25")
    expect(oms, buy("IBM", 901, "0.25", FOK), "pending", "cancelled")
    expect(oms, order := buy("IBM", 1000, "0.1"), "pending", "rests")
    expect(oms, change := replace(order, 1000, "0.25"), "replacing", "900@0.25", "rests")
    expect(oms, status(change, {790: "Q1"}), "rests")
    expect(oms, cancel_order(change), "cancelling", "cancelled")
    expect(oms, mass_status(), "filled", "was cancelled", "was cancelled")


def sell_back(oms: Initiator, rival: Oms) -> None:
    expect(oms, order := sell("IBM", 100, "0.2"), "pending", "rests")
    offer = rival.ask(request("IBM", 100, OTHER))
    expect(oms, cancel_order(order), "cancelling")
    rival.ask(accept(offer, OTHER))
    assert story([oms.receive(), oms.receive()]) == ["100@0.2", "refused 0"]


def be_refused(oms: Initiator) -> None:
    for tags, reason in (({55: "NOSUCH"}, 1), ({38: 0}, 13), ({1: "NO"}, 15), ({44: None}, 99)):
        expect(oms, buy("IBM", 1, "0.1", tags), f"rejected {reason}")
    expect(oms, sell("IBM", 1, None), "rejected 11")
    expect(oms, order := buy("IBM", 1, "0.1"), "pending", "rests")
    expect(oms, order, "rejected 6")
    expect(oms, replace(order, 0, "0.1"), "refused 99")
    expect(oms, cancel_order(buy("IBM")), "refused 1")
    oms.ask(status(buy("IBM"))).expect({150: 8, 54: "B", 55: "-"})
    oms.ask(mass_status({55: "ZAAA"})).expect({150: 8, 911: 0})
    oms.ask(buy("IBM", tags={60: None})).expect(rejected(60, MISSING))
    oms.ask(Message([(35, "q"), (11, "Q1")])).expect({35: "j", 380: 3})


def list_securities(oms: Initiator) -> None:
    fragments = ask(oms, security_list(), 6)
    assert sum(int(it[146]) for it in fragments) == len(SYMBOLS) + 1
    oms.ask(security_list("IBM")).expect({35: "y", 560: 0, 55: "IBM"})
    oms.ask(security_list("NOSUCH")).expect({35: "y", 560: 2})
    oms.ask(security_list(tags={559: 1})).expect({35: "y", 560: 1})


def watch(oms: Initiator, rival: Oms) -> None:
    # QuickFIX/J does not print the count of an empty group.
    oms.ask(snapshot("ZAAA", types=[BID])).expect({35: "W", 269: None})
    oms.ask(snapshot("NOSUCH")).expect({35: "Y", 281: 0})
    oms.ask(unsubscribe(subscribe("ZAAA"))).expect({35: "Y", 281: None})
    subscription = subscribe("ZAAA", "IBM")
    _, busy = ask(oms, subscription, 2)
    assert entries(busy) == ["bid 1@0.1", "trade 100@0.2"]
    offer = rival.ask(request("ZAAA", 1000))
    assert updates([oms.receive()]) == ["delete offer 0@0.25"]
    rival.ask(accept(offer, {38: 600}))
    assert updates([oms.receive()]) == ["new offer 400@0.25", "new trade 600@0.25"]
    oms.send(unsubscribe(subscription))


def recover_from_a_kill(desk: Desk, rival: Oms) -> None:
    """Lost market data is gap-filled. Lost reports, and a fill while away, are resent."""
    oms, offer = desk.oms, rival.ask(request("ZAAB", 1000))
    oms.ask(subscribe("ZAAB", types=[BID, OFFER]))
    desk.relay.lose_replies()
    for message in (snapshot("IBM"), security_list("IBM"), buy("ZAAB", 10, "0.3"), buy("ZAAC")):
        oms.send(message)
    wait_until(lambda: desk.server.report()[-1]["symbol"] == "ZAAC")
    wait_until(lambda: desk.relay.lost_bytes)
    desk.server.kill()
    desk.relay.cut()
    oms.wait_for("logout")
    desk.server.start()
    rival.reconnect()
    rival.ask(decline(offer))
    desk.relay.target = desk.server.fix_address
    oms.wait_for("logon")
    listing, *reports = [oms.receive().expect({43: "Y"}) for _ in range(6)]
    listing.expect({35: "y", 55: "IBM"})
    assert story(reports) == ["pending", "rests", "pending", "100@0.25", "10@0.25"]
    assert entries(oms.ask(subscribe("ZAAB", types=[OFFER]))) == ["offer 990@0.25"]
