"""Market data subscribers, which only read during a run and check their books after it."""

import selectors
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from threading import Event

from benchmarks.errors import BenchmarkError
from benchmarks.gateway_client import Fields, GatewayClient

# Shares by symbol, entry type and price.
Book = dict[tuple[str, str, str], int]

SNAPSHOT, SUBSCRIBE = "0", "1"
NEW, DELETE = "0", "2"
OFFER, TRADE = "1", "2"
# Merged updates may still be on their way when the load ends.
QUIET_SECONDS = 0.25
SETTLE_SECONDS = 10.0


class Subscriber(GatewayClient):
    def subscribe(self, symbols: Sequence[str]) -> None:
        self.symbols = symbols
        self.book = self._request(SUBSCRIBE)
        self.offered_at_first = _offered(self.book)
        self.traded: Counter[str] = Counter()
        self.updates = self.entries = 0

    def check(self) -> None:
        """Call it once the feed is quiet."""
        while self.unread:
            self._apply(self.next_message("X"))
        if differences := self.book.items() ^ self._request(SNAPSHOT).items():
            raise BenchmarkError(
                f"{self.comp_id}'s book is not the snapshot: {sorted(differences)[:4]}"
            )
        taken = self.offered_at_first - _offered(self.book)
        for symbol in self.symbols:
            if not 0 < self.traded[symbol] == taken[symbol]:
                raise BenchmarkError(
                    f"{self.comp_id} saw {self.traded[symbol]:,} shares of {symbol} traded,"
                    f" and {taken[symbol]:,} leave the offers"
                )

    def _request(self, kind: str) -> Book:
        names = "".join(f"55={symbol}|" for symbol in self.symbols)
        wanted = "264=0|265=1|267=3|269=0|269=1|269=2|"
        self.send("V", f"262={kind}|263={kind}|{wanted}146={len(self.symbols)}|{names}")
        book: Book = {}
        for _ in self.symbols:
            snapshot = self.next_message("W")
            symbol = dict(snapshot)["55"]
            for entry in _entries(snapshot, "269"):
                if entry["269"] != TRADE:
                    book[symbol, entry["269"], entry["270"]] = int(entry["271"])
        return book

    def _apply(self, update: Fields) -> None:
        self.updates += 1
        for entry in _entries(update, "279"):
            self.entries += 1
            level = (entry["55"], entry["269"], entry["270"])
            if entry["269"] == TRADE:
                self.traded[entry["55"]] += int(entry["271"])
            elif (level in self.book) == (entry["279"] == NEW):
                raise self.unexpected(list(entry.items()))
            elif entry["279"] == DELETE:
                del self.book[level]
            else:
                self.book[level] = int(entry["271"])


def _entries(message: Fields, first_tag: str) -> list[dict[str, str]]:
    entries: list[dict[str, str]] = []
    for tag, value in message:
        if tag == first_tag:
            entries.append({})
        if entries:
            entries[-1][tag] = value
    return entries


def _offered(book: Book) -> Counter[str]:
    shares: Counter[str] = Counter()
    for (symbol, entry_type, _), size in book.items():
        if entry_type == OFFER:
            shares[symbol] += size
    return shares


@contextmanager
def reading(subscribers: Sequence[Subscriber]) -> Iterator[None]:
    """Empties their sockets while it is open, and then until they are quiet."""
    over = Event()
    with ThreadPoolExecutor(1) as pool:
        reader = pool.submit(_read, subscribers, over)
        try:
            yield
        finally:
            over.set()
        reader.result()


def _read(subscribers: Sequence[Subscriber], over: Event) -> None:
    with selectors.DefaultSelector() as selector:
        for subscriber in subscribers:
            selector.register(subscriber.socket, selectors.EVENT_READ, subscriber)

        def read_once() -> bool:
            ready = selector.select(QUIET_SECONDS)
            for key, _ in ready:
                key.data.receive()
            return bool(ready)

        while not over.is_set():
            read_once()
        deadline = time.monotonic() + SETTLE_SECONDS
        while read_once():
            if time.monotonic() > deadline:
                raise BenchmarkError(f"updates still come {SETTLE_SECONDS:g} s after the load")
