"""What differs from FIX 4.2 at the session level."""

import pytest

from fakes.admin import ping, resend_request
from fix44.replies import story
from harness import command, wire
from harness.config import FIX44, PASSWORD, USER, gateway_sessions
from harness.gateway import (
    buy,
    cancel_order,
    mass_status,
    security_list,
    snapshot,
    status,
    subscribe,
)
from harness.messages import quote_request
from harness.outcomes import BAD_FORMAT, EMPTY, INVALID_MSG_TYPE, MISSING, OUT_OF_RANGE, rejected
from harness.refusals import fail_logon
from harness.wire import Message

WRONG = "Wr0ng-s3cret"


@pytest.mark.parametrize("tags", [{553: None, 554: None}, {554: WRONG}, {553: "nobody"}])
def test_a_logon_needs_the_users_password(server, tags):
    fail_logon(server, "GW399", tags)
    assert not server.metrics(session="GW399").get("locates_session_logged_on")


@pytest.mark.parametrize(("comp_id", "version"), [("GW398", "FIX.4.2"), ("OMS99", FIX44)])
def test_a_logon_in_the_other_version_is_refused(server, comp_id, version):
    fail_logon(server, comp_id, {553: USER, 554: PASSWORD}, version=version)
    server.connect(comp_id).logon().expect({34: 1})


def test_another_begin_string_ends_the_session(trader, oms, symbol):
    trader.send_bytes(wire.frame(trader.body(buy(symbol)), "FIX.4.2"))
    assert "BeginString" in trader.receive().expect({35: "5"})[58]
    assert trader.hang_up() == []
    assert oms.available(symbol) == 1000


@pytest.mark.parametrize(
    ("tag", "value", "reason"),
    [
        *((tag, None, MISSING) for tag in (11, 38, 40, 54, 55, 60)),
        (11, "", EMPTY),
        (38, "many", BAD_FORMAT),
        (44, "cheap", BAD_FORMAT),
        (60, "noon", BAD_FORMAT),
        (40, 3, OUT_OF_RANGE),
        (54, 5, OUT_OF_RANGE),
        (59, 0, OUT_OF_RANGE),
    ],
)
def test_a_faulty_field_is_rejected_and_takes_nothing(trader, oms, symbol, tag, value, reason):
    number = trader.next_out
    [reply] = trader.ask_all(buy(symbol, 100, "0.25", {tag: value}))
    reply.expect(rejected(tag, reason) | {45: number, 372: "D"})
    assert oms.available(symbol) == 1000


def test_a_repeated_tag_has_its_own_reason(trader, symbol):
    trader.ask(buy(symbol).plus((38, 200))).expect(rejected(38, 13))


@pytest.mark.parametrize(("tag", "count"), [(146, 2), (146, 0), (267, 2), (267, 4)])
def test_a_wrong_group_count_has_its_own_reason(trader, symbol, tag, count):
    trader.ask(snapshot(symbol).changed({tag: count})).expect(rejected(tag, 16))


def test_a_fault_with_no_reason_of_its_own_is_other(trader):
    reply = trader.ask(Message([(35, "A"), (98, 0), (108, 30)]))
    reply.expect({35: "3", 372: "A", 373: 99})


@pytest.mark.parametrize("msg_type", ["E", "R", "a", "AE", "BE"])
def test_a_valid_type_that_is_not_served_gets_a_business_reject(trader, msg_type):
    number = trader.next_out
    reply = trader.ask(quote_request(("IBM", 1)).changed({35: msg_type}))
    reply.expect({35: "j", 380: 3, 372: msg_type, 45: number})


def test_an_invalid_type_is_rejected(trader):
    trader.ask(Message([(35, "ZZ")])).expect({35: "3", 373: INVALID_MSG_TYPE})


def test_gateway_messages_are_not_served_on_fix_42(oms, symbol):
    oms.ask(snapshot(symbol)).expect({35: "j", 380: 3})
    oms.ask(mass_status()).expect({35: "3", 373: INVALID_MSG_TYPE})


def test_every_reply_mirrors_the_routing_tags(trader, symbol):
    sent = {50: "desk", 142: "NY", 115: "firm", 116: "ann", 144: "LDN"}
    mirrored = {57: "desk", 143: "NY", 128: "firm", 129: "ann", 145: "LDN"}
    order = buy(symbol, 1200, "0.25")
    for message in (
        order,
        status(order),
        mass_status(),
        cancel_order(order),
        cancel_order(order),
        buy("NOSUCH"),
        security_list(symbol),
        snapshot(symbol),
        snapshot("NOSUCH"),
    ):
        replies = trader.ask_all(message, sent)
        assert replies
        for reply in replies:
            reply.expect(mirrored)


def test_later_fills_and_updates_are_routed_like_their_request(rig):
    trader, watcher = rig.trader(), rig.trader("GW1")
    trader.send(buy("IBM", 100, "0.2"), {50: "ann"})
    watcher.send(subscribe("IBM"), {50: "bob"})
    rig.restock("symbol,quantity,price\nIBM,1000,0.2\n")
    assert {(it[150], it[57]) for it in trader.receive()} == {("F", "ann")}
    assert {(it[35], it[57]) for it in watcher.receive()} == {("X", "bob")}


def test_reports_are_resent_with_the_same_body(trader, symbol):
    first = trader.ask_all(buy(symbol, 1200))
    again = trader.ask_all(resend_request(2, 4))
    assert story(again) == ["pending", "1000@0.25", "rests"]
    for old, new in zip(first, again, strict=True):
        new.expect({43: "Y", 122: old[52]})
        differing = dict.fromkeys((9, 10, 43, 52, 122))
        assert new.changed(differing).fields == old.changed(differing).fields


def test_no_password_is_written_anywhere(start_server):
    server = start_server({"sessions": gateway_sessions(2)})
    fail_logon(server, "GW1", {554: WRONG})
    trader = server.logon()
    secrets = [(553, USER), (554, PASSWORD), (925, WRONG)]
    for message in (buy("IBM"), buy("IBM", "many"), snapshot("IBM"), security_list("IBM"), ping()):
        trader.send(message.plus(*secrets[:2]))
    trader.send(Message([(35, "BE"), (923, "U1"), (924, 3), *secrets]))
    trader.send_bytes(wire.frame(trader.body(buy("IBM").plus(*secrets)), FIX44, checksum_error=1))
    trader.drain()
    metrics = server.get("/metrics")[1]
    server.stop()
    stored = [it.read_bytes() for it in server.data_dir.rglob("*") if it.is_file()]
    places = {
        "replies": repr(trader.received),
        "metrics": metrics,
        "log": "".join(server.log_lines),
        "messages": command.output_of(server.run("log")),
        "journal": b"".join(stored).decode("latin-1"),
    }
    leaks = [(name, it) for name, text in places.items() for it in (PASSWORD, WRONG) if it in text]
    assert leaks == []
