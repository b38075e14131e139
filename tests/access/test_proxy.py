"""Clients behind a balancer, which names them in a PROXY header. No named address is dialled."""

import socket
import struct
import time
from ipaddress import ip_address

import pytest

from harness.config import PASSWORD, USER, session
from harness.refusals import METRIC, refusal
from harness.server import wait_until

PROXY, STRANGER = "127.0.0.2", "127.0.0.3"
CLIENT, CLIENT6, UNLISTED = "192.0.2.7", "2001:db8::7", "192.0.2.8"
SIGNATURE = b"\r\n\r\n\0\r\nQUIT\n"
CONFIG = {
    "fix": {"trusted_proxies": [PROXY]},
    "sessions": [
        session("LISTED", allow_addresses=[CLIENT, CLIENT6, "127.0.0.4"]),
        session("BESIDE", allow_addresses=[PROXY]),
        session("GUARDED", logon_users=[USER]),
    ],
}


def v1(host):
    return f"PROXY TCP{ip_address(host).version} {host} {host} 4321 31234\r\n".encode()


def raw_v2(command, protocol, block=b""):
    return SIGNATURE + struct.pack("!BBH", command, protocol, len(block)) + block


def v2(host, extensions=b"", command=0x21, protocol=None):
    source = ip_address(host).packed
    block = source + bytes(len(source)) + struct.pack("!HH", 4321, 31234) + extensions
    return raw_v2(command, protocol or (0x11 if len(source) == 4 else 0x21), block)


def padding(size):
    return struct.pack("!BH", 4, size - 3) + bytes(size - 3)


NAMELESS = {
    "unknown": b"PROXY UNKNOWN\r\n",
    "longest unknown": b"PROXY UNKNOWN ".ljust(105, b"f") + b"\r\n",
    "local": raw_v2(0x20, 0),
    "local with addresses": v2(CLIENT, command=0x20),
    "unspecified": raw_v2(0x21, 0),
    "udp": v2(CLIENT, protocol=0x12),
    "unix": raw_v2(0x21, 0x31, bytes(216)),
}


@pytest.fixture(scope="module")
def server(start_module_server):
    return start_module_server(CONFIG)


def behind(server, header, comp_id="LISTED", host=PROXY):
    client = server.connect(comp_id, source_host=host)
    client.send_bytes(header)
    return client


def log_on_behind(server, header, comp_id="LISTED", host=PROXY, tags=None):
    """The header and the Logon share a packet."""
    client = server.connect(comp_id, source_host=host)
    send = client.send_bytes
    client.send_bytes = lambda logon: send(header + logon)
    client.send_logon({141: "Y", **(tags or {})})
    client.send_bytes = send
    return client


@pytest.mark.parametrize(
    ("header", "peer"),
    [
        (v1(CLIENT), CLIENT),
        (v2(CLIENT), CLIENT),
        (v1(CLIENT6), f"[{CLIENT6}]"),
        (v2(CLIENT6), f"[{CLIENT6}]"),
        (v1(f"::ffff:{CLIENT}"), CLIENT),
        (v2(f"::ffff:{CLIENT}"), CLIENT),
        (v2(CLIENT, padding(4096 - 28)), CLIENT),
    ],
    ids=["v1", "v2", "v1 IPv6", "v2 IPv6", "v1 mapped", "v2 mapped", "longest v2"],
)
def test_the_named_client_is_the_peer(server, header, peer):
    start = len(server.log.records)
    client = log_on_behind(server, header)
    client.receive().expect({35: "A"})
    client.logout()
    wait_until(lambda: any(it.get("peer") == f"{peer}:4321" for it in server.log.records[start:]))


@pytest.mark.parametrize("header", [v1, v2])
def test_a_header_may_come_in_pieces(server, header):
    client = server.connect("LISTED", source_host=PROXY)
    for byte in header(CLIENT):
        client.send_bytes(bytes([byte]))
        time.sleep(0.002)
    client.logon({141: "Y"})
    client.logout()


@pytest.mark.parametrize("comp_id", ["LISTED", "BESIDE"])
def test_an_unlisted_client_is_refused_even_if_the_proxy_is_listed(server, comp_id):
    with refusal(server, "address", host=UNLISTED):
        log_on_behind(server, v2(UNLISTED), comp_id).receive().expect({35: "5"})


def test_a_wrong_password_is_the_named_clients(server):
    with refusal(server, "credentials", host=UNLISTED):
        client = log_on_behind(server, v2(UNLISTED), "GUARDED", tags={553: USER, 554: "wrong"})
        client.receive().expect({35: "5"})


@pytest.mark.parametrize("header", [v1, v2])
def test_nobody_else_is_believed(server, header):
    with refusal(server, "proxy_header", "not in fix.trusted_proxies", STRANGER):
        assert log_on_behind(server, header(CLIENT), host=STRANGER).receive_until_closed() == []


def test_a_client_cannot_add_a_header_behind_the_proxys(server):
    with refusal(server, "proxy_header", "not in fix.trusted_proxies", UNLISTED):
        assert log_on_behind(server, v2(UNLISTED) + v2(CLIENT)).receive_until_closed() == []


