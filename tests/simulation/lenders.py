"""The sources' files, and a record of what each gave when."""

import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from random import Random

from fakes import FakeClock
from harness.config import lots
from simulation.dates import close_of, day_at

SOURCES = ("house", "street", "agent")
SYMBOLS = ("IBM", "GME", "AMC")
THRESHOLD_FILE = "threshold.csv"
PRICES = (10_000, 125_000, 250_000, 333_333, 990_000)


@dataclass(frozen=True)
class File:
    stamp: int
    lots: dict[tuple[str, int], int]
    """Shares, by symbol and price in millionths."""

    def total(self, symbol: str) -> int:
        return sum(shares for (name, _), shares in self.lots.items() if name == symbol)


_NO_FILE = File(0, {})


class Lenders:
    def __init__(self, random: Random, clock: FakeClock, folder: Path) -> None:
        self._random, self._clock, self._folder = random, clock, folder
        self._scale = random.choice((30, 200, 1000))
        self._on_disk: dict[str, File] = {}
        self._history: dict[str, list[tuple[int, File]]] = {source: [] for source in SOURCES}
        self.stated: dict[tuple[int, str], int] = {}
        """By day and source, the stamp of the last file surely journaled before the close."""
        self.added: Counter[tuple[int, str, str]] = Counter()
        self.withdrawn: Counter[tuple[int, str, str]] = Counter()
        """The most that the desk did, by day, source and symbol: a crash may have undone some."""
        for source in SOURCES:
            self.deliver(source)
        self.list_as_threshold(None)

    @property
    def configured(self) -> list[str]:
        return [source for source in SOURCES if self._history[source][-1][1] is not _NO_FILE]

    def file_at(self, source: str, time: int) -> File:
        return next(file for since, file in reversed(self._history[source]) if since <= time)

    def deliver(self, source: str) -> None:
        random = self._random
        new = {
            (symbol, price): random.randint(1, 5 * self._scale)
            for symbol in SYMBOLS
            for price in random.sample(PRICES, random.choice((0, 1, 1, 2)))
        }
        self._write(source, new or {(SYMBOLS[0], PRICES[0]): self._scale})

    def reprice(self, source: str) -> None:
        prices = dict(zip(PRICES, self._random.sample(PRICES, len(PRICES)), strict=True))
        old = self._on_disk[source].lots
        self._write(source, {(symbol, prices[at]): count for (symbol, at), count in old.items()})

    def cut(self, source: str) -> None:
        self._write(source, {lot: count // 3 for lot, count in self._on_disk[source].lots.items()})

    def remove_or_restore(self, source: str) -> None:
        if source not in self.configured:
            self._put_in_force(source, self._on_disk[source])
        elif len(self.configured) > 1:
            self._put_in_force(source, _NO_FILE)
            # Its file counts as newly loaded when it returns.
            self.stated.pop((day_at(self._clock.wall_millis()), source), None)
            self.stated.pop((day_at(self._clock.wall_millis()) - 1, source), None)

    def list_as_threshold(self, symbol: str | None) -> None:
        (self._folder / THRESHOLD_FILE).write_text(f"symbol\n{symbol or ''}\n")

    def note_journaled(self, day: int) -> None:
        if self._clock.wall_millis() < close_of(day):
            self.stated |= {(day, name): self._on_disk[name].stamp for name in self.configured}

    def _write(self, source: str, given: dict[tuple[str, int], int]) -> None:
        file = self._on_disk[source] = File(self._clock.wall_millis() + 1, given)
        path = self._folder / f"{source}.csv"
        path.write_text(lots(*(f"{name},{count},0.{at:06}" for (name, at), count in given.items())))
        os.utime(path, ns=(file.stamp * 1_000_000,) * 2)
        self._put_in_force(source, file)

    def _put_in_force(self, source: str, file: File) -> None:
        # So that a request's time tells which file it met.
        self._clock.advance(0.001)
        self._history[source].append((self._clock.wall_millis(), file))
