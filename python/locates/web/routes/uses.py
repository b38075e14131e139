"""What an account has located, and its short sales and covers against that."""

from fastapi import HTTPException
from pydantic import BaseModel, Field

from locates._core import canonical_symbol
from locates.config import TokenConfig
from locates.days import day_date
from locates.web.access import AnyToken, TraderToken, check_account
from locates.web.backend import Backend, Served
from locates.web.fields import Command, IdempotencyKey, Name, Offset, PageSize, Quantity
from locates.web.guard import api_router

router = api_router("use of locates")


class Balance(BaseModel):
    symbol: str
    held: int = Field(description="In open offers")
    located: int
    sold: int
    covered: int
    offered_back: int = Field(description="In resting sell-backs")
    sold_back: int = Field(description="Bought from this account by others")
    usable: int = Field(description="What may still be sold short")


class BalancePage(BaseModel):
    account: str
    balances: list[Balance]
    next_start: int | None


class Trade(Command):
    symbol: Name
    quantity: Quantity


class Use(BaseModel):
    account: str
    symbol: str
    quantity: int


class ShortSale(Use):
    approved: bool = Field(description="If false, the sale has no locate and must not be made")
    reason: str | None


class Cover(Use):
    restored: int = Field(description="Shares usable again: none unless easy to borrow")


@router.get("/accounts/{account:path}/balances")
async def get_balances(
    token: AnyToken,
    backend: Served,
    account: Name,
    symbol: Name | None = None,
    start: Offset = 0,
    limit: PageSize = 1000,
) -> BalancePage:
    check_account(token, account)
    views, more = backend.desk.balances(account, symbol=symbol, start=start, limit=limit)
    return BalancePage(account=account, balances=[Balance(**it) for it in views], next_start=more)


@router.post("/accounts/{account:path}/short-sales")
async def record_short_sale(
    token: TraderToken, backend: Served, key: IdempotencyKey, account: Name, body: Trade
) -> ShortSale:
    """Uses up located shares: all that are asked for, or none."""
    today = backend.acceptor.setup.schedule.date_at(backend.begin())
    # The book keeps Friday's locates until Monday.
    if today > day_date(backend.engine.day):
        raise HTTPException(503, "the trading day is over, and its locates with it")
    symbol, sold = _record(backend, token, key, account, body, cover=False)
    return ShortSale(
        account=account,
        symbol=symbol,
        quantity=body.quantity,
        approved=sold > 0,
        reason=None if sold else "not_enough_located",
    )


@router.post("/accounts/{account:path}/covers")
async def record_cover(
    token: TraderToken, backend: Served, key: IdempotencyKey, account: Name, body: Trade
) -> Cover:
    symbol, restored = _record(backend, token, key, account, body, cover=True)
    return Cover(account=account, symbol=symbol, quantity=body.quantity, restored=restored)


def _record(
    backend: Backend, token: TokenConfig, key: str, account: str, trade: Trade, *, cover: bool
) -> tuple[str, int]:
    check_account(token, account)
    symbol = canonical_symbol(backend.symbol_of(trade.symbol, backend.begin()))
    return symbol, backend.desk.record_use(
        who=token.name, key=key, cover=cover, account=account, symbol=symbol, shares=trade.quantity
    )
