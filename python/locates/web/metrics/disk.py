"""Space on the journal's file system."""

import asyncio
import shutil
from pathlib import Path

from prometheus_client import Metric

from locates.web.metrics.families import gauge

_PATIENCE_SECONDS = 0.1


class DiskSpace:
    """A disk that hangs holds one thread, and scrapes get its last answer meanwhile."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._asking: asyncio.Future[None] | None = None
        self._latest: list[Metric] = []

    async def collect(self) -> list[Metric]:
        if self._asking is None or self._asking.done():
            self._asking = asyncio.get_running_loop().run_in_executor(None, self._ask)
        await asyncio.wait([self._asking], timeout=_PATIENCE_SECONDS)
        return self._latest

    def _ask(self) -> None:
        try:
            usage = shutil.disk_usage(self._folder)
        except OSError:
            self._latest = []
            return
        self._latest = [
            gauge("disk_available_bytes", "Space left for data_dir.", usage.free),
            gauge("disk_size_bytes", "Size of the file system of data_dir.", usage.total),
        ]
