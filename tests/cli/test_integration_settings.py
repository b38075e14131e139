"""`locates dictionary` and `client-config`. tests/interop gives their output to real engines."""

import socket
from xml.etree import ElementTree

import pytest

from harness.command import expect_mistake, output_of, run
from harness.config import PASSWORD, USER, session
from harness.server import Server

LISTEN = {"listen": "127.0.0.1:31234"}


@pytest.fixture(scope="module")
def dictionary():
    return ElementTree.fromstring(output_of(run("dictionary")))


def names(parent) -> list[str]:
    return [member.get("name") for member in parent]


def test_dictionary_lists_every_message(dictionary):
    assert dictionary.attrib == {"type": "FIX", "major": "4", "minor": "2", "servicepack": "0"}
    for category, kinds in {"admin": "012345A", "app": "DEFHRa89Sj"}.items():
        found = dictionary.findall(f"messages/message[@msgcat='{category}']")
        assert sorted(message.get("msgtype") for message in found) == sorted(kinds)


def test_dictionary_defines_exactly_the_fields_it_uses(dictionary):
    used = set(names(dictionary.iterfind(".//*[@required]")))
    assert sorted(names(dictionary.find("fields"))) == sorted(used)


def test_dictionary_nests_a_group_under_its_count(dictionary):
    (group,) = dictionary.findall("messages/message[@msgtype='E']/group")
    assert group.attrib == {"name": "NoOrders", "required": "Y"}
    assert names(group)[:2] == ["ClOrdID", "ListSeqNo"]


def test_dictionary_allows_the_values_of_every_message(dictionary):
    side = dictionary.find("fields/field[@name='Side']")
    assert [value.get("enum") for value in side] == list("123456789")


def test_dictionary_goes_to_a_file(tmp_path):
    assert output_of(run("dictionary", "--output", tmp_path / "d.xml")) == ""
    assert (tmp_path / "d.xml").read_text() == output_of(run("dictionary"))
    expect_mistake(run("dictionary", "--output", tmp_path / "no" / "d.xml"), "cannot write")


def settings(folder, config, *args) -> dict[str, str]:
    text = output_of(Server(folder, config).run("client-config", "OMS0", *args))
    assert PASSWORD not in text
    return dict(line.split("=", 1) for line in text.splitlines() if line[:1].isalpha())


def test_settings_of_a_server_that_is_always_open(tmp_path):
    assert settings(tmp_path, {"fix": LISTEN}) == {
        "ConnectionType": "initiator",
        "SocketConnectHost": "127.0.0.1",
        "SocketConnectPort": "31234",
        "HeartBtInt": "30",
        "ReconnectInterval": "5",
        "FileStorePath": "store",
        "StartTime": "00:00:00",
        "EndTime": "00:00:00",
        "TimeZone": "America/New_York",
        "UseLocalTime": "Y",
        "UseDataDictionary": "Y",
        "DataDictionary": "locates.xml",
        "BeginString": "FIX.4.2",
        "SenderCompID": "OMS0",
        "TargetCompID": "LOCATES",
    }


def test_settings_follow_the_schedule(tmp_path):
    found = settings(tmp_path, {"fix": LISTEN, "schedule": None})
    assert (found["StartTime"], found["EndTime"]) == ("04:00:00", "22:00:00")
    assert found["Weekdays"] == "Mon,Tue,Wed,Thu,Fri"


def test_settings_name_the_user_and_the_host_of_a_public_listener(tmp_path):
    config = {"fix": {"listen": "0.0.0.0:9"}, "sessions": [session("OMS0", logon_users=[USER])]}
    found = settings(tmp_path, config)
    assert found["SocketConnectHost"] == socket.gethostname()
    assert (found["LogonTag"], found["LogonTag1"]) == ("553=trader", "554=${locates.password}")


@pytest.mark.parametrize(("given", "host"), [("fix.example:7", "fix.example"), ("[::1]:7", "::1")])
def test_settings_take_another_address(tmp_path, given, host):
    found = settings(tmp_path, {}, "--connect", given)
    assert (found["SocketConnectHost"], found["SocketConnectPort"]) == (host, "7")


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["NOSUCH"], ["no session 'NOSUCH'", "OMS0"]),
        (["OMS0"], ["locates.toml", "--connect"]),
        *(
            (["OMS0", "--connect", address], ["HOST:PORT"])
            for address in ("host", ":7", "host:0", "host:65536", "a..b:7")
        ),
    ],
)
def test_settings_mistakes(tmp_path, args, words):
    expect_mistake(Server(tmp_path).run("client-config", *args), *words)
