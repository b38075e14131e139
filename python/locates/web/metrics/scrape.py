"""One scrape: every subject, read in one turn of the loop and written out over several."""

import asyncio
import time
from collections.abc import Iterator
from copy import copy

from prometheus_client import Metric, ProcessCollector, generate_latest
from prometheus_client.registry import Collector

from locates.web.backend import Host
from locates.web.metrics import inventory, journal, outcomes, role, security, sessions
from locates.web.metrics.disk import DiskSpace
from locates.web.metrics.loop_lag import LoopLag

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"
# About a millisecond's work, for which a FIX reply may have to wait.
_SAMPLES_PER_TURN = 100


class Scraper:
    """It keeps only the host, so an ended term's memory can be freed."""

    def __init__(self, host: Host, loop_lag: LoopLag) -> None:
        self._host, self._loop_lag = host, loop_lag
        config = host.setup.config
        self._disk = None if config.journal.url else DiskSpace(config.data_dir)
        self._process = ProcessCollector(registry=None)
        self._build = role.build_info(config)

    async def scrape(self) -> bytes:
        disk = await self._disk.collect() if self._disk else []
        text = []
        for family in [*self._collect(), *disk]:
            for start in range(0, len(family.samples), _SAMPLES_PER_TURN):
                text.append(_encode(family, start))
                await asyncio.sleep(0)
        return b"".join(text)

    def _collect(self) -> Iterator[Metric]:
        host, now = self._host, time.time_ns() // 1_000_000
        yield self._build
        yield from role.collect(host, now)
        yield from sessions.collect(host)
        yield from security.collect(host)
        yield from inventory.collect(host, now)
        if backend := host.backend:
            counts = backend.engine.metrics()
            yield from outcomes.collect(counts)
            yield from journal.collect(backend.engine, counts)
        yield self._loop_lag.collect()
        yield from self._process.collect()


class _Piece(Collector):
    def __init__(self, family: Metric, start: int) -> None:
        self._family = copy(family)
        self._family.samples = family.samples[start : start + _SAMPLES_PER_TURN]

    def collect(self) -> list[Metric]:
        return [self._family]


def _encode(family: Metric, start: int) -> bytes:
    text = generate_latest(_Piece(family, start))
    # Only a family's first piece has the HELP and TYPE lines.
    return text.split(b"\n", 2)[2] if start else text
