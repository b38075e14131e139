"""A row per FIX 4.4 order. A sell-back's is the client's statement that the shares were unused."""

from collections.abc import Iterator

import msgspec

from locates._core import Archive
from locates.feeds import format_micros
from locates.reports.output import format_time


class OrderRow(msgspec.Struct):
    order_id: str
    placed_at: str
    session: str
    user: str
    account: str
    client_order_id: str
    symbol: str
    side: str
    time_in_force: str
    limit: str | None
    quantity: int
    filled: int
    leaves: int
    average_price: str | None
    status: str
    reason: str


def read_orders(archive: Archive, day: int, _now: int) -> Iterator[OrderRow]:
    for orders in iter(archive.orders(day).read_on, None):
        for order in orders:
            limit, average = order["limit_micros"], order["average_price_micros"]
            yield OrderRow(
                order_id=str(order["order_id"]),
                placed_at=format_time(order["placed_at"]),
                session=order["session"],
                user=order["user"],
                account=order["account"],
                client_order_id=order["client_order_id"],
                symbol=order["symbol"],
                side=order["side"],
                time_in_force=order["time_in_force"],
                limit=None if limit is None else format_micros(limit),
                quantity=order["quantity"],
                filled=order["filled"],
                leaves=order["leaves"],
                average_price=format_micros(average) if order["filled"] else None,
                status=order["status"],
                reason=order["reason"],
            )
