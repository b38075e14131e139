"""A TCP relay between a server and the test's own cluster, which fails when it is told to."""

import select
import socket
import threading
from contextlib import suppress
from enum import Enum, auto
from typing import Self

from harness.log import TIMEOUT_SECONDS
from harness.postgres import HOST, Database

_SYNC = b"S\0\0\0\4"
_PARSE_OR_BIND = (b"P", b"B")
_POLL_SECONDS = 0.05


class Fault(Enum):
    STATEMENT_LOST = auto()
    """The connection is cut, and the database never sees the statement."""
    ANSWER_LOST = auto()
    """The statement commits, and the connection is cut in place of its answer."""
    SYNC_LOST = auto()
    """The statement runs but cannot commit, so it keeps its locks. Then all is silent."""
    SILENCE = auto()
    """Nothing more passes, not even the end of a connection."""


class Relay:
    def __init__(self, database: Database) -> None:
        self._target = (HOST, database.cluster.port)
        self._listener = socket.create_server((HOST, 0))
        self._listener.settimeout(_POLL_SECONDS)
        self.url = database.url_with(port=self._listener.getsockname()[1])
        self._plan: list[tuple[Fault, bytes]] = []
        self._caught, self._struck = b"", threading.Event()
        self._open, self._ended = threading.Event(), threading.Event()
        self._threads = [threading.Thread(target=self._accept)]

    def __enter__(self) -> Self:
        self._open.set()
        self._threads[0].start()
        return self

    def __exit__(self, *_) -> None:
        self._ended.set()
        self._open.set()
        for thread in self._threads:
            thread.join()
        self._listener.close()

    def plan(self, fault: Fault, marker: bytes = b"") -> None:
        """For the next statement that holds the marker."""
        self._struck.clear()
        self._plan.append((fault, marker))

    def wait_for_fault(self) -> bytes:
        """Returns the statement that met it."""
        assert self._struck.wait(TIMEOUT_SECONDS), "no statement met the fault"
        return self._caught

    def go_silent(self) -> None:
        self._open.clear()

    def mend(self) -> None:
        """What was held back arrives, late."""
        self._open.set()

    def _accept(self) -> None:
        while not self._ended.is_set():
            with suppress(TimeoutError):
                thread = threading.Thread(target=self._serve, args=(self._listener.accept()[0],))
                self._threads.append(thread)
                thread.start()

    def _serve(self, client: socket.socket) -> None:
        with client, suppress(OSError), socket.create_connection(self._target) as backend:
            for end in (client, backend):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            statement = b""
            while not self._ended.is_set():
                for end in select.select([client, backend], [], [], _POLL_SECONDS)[0]:
                    self._open.wait()
                    if not (data := end.recv(1 << 20)):
                        return
                    if end is backend:
                        client.sendall(data)
                        continue
                    statement += data
                    if statement.endswith(_SYNC) or not statement.startswith(_PARSE_OR_BIND):
                        if not self._pass_on(statement, backend):
                            return
                        statement = b""

    def _pass_on(self, statement: bytes, backend: socket.socket) -> bool:
        """Returns whether the connection lives on."""
        fault = self._fault_for(statement)
        if fault is None:
            backend.sendall(statement)
            return True
        held = statement
        if fault is Fault.ANSWER_LOST:
            backend.sendall(statement)
            backend.recv(1)
        elif fault is Fault.SYNC_LOST:
            backend.sendall(statement.removesuffix(_SYNC))
            held = _SYNC
        if lives := fault in (Fault.SYNC_LOST, Fault.SILENCE):
            self.go_silent()
        self._caught = statement
        self._struck.set()
        if lives:
            self._open.wait()
            backend.sendall(held)
        return lives

    def _fault_for(self, statement: bytes) -> Fault | None:
        with suppress(IndexError):
            if statement.endswith(_SYNC) and self._plan[0][1] in statement:
                return self._plan.pop()[0]
        return None
