"""Keeps a server that takes over from applying an older file than the last leader did."""

from locates._core import Engine, Stock
from locates.logs import log
from locates.session.setup import Setup
from locates.session.troubles import Troubles


class Shelf:
    def __init__(self) -> None:
        self._kept: dict[str, tuple[float, Stock]] = {}
        """By source: the time of the file that is behind, and the lots that the journal has."""

    def keep_newer(self, engine: Engine, setup: Setup, troubles: Troubles) -> None:
        for source, stock in setup.stocks.items():
            if newer := engine.newer_stock(source, stock):
                self._kept[source] = (setup.summaries[source].stamped_at, newer)
                troubles.load_failures["inventory_behind"] += 1
                detail = "the journal has a newer file's lots, which stay until this file changes"
                log.error("inventory_behind", source=source, detail=detail)

    def stock(self, setup: Setup, source: str) -> Stock | None:
        stamped_at, kept = self._kept.get(source, (None, None))
        if source in setup.summaries and setup.summaries[source].stamped_at == stamped_at:
            return kept
        self._kept.pop(source, None)
        return setup.stocks.get(source)

    def clear(self) -> None:
        """A new day has no lots to keep."""
        self._kept.clear()