def test_a_direct_client_needs_no_header(server):
    server.logon("LISTED", {141: "Y"}, source_host="127.0.0.4").logout()


@pytest.mark.parametrize("header", NAMELESS.values(), ids=NAMELESS)
def test_a_nameless_client_does_not_inherit_the_proxys_address(server, header):
    with refusal(server, "proxy_header", "names no TCP client", PROXY):
        assert log_on_behind(server, header, "BESIDE").receive_until_closed() == []


def test_a_health_check_is_no_refusal(server):
    before = server.metrics().get(METRIC, 0)
    for header in (b"", *NAMELESS.values()):
        assert behind(server, header).hang_up() == []
    assert server.metrics().get(METRIC, 0) == before


@pytest.mark.parametrize(
    ("header", "detail"),
    [
        (b"", "must begin with a PROXY header"),
        (v1(CLIENT).lower(), "must begin with a PROXY header"),
        (SIGNATURE[:-1], "must begin with a PROXY header"),
        (b"PROXY UNKNOWN ".ljust(106, b"f") + b"\r\n", "limit of 107 bytes"),
        (b"PROXY UNKNOWN x\n", "malformed"),
        (v1(CLIENT).replace(b"\r", b""), "malformed"),
        (v1(CLIENT).replace(b"TCP4", b"TCP6"), "malformed"),
        (v1(CLIENT6).replace(b"TCP6", b"TCP4"), "malformed"),
        (v1(CLIENT).replace(b".7", b".07", 1), "malformed"),
        (v1(CLIENT).replace(b".7 4", b".777 4"), "malformed"),
        (v1(CLIENT).replace(b"4321", b"04321"), "malformed"),
        (v1(CLIENT).replace(b"4321", b"65536"), "malformed"),
        (v1(CLIENT).replace(b" 31234", b""), "malformed"),
        (v2(CLIENT, command=0x11), "unknown version or command"),
        (v2(CLIENT, command=0x22), "unknown version or command"),
        (v2(CLIENT, protocol=0x21), "too short"),
        (raw_v2(0x21, 0x11, bytes(11)), "too short"),
        (v2(CLIENT, padding(4097 - 28)), "limit of 4096 bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_header_is_refused(server, header, detail):
    with refusal(server, "proxy_header", detail, PROXY):
        client = log_on_behind(server, header, "BESIDE", tags={553: USER, 554: PASSWORD})
        assert client.receive_until_closed() == []
    assert PASSWORD not in "".join(server.log_lines)


@pytest.mark.parametrize("header", [v1, v2])
def test_a_header_that_is_cut_short_is_refused(server, header):
    with refusal(server, "proxy_header", "ended inside", PROXY):
        assert behind(server, header(CLIENT)[:-1]).hang_up() == []


def test_the_header_counts_towards_the_time_to_log_on(start_server):
    server = start_server(CONFIG | {"limits": {"logon_seconds": 0.5}})
    with refusal(server, "logon_timeout", "no PROXY header within 0.5 s", PROXY):
        assert behind(server, v2(CLIENT)[:-1]).receive_until_closed() == []
    with refusal(server, "logon_timeout", host=CLIENT):
        assert behind(server, v2(CLIENT)).receive_until_closed() == []


@pytest.mark.parametrize("header", [v1, v2])
def test_tls_follows_the_header(start_server, certificates, header):
    server = start_server(CONFIG | {"fix": CONFIG["fix"] | certificates.fix_keys})
    with socket.create_connection(server.fix_address, 15, (PROXY, 0)) as plain:
        # Holds the header back, so that it shares a packet with the handshake.
        plain.sendall(header(UNLISTED), socket.MSG_MORE)
        with (
            certificates.client().wrap_socket(plain, server_hostname="127.0.0.1") as encrypted,
            refusal(server, "garbled", host=UNLISTED),
        ):
            encrypted.sendall(b"not FIX, but decrypted")


@pytest.mark.parametrize(("sent", "host"), [(v2(UNLISTED), UNLISTED), (SIGNATURE, PROXY)])
def test_a_crowd_behind_the_proxy_harms_only_itself(start_server, sent, host):
    server = start_server(CONFIG | {"limits": {"logon_connections": 4, "logon_seconds": 100}})
    oldest = behind(server, v2(CLIENT))
    crowd = [behind(server, sent) for _ in range(3)]
    with refusal(server, "too_many_connections", host=host):
        behind(server, sent)
        assert crowd[0].receive_until_closed() == []
    oldest.logon()


def test_a_reload_changes_who_is_trusted_and_checks_the_named_address(start_server):
    server = start_server(CONFIG)
    client = behind(server, v2(CLIENT))
    client.logon()
    server.configure({"fix": {"trusted_proxies": [STRANGER]}})
    server.reload()
    client.expect_silence()
    with refusal(server, "proxy_header", "not in fix.trusted_proxies", PROXY):
        behind(server, v2(CLIENT))

    server.configure({"sessions": [session("LISTED", allow_addresses=[PROXY, UNLISTED])]})
    server.reload()
    client.receive().expect({35: "5", 58: "Access was changed or withdrawn"})
    client.hang_up()
    behind(server, v2(UNLISTED), host=STRANGER).logon({141: "Y"})
