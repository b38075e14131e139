"""A FIX 4.4 session that keeps what it reads, and decodes it only when asked."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from benchmarks import desk
from benchmarks.client import Client, now
from benchmarks.errors import BenchmarkError

Fields = list[tuple[str, str]]

# Under the inventory's price, so never filled.
BID_PRICE = "0.01"
TRAILER = b"\x0110="
AFTER_TRAILER = len("000|")


class GatewayClient(Client):
    version = "FIX.4.4"
    logon = f"{Client.logon}141=Y|553={desk.USER}|554={desk.PASSWORD}|"

    def __init__(self, port: int, comp_id: str) -> None:
        super().__init__(port, comp_id)
        self.unread = bytearray()

    def send(self, kind: str, fields: str) -> None:
        self.socket.sendall(self.encode(kind, fields))

    def receive(self) -> None:
        self.unread += self.read()

    def next_message(self, *kinds: str) -> Fields:
        """Waits for one if none has come."""
        while not 0 <= (end := self.unread.find(TRAILER)) <= self._last_trailer():
            self.receive()
        text = self.unread[:end].decode()
        del self.unread[: end + len(TRAILER) + AFTER_TRAILER]
        fields = [field.partition("=")[::2] for field in text.split("\x01")]
        if dict(fields[:3]).get("35") not in kinds:
            raise self.unexpected(fields)
        return fields

    def _last_trailer(self) -> int:
        return len(self.unread) - len(TRAILER) - AFTER_TRAILER

    def unexpected(self, fields: Fields) -> BenchmarkError:
        return BenchmarkError(f"{self.comp_id} did not expect {'|'.join(map('='.join, fields))}")

    @contextmanager
    def bidding(self, symbols: Sequence[str]) -> Iterator[None]:
        """Cancels the orders at the end, which shows that they rested throughout."""
        batch = time.time_ns()
        orders = [(f"{batch}{it}", f"55={it}|54=1|60={now()}|38=100|") for it in symbols]
        for name, fields in orders:
            self.send("D", f"11={name}|{fields}40=2|44={BID_PRICE}|")
        self._expect_statuses("A0" * len(orders))
        yield
        for name, fields in orders:
            self.send("F", f"11={name}|41={name}|{fields}")
        self._expect_statuses("04" * len(orders))

    def _expect_statuses(self, statuses: str) -> None:
        for status in statuses:
            if ("39", status) not in (report := self.next_message("8")):
                raise self.unexpected(report)
