"""The log's two forms, and how much is written."""

import json
import os
import pty
import re
import select
import subprocess
import sys
from contextlib import contextmanager, suppress
from datetime import datetime

import pytest
import structlog

from harness import command
from harness.config import sessions
from harness.log import TIMEOUT_SECONDS
from harness.messages import accept, request
from harness.oms import Oms
from harness.server import Server
from harness.wire import Message
from locates.logs import RateLimit

COLOUR = re.compile(r"\x1b\[\d+m")


@contextmanager
def on_a_terminal(folder, **env):
    """Gives a function that reads up to the end of a line with the word in it."""
    server = Server(folder, {"sessions": sessions(1)})
    terminal, side = pty.openpty()
    shown = bytearray()

    def read_until(word):
        while not re.search(word.encode() + b".*\n", shown):
            assert select.select([terminal], [], [], TIMEOUT_SECONDS)[0], shown
            shown.extend(os.read(terminal, 4096))
        return shown.decode()

    serve = [*command.COMMAND, "serve", "--config", server.config_file]
    with subprocess.Popen(serve, stderr=side, env={**os.environ, **server.env, **env}) as process:
        os.close(side)
        try:
            yield read_until
        finally:
            process.kill()
            os.close(terminal)


def test_a_terminal_gets_coloured_text(tmp_path):
    with on_a_terminal(tmp_path, NO_COLOR="") as read_until:
        shown = read_until("serving")
    assert COLOUR.search(shown)
    lines = COLOUR.sub("", shown).splitlines()
    assert [it for it in lines if not re.match(r"\S+Z \[\w+ *\] \w+", it)] == []
    assert re.search(r"\[info *\] serving +fix='127\.0\.0\.1:\d+'", lines[-1])


def test_a_client_s_text_cannot_drive_the_terminal(tmp_path):
    with on_a_terminal(tmp_path, NO_COLOR="1") as read_until:
        port = int(re.search(r"fix='127\.0\.0\.1:(\d+)'", read_until("serving"))[1])
        with Oms(("127.0.0.1", port), "A\x1b[2J\nB").connect() as stranger:
            stranger.send_logon()
            shown = read_until("unknown_session")
    assert "\x1b" not in shown and r"session='A\x1b[2J\nB'" in shown


def test_anything_else_gets_json(server, oms):
    oms.logout()
    server.log.wait_for("logged_out")
    for record in map(json.loads, server.log_lines):
        assert record["level"] in ("info", "warning") and record["event"]
        assert not datetime.fromisoformat(record["timestamp"]).utcoffset()


def test_ordinary_messages_and_scrapes_write_nothing(start_server):
    server = start_server()
    oms = server.logon()
    for _ in range(50):
        oms.ask(accept(oms.ask(request("IBM", 1))))
        oms.ask(request("NONE"))
        oms.ask_all(Message([(35, "0")]))
    assert [server.get(path)[0] for path in ("/metrics", "/readyz", "/healthz")] == [200] * 3
    oms.logout()
    server.stop()
    events = [record["event"] for record in server.log.records]
    assert events[events.index("serving") + 1 :] == ["logged_on", "logged_out", "stopped"]


def test_a_flood_is_cut_in_the_log_and_whole_in_the_metrics(start_server):
    server, flood = start_server(), 3000
    oms = server.logon()
    oms.send_bytes(b"".join(oms.encode(request("IBM", "many")) for _ in range(flood)))
    oms.skip(flood)
    assert server.metrics(event="rejected")["locates_session_events_total"] == flood
    server.stop()
    assert 1000 <= sum(it["event"] == "message_rejected" for it in server.log.records) < flood


def test_the_next_line_says_how_many_were_dropped():
    now, written = 0.0, []
    limit = RateLimit(clock=lambda: now)

    def write(lines):
        for _ in range(lines):
            with suppress(structlog.DropEvent):
                written.append(limit(None, "warning", {"event": "garbled_frame"}))

    write(1500)
    now += 1
    write(50)
    assert [it.get("suppressed") for it in written] == [None] * 1000 + [500] + [None] * 9


@pytest.mark.parametrize(
    ("code", "library", "field", "text"),
    [
        ("loop.call_soon(lambda: 1 / 0)", "asyncio", "exception", "ZeroDivisionError"),
        ("warnings.warn('too old')", "py.warnings", "detail", "too old"),
    ],
)
def test_what_a_library_says_is_json_too(code, library, field, text):
    script = (
        "import asyncio, warnings, uvloop, locates.logs; locates.logs.configure_logs();"
        f"loop = uvloop.new_event_loop(); {code}; loop.run_until_complete(asyncio.sleep(0));"
        "loop.close()"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    record = json.loads(result.stderr)
    assert (record["event"], record["library"]) == ("library_message", library)
    assert text in record[field]
