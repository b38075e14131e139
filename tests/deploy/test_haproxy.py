"""deploy/haproxy.cfg on a real HAProxy, before two servers that share a real PostgreSQL."""

import json
import signal
import socket
import threading
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection, HTTPSConnection

import pytest

from deploy.balancer import HOST, Balancer
from harness import command
from harness.certificates import Certificates
from harness.config import PASSWORD, SYMBOLS, USER, merge, session
from harness.log import TIMEOUT_SECONDS
from harness.messages import accept, request
from harness.oms import Oms
from harness.outcomes import offered
from harness.server import wait_until
from harness.wire import Message
from interop.desk import zone_at_noon
from interop.engines import quickfixj
from interop.initiator import SETTINGS_FILE, Initiator

# The first use of QuickFIX/J also fetches and builds it.
pytestmark = [pytest.mark.outside, pytest.mark.timeout(600)]

LISTED, UNLISTED = "127.0.0.2", "127.0.0.3"
TOKEN = "a-token-for-the-desk"
CONFIG = {
    "fix": {"trusted_proxies": [HOST]},
    "sessions": [session("LISTED", allow_addresses=[LISTED]), session("OMS", logon_users=[USER])],
    "tokens": [{"name": "desk", "token_env": "DESK_TOKEN", "rights": "desk"}],
}


@pytest.fixture
def deploy(database, start_server, tmp_path):
    """Starts a leader, a standby and HAProxy."""
    with ExitStack() as stack:

        def start(overrides=None, **env):
            journal = {"url": database.url}
            config = CONFIG | {"journal": journal, "schedule": {"time_zone": zone_at_noon()}}
            config = merge(config, overrides or {})
            servers = [start_server(config, env={"DESK_TOKEN": TOKEN}) for _ in range(2)]
            return *servers, stack.enter_context(Balancer(tmp_path, *servers, **env))

        yield start


def connect(balancer, host=LISTED, **options):
    return Oms(balancer.fix_address, "LISTED", source_host=host, **options).connect()


def get(balancer, path, tls=None):
    kind, options = (HTTPSConnection, {"context": tls}) if tls else (HTTPConnection, {})
    with closing(kind(*balancer.http_address, timeout=TIMEOUT_SECONDS, **options)) as connection:
        connection.request("GET", path, headers={"Authorization": f"Bearer {TOKEN}"})
        response = connection.getresponse()
        return response.status, response.read().decode()


@pytest.mark.parametrize("encrypted", [False, True], ids=["plain", "tls"])
def test_an_allow_list_sees_the_real_client(deploy, tmp_path_factory, encrypted):
    config, env, tls = {}, {}, None
    if encrypted:
        certificates = Certificates(tmp_path_factory.mktemp("certificates"))
        authority = certificates.server.certificate.with_name("authority.pem")
        certificates.authority.cert_pem.write_to_path(authority)
        config = {"fix": certificates.fix_keys, "http": certificates.fix_keys}
        env, tls = {"LOCATES_HTTP_CA": str(authority)}, certificates.client()
    leader, _, balancer = deploy(config, **env)

    with connect(balancer, UNLISTED, tls=tls) as stranger:
        stranger.send_logon()
        stranger.receive().expect({35: "5"})
    refused = leader.log.wait_for("refused")
    assert (refused["reason"], refused["peer"].partition(":")[0]) == ("address", UNLISTED)

    with connect(balancer, tls=tls) as oms:
        oms.logon()
        oms.ask(request("IBM")).expect(offered(100))
        status, text = get(balancer, "/api/v1/sessions", tls)
        assert status == 200
        assert f'"peer": "{LISTED}:' in json.dumps(json.loads(text))


def test_a_clean_stop_is_not_cut_short(deploy):
    leader, _, balancer = deploy()
    with connect(balancer) as oms:
        oms.logon()
        leader.process.terminate()
        oms.receive().expect({35: "5", 58: "The server is shutting down"})
        balancer.wait_for("leader/a is DOWN")
        oms.send(Message([(35, "5")]))
        assert oms.receive_until_closed() == []
        assert leader.wait() == 0
        logouts = leader.run("log", "--direction", "in", "--type", "5")
        assert "#2 Logout" in command.output_of(logouts)

        balancer.wait_for("leader/b is UP")
        oms.connect().logon()
        oms.expect_silence()


def test_out_of_hours_the_leader_is_still_reached(deploy):
    hours = {"always_open": False, "open": "01:00", "close": "02:00"}
    _, _, balancer = deploy({"schedule": hours})
    # By now the leader has been checked as often as the standby.
    for _ in range(4):
        status, text = get(balancer, "/readyz")
        assert (status, text[:12]) == (503, "Closed until")
    with connect(balancer) as oms:
        oms.send_logon()
        assert oms.receive().expect({35: "5"})[58].startswith("Closed until")


