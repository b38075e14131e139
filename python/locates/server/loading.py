"""Makes a `Setup` from a configuration and its files. It is slow, and touches nothing running."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Self

from locates._core import canonical_symbol
from locates.config import Config, read_passwords, read_tokens
from locates.rules import (
    EASY_TO_BORROW,
    Market,
    Names,
    PricedRows,
    find_share_prices,
    load_function,
    make_directory,
    make_lists,
    make_rules,
    merge_lists,
)
from locates.server.clock import SystemClock
from locates.server.files import Files
from locates.server.notices import Notices
from locates.server.pricer import Pricer
from locates.server.tls import read_client_certificates
from locates.session import Schedule, Secret, Setup


def load_setup(config: Config, environ: Mapping[str, str]) -> Setup:
    """For a caller that will not watch the files."""
    return Loader(config, environ, SystemClock().wall_millis()).setup


class Loader:
    """Serves one configuration. A reload makes another, so a mistake leaves this one as it was."""

    def __init__(
        self, config: Config, environ: Mapping[str, str], now: int, previous: Self | None = None
    ) -> None:
        self._config = config
        self._secrets = _secrets(config, environ)
        self._tokens = read_tokens(config, environ)
        self._certificates = read_client_certificates(config)
        self._schedule, self._rules = Schedule(config.schedule), make_rules(config)
        function = load_function(config)
        self.notices = Notices()
        self._files: Files = Files(config, now, self.notices, previous._files if previous else None)
        self._pricers: dict[str, Pricer] = {}
        for source in config.inventory:
            last_good = previous._last_good(source.source) if previous else None
            self._pricers[source.source] = Pricer(config, source, function, self.notices, last_good)
        self._market = Market({}, {})
        self.setup = self._make_setup()

    def any_due(self, now: int) -> bool:
        return self._files.any_due(now)

    def pick_up(self, now: int) -> bool:
        """Reads the files that have changed. Returns whether `setup` is new."""
        if changed := self._files.poll(now):
            self.setup = self._make_setup()
        return changed

    def tables(self) -> list[Sequence[object]]:
        """The long lists that a load may leave to be freed."""
        priced = [it.last_good for it in self._pricers.values() if it.last_good]
        return [*self._files.tables(), *(each for it in priced for each in (it.symbols, it.prices))]

    def _last_good(self, source: str) -> PricedRows:
        pricer = self._pricers.get(source)
        return pricer.last_good if pricer and pricer.last_good else PricedRows()

    def _make_setup(self) -> Setup:
        inventories = [file.reading.rows for _, file in self._files.sources]
        securities = [file.reading.rows for _, file in self._files.securities]
        lists = list(self._lists_in_force())
        # Only other files need the inventory's names.
        stocked = inventories if securities or lists else ()
        names = Names({canonical_symbol(it.symbol) for rows in stocked for it in rows}, securities)
        market = Market(find_share_prices(securities, names), merge_lists(lists, names))
        if market != self._market:
            self._market = market
        for source, file in self._files.sources:
            self._pricers[source.source].update(file.reading, self._market)
        return Setup(
            config=self._config,
            schedule=self._schedule,
            rules=self._rules,
            stocks={name: pricer.stock for name, pricer in self._pricers.items()},
            summaries={name: pricer.summary for name, pricer in self._pricers.items()},
            list_summaries=self._files.list_summaries(),
            directory=make_directory(inventories, securities, names),
            lists=make_lists(market, self._files.threshold_fresh_until()),
            sessions={session.comp_id.encode(): session for session in self._config.sessions},
            secrets=self._secrets,
            certificates=self._certificates,
            tokens=self._tokens,
        )

    def _lists_in_force(self) -> Iterator[tuple[str, Sequence[str]]]:
        """A stale list can no longer make a name easy, but it still bars one."""
        for kind, _, file in self._files.lists:
            if kind != EASY_TO_BORROW or file not in self._files.stale:
                yield kind, file.reading.rows
        for source, inventory in self._files.sources:
            if source.quantity_per_symbol and inventory not in self._files.stale:
                yield EASY_TO_BORROW, [row.symbol for row in inventory.reading.rows]


def _secrets(config: Config, environ: Mapping[str, str]) -> dict[bytes, Secret]:
    passwords = read_passwords(config, environ)
    return {
        user.name.encode(): Secret(
            user.password_hash or passwords[user.name], hashed=user.password_hash is not None
        )
        for user in config.users
    }
