"""Keeps one source's stock in step with its file and the market."""

from locates._core import Stock, canonical_symbol
from locates.config import Config, InventoryConfig
from locates.feeds import InventoryRow
from locates.rules import (
    Market,
    PricedRows,
    PricingError,
    PricingFunction,
    call_function,
    fresh_until,
    make_stock,
    standard_prices,
)
from locates.server.notices import Notices
from locates.server.watching import Reading
from locates.session import SourceSummary


class Pricer:
    stock: Stock
    summary: SourceSummary

    def __init__(
        self,
        config: Config,
        source: InventoryConfig,
        function: PricingFunction | None,
        notices: Notices,
        last_good: PricedRows | None,
    ) -> None:
        """`last_good` stands in if the function fails. At start there is none."""
        self._config, self._source, self._function = config, source, function
        self._notices, self.last_good = notices, last_good
        self._reading: Reading[InventoryRow] | None = None
        self._market: Market | None = None
        self._priced = PricedRows()

    def update(self, reading: Reading[InventoryRow], market: Market) -> None:
        """Keeps the very same stock if nothing in it would differ, which spares the core a pass."""
        same_file = reading is self._reading
        if same_file and market is self._market:
            return
        rows = reading.rows
        symbols = self._priced.symbols if same_file else [canonical_symbol(r.symbol) for r in rows]
        priced = self._price(PricedRows(rows, symbols), market)
        if not same_file or priced.prices != self._priced.prices:
            self.stock = make_stock(self._source, priced, reading.stamped_at_ns, reading.sha256)
            unpriced = sum(price is None for price in priced.prices)
            stamped_at = reading.stamped_at_ns / 1e9
            until = fresh_until(self._source, reading.stamped_at_ns)
            self.summary = SourceSummary(len(rows), reading.skipped, unpriced, stamped_at, until)
            if unpriced:
                self._warn_unpriced(unpriced)
        self._reading, self._market, self._priced = reading, market, priced

    def _price(self, unpriced: PricedRows, market: Market) -> PricedRows:
        rows, symbols, name = unpriced.rows, unpriced.symbols, self._source.source
        prices = standard_prices(rows, symbols, self._config.pricing, market)
        try:
            if self._function:
                prices = call_function(self._function, name, rows, symbols, prices, market)
        except PricingError as error:
            if self.last_good is None:
                raise self._config.origin.error(("pricing", "function"), str(error)) from None
            detail = "the previous prices stay, and rows that had none are not offered"
            self._notices.failure("pricing_failed", source=name, reason=str(error), detail=detail)
            return PricedRows(rows, symbols, self.last_good.carry_over(rows, symbols))
        self.last_good = PricedRows(rows, symbols, prices)
        return self.last_good

    def _warn_unpriced(self, rows: int) -> None:
        remedy = "set pricing.default_price, or they are not offered"
        if self._function:
            remedy = "pricing.function gave them no price, so they are not offered"
        self._notices.warning(
            "inventory_unpriced", source=self._source.source, rows=rows, remedy=remedy
        )
