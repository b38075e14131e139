"""`locates bench`, against its own server, a given one, and mocks that misbehave."""

import json
import os
import pty
import signal
import socket
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from harness import command
from harness.config import COMP_ID, PASSWORD, lots
from harness.server import wait_until
from harness.wire import Message, frame, join, take_message

# The mock's first two orders are the warm-up, so these are a timed request and its accept.
REQUEST, ACCEPT = 3, 4
# The reports of the first timed IOC order.
PENDING, FILL = 5, 6


class Mock:
    """Serves one session correctly, but lets `twist` make the bytes that answer order `at`."""

    def __init__(self, at=None, twist=None):
        self.at, self.twist = at, twist
        self.received: list[Message] = []
        self.orders = self.sent = 0

    def encode(self, tags, **errors):
        self.sent += 1
        message = Message({35: "8", 34: self.sent, 49: "LOCATES", 56: "OMS0", **tags}.items())
        return frame(join(message.fields), **errors)

    def answer(self, message):
        self.received.append(message)
        if message[35] != "D":
            return b"" if message[35] == "0" else self.encode({35: message[35]})
        self.orders += 1
        locate = message.get(117)
        tags = {11: message[11], 14: 100, 37: self.orders, 39: "B"}
        if locate:
            tags |= {37: locate.removesuffix(",1"), 39: "2"}
        return self.twist(self, tags) if self.orders == self.at else self.encode(tags)

    def serve(self, listener):
        with suppress(OSError), listener.accept()[0] as connection:
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            buffer = bytearray()
            while data := connection.recv(4096):
                buffer += data
                while message := take_message(buffer):
                    connection.sendall(self.answer(message))

    @contextmanager
    def listening(self):
        with socket.create_server(("127.0.0.1", 0)) as listener:
            listener.settimeout(30)
            thread = threading.Thread(target=self.serve, args=(listener,), daemon=True)
            thread.start()
            yield f"127.0.0.1:{listener.getsockname()[1]}"
            thread.join(30)

    def bench(self, *flags):
        with self.listening() as address:
            return command.run("bench", "--connect", address, "--json", *flags)


class GatewayMock(Mock):
    """Fills each order. `twist` gives the tags to change in report number `at`."""

    def encode(self, tags):
        return super().encode(tags, version="FIX.4.4")

    def answer(self, message):
        if message[35] != "D":
            return super().answer(message)
        self.orders += 1
        pending = {11: message[11], 37: self.orders, 150: "I", 39: "A", 14: 0, 151: 100}
        fill = pending | {150: "F", 39: "2", 14: 100, 151: 0, 32: 100, 31: "0.25", 198: 1}
        reports = enumerate((pending, fill), 2 * self.orders - 1)
        return b"".join(
            self.encode(tags | self.twist if number == self.at else tags)
            for number, tags in reports
        )


def figures(result):
    return json.loads(command.output_of(result))


def expect_failure(result, *words):
    assert (result.returncode, result.stdout) == (1, ""), result.stderr
    assert [word for word in words if word not in result.stderr] == [], result.stderr


def children(process):
    return Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()


@pytest.fixture(scope="module")
def server(start_module_server):
    return start_module_server(inventory={"house": lots("A,1000000000,0.25", "B,1000000000,0.5")})


def bench_on(server, *flags, password=PASSWORD, symbols="A,B"):
    address = "{}:{}".format(*server.fix_address)
    names = ("--connect", address, "--target", COMP_ID, "--symbols", symbols)
    return command.run("bench", *names, "--json", *flags, env={"LOCATES_PASSWORD": password})


def test_its_own_server_gives_a_table_and_is_removed(tmp_path):
    result = command.run("bench", "--messages", 200, "--sessions", 3, cwd=tmp_path)
    table = command.output_of(result)
    assert "200 messages" in table and "p99.9" in table
    assert result.stderr == ""
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_the_run_and_removes_the_server(tmp_path, ending):
    terminal, side = pty.openpty()
    flags = ["--rate", "100", "--seconds", "60", "--data-dir", str(tmp_path)]
    environment = {**os.environ, "TERM": "xterm"}
    process = subprocess.Popen([*command.COMMAND, "bench", *flags], stderr=side, env=environment)
    os.close(side)
    try:
        shown = b""
        while b" messages" not in shown:  # The progress bar.
            shown += os.read(terminal, 4096)
        (child,) = children(process)
        assert list(tmp_path.glob("*/data"))
        process.send_signal(ending)
        assert process.wait(20) == 128 + ending
    finally:
        process.terminate()
        os.close(terminal)
    assert not Path("/proc", child).exists()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("pace", [("--in-flight", 8), ("--rate", 2000)])
