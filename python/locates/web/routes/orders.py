"""The day's FIX 4.4 orders. Only their own sessions can change them."""

from typing import TYPE_CHECKING, Annotated

from fastapi import Query
from pydantic import BaseModel, Field

from locates.feeds import format_micros
from locates.web.access import AnyToken, accounts_to_list
from locates.web.backend import Served
from locates.web.fields import Name, PageSize, Price, Time, iso_time
from locates.web.guard import api_router

if TYPE_CHECKING:
    from locates._core import OrderView

router = api_router("orders")


class Order(BaseModel):
    order_id: str
    placed_at: Time
    session: str
    account: str
    client_order_id: str = Field(description="Its latest ClOrdID (11)")
    symbol: str
    side: str = Field(description="buy or sell_back")
    time_in_force: str = Field(description="resting, immediate_or_cancel or fill_or_kill")
    limit: Price | None = Field(description="Null at market. A buy's includes the markup.")
    quantity: int
    filled: int
    leaves: int = Field(description="The shares that still rest")
    average_price: Price | None = Field(description="Null until there is a fill")
    status: str = Field(description="open, filled or cancelled")
    reason: str | None = Field(description="Why it was cancelled")


class OrderPage(BaseModel):
    orders: list[Order]
    next_before: str | None = Field(description="Null on the last page. Others can be short.")


@router.get("/orders")
async def list_orders(
    token: AnyToken,
    backend: Served,
    account: Name | None = None,
    symbol: Name | None = None,
    resting: Annotated[bool, Query(description="Only those that are open")] = False,
    before: Annotated[
        str | None, Query(pattern="^[0-9]{1,9}$", description="A page's `next_before`; not an ID")
    ] = None,
    limit: PageSize = 100,
) -> OrderPage:
    """Today's, newest first."""
    views, more = backend.desk.orders(
        accounts=accounts_to_list(token, account),
        symbol=symbol,
        open_only=resting,
        before=int(before) if before else None,
        limit=limit,
    )
    orders = [_show(view) for view in views]
    return OrderPage(orders=orders, next_before=None if more is None else str(more))


def _show(view: "OrderView") -> Order:
    limit = view["limit_micros"]
    return Order(
        order_id=str(view["order_id"]),
        placed_at=iso_time(view["placed_at"]),
        session=view["session"],
        account=view["account"],
        client_order_id=view["client_order_id"],
        symbol=view["symbol"],
        side=view["side"],
        time_in_force=view["time_in_force"],
        limit=None if limit is None else format_micros(limit),
        quantity=view["quantity"],
        filled=view["filled"],
        leaves=view["leaves"],
        average_price=format_micros(view["average_price_micros"]) if view["filled"] else None,
        status=view["status"],
        reason=view["reason"] or None,
    )
