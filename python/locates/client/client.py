"""One blocking FIX 4.2 session, which asks for a locate and answers the offer."""

import socket
import ssl
import uuid
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from typing import Self

from locates._core import split_fields
from locates.config import Address
from locates.errors import UserError

Reply = dict[int, str]

_TIMEOUT_SECONDS = 10.0
_TRAILER_BYTES = len(b"10=000|")


class Client:
    def __init__(
        self,
        address: Address,
        *,
        sender: str,
        target: str,
        account: str,
        user: str | None,
        password: str | None,
        tls: ssl.SSLContext | None = None,
        watch: Callable[[bool, bytes], None] = lambda _outbound, _frame: None,
    ) -> None:
        """`watch` sees each frame, and whether it is ours."""
        self._address, self._sender, self._target, self._account = address, sender, target, account
        self._user, self._password, self._watch = user, password, watch
        self._buffer = b""
        self._next_number = 1
        try:
            self._socket = socket.create_connection((address.host, address.port), _TIMEOUT_SECONDS)
            if tls:
                self._socket = tls.wrap_socket(self._socket, server_hostname=address.host)
        except OSError as error:
            raise UserError(f"cannot connect to {address}: {error.strerror or error}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._socket.close()

    def log_on(self, *, first_number: int = 1, reset: bool, credentials: bool) -> None:
        self._next_number = first_number
        fields = {98: "0", 108: "30", 141: "Y" if reset else None}
        if credentials:
            fields |= {553: self._user, 554: self._password}
        self._ask("A", fields, answer="A")

    def log_out(self) -> None:
        with suppress(UserError):
            self._ask("5", {}, answer="5")

    def request(self, symbol: str, quantity: int) -> Reply:
        return self._order({55: symbol, 54: "5", 38: str(quantity)})

    def answer(self, offer: Reply, *, accept: bool) -> Reply:
        return self._order({117: f"{offer[37]},{1 if accept else 2}"})

    def _order(self, fields: dict[int, str | None]) -> Reply:
        credential = f"{self._user},{self._password}" if self._user else None
        common = {11: uuid.uuid4().hex[:20], 109: self._sender, 76: credential, 1: self._account}
        return self._ask("D", {**common, **fields, 60: _timestamp()}, answer="8")

    def _ask(self, kind: str, fields: dict[int, str | None], *, answer: str) -> Reply:
        try:
            self._send(kind, fields)
            while True:
                reply = self._receive()
                if reply[35] == answer and reply.get(11) == fields.get(11):
                    return reply
                if reply[35] in "35j":
                    raise UserError(f"{self._address} answered: {reply.get(58, 'Logout')}")
                if reply[35] == "1":
                    self._send("0", {112: reply[112]})
        except OSError as error:
            raise UserError(f"no answer from {self._address}: {error.strerror or error}") from None

    def _send(self, kind: str, fields: dict[int, str | None]) -> None:
        header = {35: kind, 49: self._sender, 56: self._target, 34: self._next_number}
        pairs = [
            f"{tag}={value}"
            for tag, value in {**header, 52: _timestamp(), **fields}.items()
            if value
        ]
        if any("\x01" in pair for pair in pairs):
            raise UserError("a value holds the byte 0x01, which FIX cannot carry")
        body = "\x01".join([*pairs, ""]).encode(errors="surrogateescape")
        frame = b"8=FIX.4.2\x019=%d\x01%s" % (len(body), body)
        frame += b"10=%03d\x01" % (sum(frame) % 256)
        self._next_number += 1
        self._watch(True, frame)
        self._socket.sendall(frame)

    def _receive(self) -> Reply:
        while (end := self._buffer.find(b"\x0110=") + 1) == 0 or len(
            self._buffer
        ) < end + _TRAILER_BYTES:
            try:
                data = self._socket.recv(65536)
            except ConnectionResetError:
                data = b""
            if not data:
                raise UserError(
                    f"{self._address} closed the connection: the session may be logged on "
                    "elsewhere, or the server is a standby or expects a proxy; see its log"
                )
            self._buffer += data
        end += _TRAILER_BYTES
        frame, self._buffer = self._buffer[:end], self._buffer[end:]
        self._watch(False, frame)
        reply = {tag: value.decode(errors="backslashreplace") for tag, value in split_fields(frame)}
        if 35 not in reply:
            raise UserError(f"{self._address} does not speak FIX")
        return reply


def _timestamp() -> str:
    return f"{datetime.now(UTC):%Y%m%d-%H:%M:%S.%f}"[:-3]