@pytest.mark.parametrize(("flow", "size"), [("single", 1), ("list", 5), ("quote", 1), ("quote", 5)])
def test_every_flow_accepts_all_that_it_is_offered(server, flow, size, pace):
    def statuses():
        rows = command.run("report", "--config", server.config_file, "--format", "jsonl").stdout
        return [json.loads(row)["status"] for row in rows.splitlines()]

    sized = () if flow == "single" else ("--list-size", size)
    found = figures(
        bench_on(server, "--flow", flow, *sized, *pace, "--sessions", 3, "--messages", 101)
    )
    assert (found["messages"], found["replies"]) == (101, 101 * size)
    latencies = [found[f"{name}_us"] for name in ("p50", "p90", "p99", "p999", "max")]
    assert latencies[0] > 0 and latencies == sorted(latencies)
    assert set(statuses()) == {"accepted"}


def test_a_closed_loop_runs_by_the_clock(server):
    found = figures(bench_on(server, "--seconds", 0.3))
    assert found["seconds"] >= 0.29
    assert found["per_second"] == pytest.approx(found["messages"] / found["seconds"], rel=0.01)


def test_a_refusal_is_shown_without_the_password(server):
    result = bench_on(server, "--messages", 2, password="not-this-one")
    expect_failure(result, "OMS0", "rejected", "371=76")
    assert "not-this-one" not in result.stderr
    expect_failure(bench_on(server, "--messages", 2, symbols="NOSUCH"), "OrdStatus (39)", "58=")
    expect_failure(bench_on(server, "--messages", 2, "--sender", "STRANGER"), "STRANGER")


@pytest.mark.parametrize(
    ("at", "change", "errors", "words"),
    [
        (REQUEST, {}, {"checksum_error": 1}, "CheckSum (10)"),
        (REQUEST, {}, {"length_error": -1}, "BodyLength (9)"),
        (REQUEST, {34: 9}, {}, "MsgSeqNum (34) should be 4"),
        (REQUEST, {35: "S"}, {}, "MsgType (35) should be 8"),
        (REQUEST, {39: "2"}, {}, "OrdStatus (39) should be B"),
        (REQUEST, {14: 99}, {}, "CumQty (14) should be 100"),
        (REQUEST, {11: 7}, {}, "ClOrdID (11)"),
        (REQUEST, {37: None}, {}, "OrderID (37) should be present"),
        (ACCEPT, {37: 77}, {}, "OrderID (37) should be 3"),
        (ACCEPT, {39: "C", 76: "trader,secret"}, {}, "76=***"),
        (ACCEPT, {35: "5", 58: "Closing"}, {}, "logged out"),
    ],
)
def test_a_wrong_reply_ends_the_run(at, change, errors, words):
    mock = Mock(at, lambda mock, tags: mock.encode(tags | change, **errors))
    expect_failure(mock.bench("--messages", 10), "OMS0", words)


@pytest.mark.parametrize("pace", [("--in-flight", 8), ("--rate", 2000)])
def test_ioc_orders_are_filled_by_its_own_server(tmp_path, pace):
    flags = ("--flow", "ioc", *pace, "--sessions", 3, "--messages", 101, "--json")
    found = figures(command.run("bench", *flags, cwd=tmp_path))
    assert (found["messages"], found["replies"]) == (101, 202)
    assert 0 <= found["generator_cpu"] < 2


def test_ioc_sends_the_password_in_the_logon():
    mock = GatewayMock()
    assert figures(mock.bench("--flow", "ioc", "--messages", 10))["messages"] == 10
    mock.received[0].expect({8: "FIX.4.4", 35: "A", 141: "Y", 553: "trader", 554: "secret"})
    assert mock.orders == 12


