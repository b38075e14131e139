"""The integrator's commands, where the configuration has a FIX 4.4 session."""

from xml.etree import ElementTree

import pytest

from harness.command import expect_mistake, output_of, run
from harness.config import PASSWORD, gateway_session, session
from harness.gateway import buy, subscribe
from harness.server import Server

CONFIG = {"sessions": [gateway_session("GW0"), session("OMS0")]}
UNUSED_ADDRESS = ("--connect", "127.0.0.1:1")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("gateway"), CONFIG) as running:
        yield running


def test_dictionary_has_the_gateways_messages_and_counts():
    root = ElementTree.fromstring(output_of(run("dictionary", "--version", "FIX.4.4")))
    assert (root.get("major"), root.get("minor")) == ("4", "4")
    kinds = {it.get("msgtype") for it in root.iterfind("messages/message[@msgcat='app']")}
    assert kinds == {"AF", *"DGFHxV89yWXYj"}
    types = {it.get("name"): it.get("type") for it in root.find("fields")}
    assert types.keys() == {it.get("name") for it in root.iterfind(".//*[@required]")}
    counts = {name for name, kind in types.items() if kind == "NUMINGROUP"}
    assert counts == {it.get("name") for it in root.iter("group")}
    assert "NUMINGROUP" not in output_of(run("dictionary"))


def test_settings_have_the_sessions_version(server):
    lines = output_of(server.run("client-config", "GW0", *UNUSED_ADDRESS)).splitlines()
    assert "BeginString=FIX.4.4" in lines
    assert "# Made by: locates dictionary --version FIX.4.4 --output locates.xml" in lines


def test_request_takes_the_first_fix42_session(server, symbol):
    output_of(server.run("request", symbol, 100, "--connect", "{}:{}".format(*server.fix_address)))
    assert [row["session"] for row in server.report() if row["symbol"] == symbol] == ["OMS0"]


def test_request_says_why_it_cannot_use_a_gateway_session(server, tmp_path):
    expect_mistake(server.run("request", "IBM", 1, "--session", "GW0"), "GW0 is FIX.4.4", "FIX.4.2")
    alone = Server(tmp_path, {"sessions": [gateway_session("GW0")]})
    expect_mistake(alone.run("request", "IBM", 1), "no FIX.4.2 session")


def test_log_names_the_gateways_messages_and_fields(server, symbol):
    oms = server.logon("GW0")
    oms.ask_all(subscribe(symbol))
    fill = oms.ask_all(buy(symbol))[1]
    text = output_of(server.run("log", "--session", "GW0"))
    assert PASSWORD not in text
    names = {line.split()[5] for line in text.splitlines()}
    assert {"MarketDataRequest", "MarketDataSnapshotFullRefresh", "NewOrderSingle"} <= names
    (line,) = output_of(server.run("log", "--tag", f"SecondaryOrderID={fill[198]}")).splitlines()
    assert "LastQty(32)=100" in line
    raw = output_of(server.run("log", "--type", "MarketDataSnapshotFullRefresh", "--raw"))
    assert raw.startswith("8=FIX.4.4\x01")
