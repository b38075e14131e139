"""A blocking FIX initiator that does only what the test tells it to."""

import socket
import ssl
from contextlib import suppress
from typing import Self

from harness import wire
from harness.config import COMP_ID, FIX44, LOGON_CREDENTIALS
from harness.messages import decline, new_id, request
from harness.wire import Message, Tags

# Only a failing test waits this long, so it can be generous to a busy machine.
TIMEOUT_SECONDS = 15


class Oms:
    """Tests may set `next_out` and `next_in`. A `next_in` of None trusts the next number seen."""

    def __init__(
        self,
        address: tuple[str, int],
        comp_id: str,
        *,
        target: str = COMP_ID,
        version: str = "FIX.4.2",
        tls: ssl.SSLContext | None = None,
        source_host: str | None = None,
    ) -> None:
        self.address = address
        self.comp_id = comp_id
        self.target = target
        self.version = version
        self.next_out = 1
        self.next_in: int | None = 1
        self.received: list[Message] = []
        self._tls = tls
        self._source = (source_host, 0) if source_host else None
        self._socket: socket.socket | None = None
        self._buffer = bytearray()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_) -> None:
        self.close()

    def connect(self) -> Self:
        self.close()
        self._socket = socket.create_connection(self.address, TIMEOUT_SECONDS, self._source)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if self._tls:
            self._socket = self._tls.wrap_socket(self._socket, server_hostname=self.address[0])
        return self

    def close(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None
        self._buffer.clear()

    def hang_up(self) -> list[Message]:
        """Disconnect without a Logout, and wait until the server has let go of the session."""
        if self._socket is None:
            return []
        with suppress(OSError):
            # SSLSocket.shutdown would drop the TLS state that the last replies need.
            socket.socket.shutdown(self._socket, socket.SHUT_WR)
        return self.receive_until_closed()

    def send_logon(self, tags: Tags | None = None) -> int:
        credentials = LOGON_CREDENTIALS if self.version == FIX44 else {}
        logon = Message([(35, "A"), (98, 0), (108, 30), *credentials.items()])
        return self.send(logon.changed(tags))

    def logon(self, tags: Tags | None = None) -> Message:
        if tags and tags.get(141) == "Y":
            self.next_out = self.next_in = 1
        self.send_logon(tags)
        return self.receive().expect({35: "A"})

    def logout(self) -> None:
        self.ask(Message([(35, "5")])).expect({35: "5"})
        assert self.receive_until_closed() == []

    def reconnect(self, tags: Tags | None = None) -> Message:
        """Log on over a new connection, carrying on from the same sequence numbers."""
        self.hang_up()
        return self.connect().logon(tags)

    def body(self, message: Message, header: Tags | None = None) -> bytes:
        """The bytes between 9 and 10, under the next sequence number, which is not consumed."""
        standard = {49: self.comp_id, 56: self.target, 34: self.next_out, 52: wire.timestamp()}
        head = Message([message.fields[0], *standard.items()]).changed(header)
        return wire.join(head.fields + message.fields[1:])

    def encode(self, message: Message, header: Tags | None = None) -> bytes:
        """A whole frame. It consumes a sequence number unless `header` sets 34."""
        data = wire.frame(self.body(message, header), self.version)
        if 34 not in (header or {}):
            self.next_out += 1
        return data

    def send_bytes(self, data: bytes) -> None:
        self._socket.sendall(data)

    def send(self, message: Message, header: Tags | None = None) -> int:
        """Returns the sequence number that was next."""
        number = self.next_out
        self.send_bytes(self.encode(message, header))
        return number

    def receive(self) -> Message:
        message = self._read()
        assert message is not None, f"connection closed; last received: {self.received[-1:]}"
        return message

    def receive_unless_closed(self) -> Message | None:
        return self._read()

    def receive_until_closed(self) -> list[Message]:
        messages = list(iter(self._read, None))
        self.close()
        return messages

    def skip(self, count: int) -> None:
        """Discard messages undecoded, which is fast enough for a flood."""
        position = 0
        while count:
            end = self._buffer.find(b"\x0110=", position) + len(b"\x0110=000\x01")
            if position + len(b"\x0110=000\x01") <= end <= len(self._buffer):
                position, count = end, count - 1
                continue
            del self._buffer[:position]
            position = 0
            data = self._socket.recv(1 << 16)
            assert data, f"connection closed with {count} messages to go"
            self._buffer += data
        del self._buffer[:position]
        self.next_in = None

    def ask(self, message: Message, header: Tags | None = None) -> Message:
        """Send a message and return the next one received."""
        self.send(message, header)
        return self.receive()

    def ask_all(self, message: Message, header: Tags | None = None) -> list[Message]:
        """Send a message and return every reply to it."""
        self.send(message, header)
        return self.drain()

    def drain(self) -> list[Message]:
        """Everything the server has to say. It answers in order, so a TestRequest marks the end."""
        marker = new_id()
        self.send(Message([(35, "1"), (112, marker)]))
        messages = []
        while (message := self.receive()).get(112) != marker:
            messages.append(message)
        message.expect({35: "0"})
        return messages

    def expect_silence(self) -> None:
        assert self.drain() == []

    def available(self, symbol: str, tags: Tags | None = None) -> int:
        """The shares on offer, found by asking for all of them and declining."""
        offer = self.ask(request(symbol, 100_000_000, tags)).expect({35: "8"})
        if offer[39] == "B":
            self.ask(decline(offer, tags)).expect({39: "8"})
        return int(offer[14])

    def _read(self) -> Message | None:
        while (message := wire.take_message(self._buffer)) is None:
            try:
                data = self._socket.recv(1 << 16)
            except (ConnectionResetError, ssl.SSLEOFError):
                data = b""
            if not data:
                return None
            self._buffer += data
        self.received.append(message)
        self._check_header(message)
        return message

    def _check_header(self, message: Message) -> None:
        message.expect({8: self.version, 49: self.target, 56: self.comp_id})
        if message.get(43) == "Y":
            return
        if self.next_in is not None:
            message.expect({34: self.next_in})
        self.next_in = int(message[34]) + 1
