"""A row per locate, refusals too, with what it rested on."""

from collections.abc import Iterator

import msgspec

from locates._core import Archive
from locates.feeds import format_micros
from locates.reports.output import format_time


class Basis(msgspec.Struct, omit_defaults=True):
    """Shares that a locate rests on, and the lender's file that gave them."""

    source: str
    shares: int
    price: str
    file: str
    file_time: str
    file_sha256: str
    adjusted: int = 0
    """The shares that the desk had added to the file's, or taken from them."""
    sold_back_by: str | None = None
    """The account that these shares were bought from."""


class LocateRow(msgspec.Struct):
    locate_id: str
    requested_at: str
    ended_at: str | None
    session: str
    user: str
    trader: str
    account: str
    request_id: str
    symbol: str
    requested: int
    offered: int
    located: int
    price: str
    status: str
    reason: str
    lists: str
    basis: list[Basis]
    order_id: str | None


def read_locates(archive: Archive, day: int, now: int) -> Iterator[LocateRow]:
    report = archive.report(day, now)
    while (rows := report.read_on()) is not None:
        for row in rows:
            yield LocateRow(
                locate_id=str(row["locate_id"]),
                requested_at=format_time(row["requested_at"]),
                ended_at=None if row["status"] == "offered" else format_time(row["ends_at"]),
                session=row["session"],
                user=row["user"],
                trader=row["trader"],
                account=row["account"],
                request_id=row["request_id"],
                symbol=row["symbol"],
                requested=row["requested"],
                offered=row["offered"],
                located=row["located"],
                price=format_micros(row["price_micros"]),
                status=row["status"],
                reason=row["reason"],
                lists=" ".join(row["marks"]),
                basis=[_basis(*draw) for draw in row["basis"]],
                order_id=str(row["order_id"]) if row["order_id"] else None,
            )


def _basis(
    source: str,
    shares: int,
    price: int,
    file: str,
    stamp_ns: int,
    sha256: bytes,
    adjusted: int,
    seller: str | None,
) -> Basis:
    file_time = format_time(stamp_ns // 1_000_000)
    return Basis(
        source, shares, format_micros(price), file, file_time, sha256.hex(), adjusted, seller
    )
