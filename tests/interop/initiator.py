"""Runs a driver: a real engine behind a line protocol.

A driver takes its settings file as its argument, and sends a message for each line of input. Tabs
divide a line into the header, the body and, for each entry of a group, the group's count and the
entry. Each part is `tag=value|tag=value`. At the end of input it logs out and exits.

It prints `logon`, `logout`, `out MESSAGE` and `in MESSAGE`, the last only for what the engine has
validated and put in sequence. LOGON_USER, LOGON_PASSWORD and STORE_PASSWORD are in its environment.
"""

import os
import queue
import subprocess
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Self

import pytest

from harness.log import TIMEOUT_SECONDS
from harness.wire import HEADER_TAGS, Message

SETTINGS_FILE = "initiator.cfg"

# The tag that counts each group, and the one that starts its entries.
_GROUPS = {73: 11, 146: 55, 267: 269}
_SESSION_UPKEEP = frozenset("01245A")


def _line(message: Message) -> str:
    """Groups must come last in the message, though body fields may precede the first entry."""
    header, body, entries = [], [], []
    count = first = None
    for tag, value in message.fields:
        field = f"{tag}={value}"
        if tag in HEADER_TAGS:
            header.append(field)
        elif tag in _GROUPS:
            count, first = field, _GROUPS[tag]
        elif tag == first:
            entries += [[count], [field]]
        else:
            (entries[-1] if entries else body).append(field)
    return "\t".join(map("|".join, [header, body, *entries])) + "\n"


def _message(text: str) -> Message:
    fields = (field.partition("=") for field in text.rstrip("\x01").split("\x01"))
    return Message((int(tag), value) for tag, _, value in fields)


class Initiator:
    def __init__(self, command: list[str], folder: Path, env: Mapping[str, str]) -> None:
        self.sent: list[Message] = []
        self._folder = folder
        self._output: list[str] = []
        self._events: dict[str, queue.Queue] = {
            name: queue.Queue() for name in ("logon", "logout", "in")
        }
        self._process = subprocess.Popen(
            [*command, SETTINGS_FILE],
            cwd=folder,
            env={**os.environ, **env},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="latin-1",
        )
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_) -> None:
        with self._process:
            self._process.kill()
            self._reader.join(TIMEOUT_SECONDS)

    def send(self, message: Message) -> None:
        self._process.stdin.write(_line(message))
        self._process.stdin.flush()

    def receive(self) -> Message:
        """The next application message or Reject."""
        return self.wait_for("in")

    def ask(self, message: Message) -> Message:
        self.send(message)
        return self.receive()

    def wait_for(self, event: str) -> Message | None:
        try:
            return self._events[event].get(timeout=TIMEOUT_SECONDS)
        except queue.Empty:
            pytest.fail(f"no {event!r} from the driver:\n{''.join(self._evidence())}", False)

    def stop(self) -> None:
        """Log out. Every reply must have been received."""
        self._process.stdin.close()
        assert self._process.wait(TIMEOUT_SECONDS) == 0, "".join(self._evidence())
        self._reader.join(TIMEOUT_SECONDS)
        assert list(self._events["in"].queue) == []

    def _read(self) -> None:
        for line in self._process.stdout:
            self._output.append(line.replace("\x01", "|"))
            event, _, text = line.rstrip("\n").partition(" ")
            if event == "out":
                self.sent.append(_message(text))
            elif event == "in":
                if (message := _message(text))[35] not in _SESSION_UPKEEP:
                    self._events[event].put(message)
            elif event in self._events:
                self._events[event].put(None)

    def _evidence(self) -> Iterator[str]:
        yield from self._output[-20:]
        for path in self._folder.glob("log/*event*"):
            yield from path.read_text("latin-1").splitlines(keepends=True)[-20:]
