"""How long the event loop keeps work waiting."""

import asyncio
import time
from bisect import bisect_left

from prometheus_client import Metric

from locates.web.metrics.families import histogram

_PERIOD_SECONDS = 0.1
# The loop's timers are no finer than a millisecond.
_BOUNDS = (0.002, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0, 5.0)


class LoopLag:
    def __init__(self) -> None:
        self._counts = [0] * (len(_BOUNDS) + 1)
        self._total = 0.0

    async def watch(self) -> None:
        while True:
            due_at = time.monotonic() + _PERIOD_SECONDS
            await asyncio.sleep(_PERIOD_SECONDS)
            lag = max(time.monotonic() - due_at, 0.0)
            self._counts[bisect_left(_BOUNDS, lag)] += 1
            self._total += lag

    def collect(self) -> Metric:
        meaning = "How late a timer ran, ten times a second."
        return histogram("event_loop_lag_seconds", meaning, _BOUNDS, self._counts, self._total)