def test_with_no_leader_a_client_is_closed_on(deploy):
    leader, standby, balancer = deploy()
    standby.kill()
    leader.kill()
    balancer.wait_for("leader/a is DOWN")
    with socket.create_connection(balancer.fix_address, TIMEOUT_SECONDS) as client:
        assert client.recv(1) == b""


class Trader:
    """Requests at a steady rate, whether or not its engine is connected, and accepts each offer."""

    def __init__(self, oms: Initiator) -> None:
        self.requested: list[str] = []
        self.replies: list[Message] = []
        self._oms, self._sending, self._done = oms, threading.Lock(), threading.Event()

    @contextmanager
    def requesting(self):
        thread = threading.Thread(target=self._request)
        thread.start()
        try:
            yield
        finally:
            self._done.set()
            thread.join()

    def answer(self, count: int) -> None:
        for _ in range(count):
            self.replies.append(reply := self._oms.receive().expect({35: "8"}))
            if reply[39] == "B":
                self._send(accept(reply))

    def answer_the_rest(self) -> None:
        self.answer(2 * len(self.requested) - len(self.replies))

    def _request(self) -> None:
        while len(self.requested) < 10_000 and not self._done.wait(0.005):
            order = request(SYMBOLS[len(self.requested) % len(SYMBOLS)], 10)
            self.requested.append(order[11])
            self._send(order)

    def _send(self, message: Message) -> None:
        with self._sending:
            self._oms.send(message)


def start_engine(server, balancer) -> Initiator:
    address = "{}:{}".format(*balancer.fix_address)
    text = command.output_of(server.run("client-config", "OMS", "--connect", address))
    # Heartbeats this far apart would not reveal a frozen leader before the test gave up.
    text = text.replace("HeartBtInt=30", "HeartBtInt=300")
    text = text.replace("ReconnectInterval=5", "ReconnectInterval=1\nFileLogPath=log")
    server.write(SETTINGS_FILE, text)
    command.output_of(command.run("dictionary", "--output", "locates.xml", cwd=server.folder))
    env = {"LOGON_PASSWORD": PASSWORD, "STORE_PASSWORD": ""}
    return Initiator(quickfixj(), server.folder, env)


@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
def test_a_real_engine_recovers_by_itself(deploy, fault):
    leader, standby, balancer = deploy()
    with start_engine(leader, balancer) as oms:
        oms.wait_for("logon")
        trader = Trader(oms)
        with trader.requesting():
            trader.answer(400)
            leader.process.send_signal(fault)
            oms.wait_for("logout")
            oms.wait_for("logon")
            if fault == signal.SIGSTOP:
                leader.process.send_signal(signal.SIGCONT)
                leader.log.wait_for("stepped_down")
                balancer.wait_for("alive/a is UP")
            # Beyond the backlog, so that some of it is new business on the new leader.
            trader.answer(2 * len(trader.requested) - len(trader.replies) + 400)
        trader.answer_the_rest()
        assert get(balancer, "/readyz") == (200, "ready\n")
        oms.stop()

    offers = [reply for reply in trader.replies if reply[39] == "B"]
    confirmed = [
        (reply[37], reply[55], int(reply[14])) for reply in trader.replies if reply[39] == "2"
    ]
    assert [offer[11] for offer in offers] == trader.requested
    assert [(offer[37], offer[55], 10) for offer in offers] == confirmed
    rows = standby.report()
    assert [(str(row["locate_id"]), row["symbol"], row["located"]) for row in rows] == confirmed
    assert {row["status"] for row in rows} == {"accepted"}

    assert [message for message in oms.sent if message[35] in ("3", "j")] == []
    logons = [message for message in oms.sent if message[35] == "A"]
    assert [logon[34] == "1" for logon in logons] == [True] + [False] * (len(logons) - 1)
    journal = command.output_of(standby.run("log", "--raw", *(f"--type={it}" for it in "A34j")))
    frames = journal.replace("\x01", "|").splitlines()
    assert sum("|35=A|" in frame for frame in frames) >= 4
    for frame in frames:
        is_logon, is_gap_fill = "|35=A|" in frame, "|123=Y|" in frame
        assert (is_logon or is_gap_fill) and "|141=Y|" not in frame
    standby.verify()
    if fault == signal.SIGSTOP:
        wait_until(lambda: any(it["event"] == "following" for it in leader.log.records))
        assert leader.get("/readyz")[0] == 503