@pytest.mark.parametrize(
    ("at", "change", "words"),
    [
        (PENDING, {150: "8"}, "ExecType (150) should be I"),
        (PENDING, {39: "0"}, "OrdStatus (39) should be A"),
        (PENDING, {151: 0}, "LeavesQty (151) should be 100"),
        (FILL, {150: "4"}, "ExecType (150) should be F"),
        (FILL, {39: "1"}, "OrdStatus (39) should be 2"),
        (FILL, {11: 7}, "ClOrdID (11)"),
        (FILL, {37: 77}, "OrderID (37) should be 3"),
        (FILL, {14: 99}, "CumQty (14) should be 100"),
        (FILL, {32: 99}, "LastQty (32) should be 100"),
        (FILL, {31: None}, "LastPx (31) should be present"),
        (FILL, {198: None}, "SecondaryOrderID (198) should be present"),
    ],
)
def test_a_wrong_order_report_ends_the_run(at, change, words):
    expect_failure(GatewayMock(at, change).bench("--flow", "ioc", "--messages", 10), words)


def test_a_heartbeat_is_no_reply():
    mock = Mock(REQUEST, lambda mock, _: mock.encode({35: "0"}))
    expect_failure(mock.bench("--messages", 10), "no reply for 10 s")


def test_it_resets_answers_a_test_request_and_logs_out():
    mock = Mock(REQUEST, lambda mock, tags: mock.encode({35: "1", 112: "T"}) + mock.encode(tags))
    assert figures(mock.bench("--messages", 10))["messages"] == 10
    logon, heartbeat, logout = (message for message in mock.received if message[35] != "D")
    logon.expect({35: "A", 141: "Y", 49: "OMS0", 56: "LOCATES"})
    heartbeat.expect({35: "0", 112: "T"})
    logout.expect({35: "5"})


def stall(seconds):
    def twist(mock, tags):
        time.sleep(seconds)
        return mock.encode(tags)

    return twist


def test_the_warm_up_is_not_timed():
    found = figures(Mock(1, stall(3)).bench("--messages", 2))
    assert found["seconds"] < 3


def test_a_stall_counts_against_every_message_that_fell_due_in_it():
    # Nothing is answered in the first second, and half the messages are due by 0.5 s.
    found = figures(Mock(REQUEST, stall(1)).bench("--rate", 200, "--seconds", 1))
    assert found["messages"] == 200
    assert found["p50_us"] >= 490_000 and found["max_us"] >= 1_000_000


def test_waiting_for_a_full_socket_counts_too():
    # These are too large for the socket's buffers to hold, and are all due in the first 0.1 s.
    names = ("--account", "A" * 20_000)
    result = Mock(REQUEST, stall(1)).bench("--rate", 10_000, "--messages", 1000, *names)
    found = figures(result)
    assert found["held_back"] > 0 and "full socket" in result.stderr
    assert found["p50_us"] >= 900_000


def test_it_says_when_it_could_not_keep_the_rate():
    mock = Mock()
    with mock.listening() as address:
        flags = ["--connect", address, "--rate", "200", "--seconds", "2", "--json"]
        with subprocess.Popen(
            [*command.COMMAND, "bench", *flags], stdout=subprocess.PIPE, stderr=subprocess.PIPE
        ) as process:
            wait_until(lambda: mock.orders >= REQUEST)
            process.send_signal(signal.SIGSTOP)
            time.sleep(0.5)
            process.send_signal(signal.SIGCONT)
            output, warnings = process.communicate(timeout=30)
    found = json.loads(output)
    assert found["generator_kept_up"] is False and b"could not keep the rate" in warnings
    assert found["messages"] == 400 and found["p99_us"] >= 400_000


@pytest.mark.parametrize(
    "flags",
    [
        ("--rate", 10, "--in-flight", 2),
        ("--messages", 10, "--seconds", 2),
        ("--rate", "nan"),
        ("--sessions", 0),
        ("--list-size", 3),
        ("--list-size", 3, "--flow", "ioc"),
        ("--sender", "ONE", "--sessions", 2),
        ("--symbols", "A,,B"),
        ("--connect", "no-port"),
        ("--data-dir", "missing"),
    ],
)
def test_a_mistake_names_its_flag(tmp_path, flags):
    command.expect_mistake(command.run("bench", *flags, cwd=tmp_path), flags[0])
