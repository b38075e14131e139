"""Availability, and a locate's life: request, then accept or decline."""

from typing import TYPE_CHECKING, Annotated, Literal

from fastapi import HTTPException, Query
from pydantic import BaseModel, Field

from locates._core import canonical_symbol
from locates.config import TokenConfig
from locates.feeds import format_micros
from locates.web.access import (
    AnyToken,
    DeskToken,
    TraderToken,
    accounts_to_list,
    check_account,
    sees,
)
from locates.web.backend import Backend, Served
from locates.web.fields import (
    MAX_SHARES,
    Command,
    IdempotencyKey,
    Name,
    PageSize,
    Price,
    Quantity,
    Reason,
    Time,
    iso_time,
)
from locates.web.guard import api_router

if TYPE_CHECKING:
    from locates._core import LocateView

router = api_router("locates")

_MAX_ID_DIGITS = 19
DeskReason = Annotated[Reason | None, Field(description="Required with a desk token")]


class Availability(BaseModel):
    symbol: str
    available: int = Field(description="Shares free to lend, before the account's limits")
    offered: int = Field(description="What a request for the quantity would be offered now")
    price: Price | None
    reason: str | None = Field(description="Why nothing would be offered")


class Draw(BaseModel):
    source: str
    shares: int
    price: Price


class Locate(BaseModel):
    locate_id: str
    order_id: str | None = Field(description="The FIX 4.4 order that it fills")
    requested_at: Time
    expires_at: Time | None = Field(description="The deadline, while it is offered")
    ended_at: Time | None = Field(description="When it stopped being offered, or was refused")
    session: str
    account: str
    symbol: str
    request_id: str
    requested: int
    offered: int
    located: int = Field(description="The shares on offer or accepted; otherwise 0")
    price: Price
    status: str = Field(description="offered, accepted, declined, expired or refused")
    reason: str | None = Field(description="Why it was refused or expired, for programs")
    text: str | None = Field(description="The same, in words")
    draws: list[Draw] = Field(description="The offer's lots. Empty for a client.")


class LocatePage(BaseModel):
    locates: list[Locate]
    next_before: str | None = Field(description="Null on the last page. Others can be short.")


class Wanted(Command):
    account: Name
    symbol: Name
    quantity: Quantity
    trader: Name | None = None


class LocateRequest(Wanted):
    reason: DeskReason = None


class ManualLocate(Wanted):
    reason: Reason


class Decline(Command):
    reason: DeskReason = None


class Accept(Decline):
    quantity: Quantity | None = Field(None, description="Fewer than offered frees the rest")


@router.get("/availability")
async def get_availability(
    token: AnyToken,
    backend: Served,
    symbol: Name,
    account: Annotated[Name | None, Query(description="Optional if the token has one")] = None,
    quantity: Annotated[int, Query(ge=1, le=MAX_SHARES)] = 100,
) -> Availability:
    """Holds nothing."""
    if account is None:
        if len(token.accounts) != 1:
            raise HTTPException(422, "account: needed, since prices and limits depend on it")
        account = token.accounts[0]
    check_account(token, account)
    now = backend.begin()
    security = backend.desk.security(symbol, now)
    if security is None:
        symbol, reason = canonical_symbol(symbol), "unknown_security"
        return Availability(symbol=symbol, available=0, offered=0, price=None, reason=reason)
    offered, price, reason = backend.desk.price(account, symbol, quantity, now)
    barred = security["halted"] or "restricted" in security["marks"]
    # An account cannot buy its own sell-backs.
    own = sum(lot["shares"]["available"] for lot in security["lots"] if lot["seller"] == account)
    return Availability(
        symbol=security["symbol"],
        available=0 if barred else security["shares"]["available"] - own,
        offered=offered,
        price=format_micros(price) if offered else None,
        reason=reason or None,
    )


@router.post("/locates")
async def request_locate(
    token: TraderToken, backend: Served, key: IdempotencyKey, body: LocateRequest
) -> Locate:
    """Answers with an offer, which holds its shares, or with a refused locate."""
    _check_reason(token, body.reason)
    locate_id, is_new = _request(backend, token, key, body)
    if is_new:
        _note(backend, token, "request", body.reason, locate_id)
    return _show(_find(backend, token, locate_id), token)


@router.post("/manual-locates")
async def grant_locate(
    token: DeskToken, backend: Served, key: IdempotencyKey, body: ManualLocate
) -> Locate:
    """Requests, and at once accepts what is offered."""
    # Its own keys, so that it is never taken for a repeat of a plain request.
    locate_id, is_new = _request(backend, token, f"manual:{key}", body)
    if is_new:
        backend.desk.answer(locate_id, who=token.name, accept=True)
        _note(backend, token, "manual_locate", body.reason, locate_id)
    return _show(_find(backend, token, locate_id), token)


@router.post("/locates/{locate_id}/accept")
async def accept_locate(
    token: TraderToken, backend: Served, locate_id: str, body: Accept | None = None
) -> Locate:
    """Changes only an open offer, so it can be repeated. `status` says whether it was in time."""
    body = body or Accept(quantity=None)
    backend.begin_trading()
    return _answer(backend, token, locate_id, "accept", body.quantity, body.reason)


@router.post("/locates/{locate_id}/decline")
async def decline_locate(
    token: TraderToken, backend: Served, locate_id: str, body: Decline | None = None
) -> Locate:
    """Changes only an open offer, so it can be repeated."""
    backend.begin()
    return _answer(backend, token, locate_id, "decline", None, body.reason if body else None)


@router.get("/locates/{locate_id}")
async def get_locate(token: AnyToken, backend: Served, locate_id: str) -> Locate:
    return _show(_find(backend, token, _number(locate_id)), token)


@router.get("/locates")
async def list_locates(
    token: AnyToken,
    backend: Served,
    account: Name | None = None,
    symbol: Name | None = None,
    status: Literal["offered", "accepted", "declined", "expired", "refused"] | None = None,
    before: Annotated[str | None, Query(pattern=f"^[0-9]{{1,{_MAX_ID_DIGITS}}}$")] = None,
    limit: PageSize = 100,
) -> LocatePage:
    """Today's, newest first."""
    views, more = backend.desk.locates(
        accounts=accounts_to_list(token, account),
        symbol=symbol and backend.symbol_of(symbol, backend.begin()),
        status=status,
        before=int(before) if before else None,
        limit=limit,
    )
    locates = [_show(view, token) for view in views]
    return LocatePage(locates=locates, next_before=None if more is None else str(more))


def _request(backend: Backend, token: TokenConfig, key: str, wanted: Wanted) -> tuple[int, bool]:
    check_account(token, wanted.account)
    now = backend.begin_trading()
    return backend.desk.request(
        who=token.name,
        key=key,
        account=wanted.account,
        symbol=backend.symbol_of(wanted.symbol, now),
        shares=wanted.quantity,
        trader=wanted.trader or "",
    )


def _answer(
    backend: Backend,
    token: TokenConfig,
    written_id: str,
    action: Literal["accept", "decline"],
    shares: int | None,
    reason: str | None,
) -> Locate:
    _check_reason(token, reason)
    locate_id = _number(written_id)
    was_open = _find(backend, token, locate_id)["status"] == "offered"
    backend.desk.answer(locate_id, who=token.name, accept=action == "accept", shares=shares)
    view = _find(backend, token, locate_id)
    if was_open and view["status"] != "expired":
        _note(backend, token, action, reason, locate_id)
    return _show(view, token)


def _check_reason(token: TokenConfig, reason: str | None) -> None:
    if token.rights == "desk" and reason is None:
        raise HTTPException(422, "reason: needed, since this is a manual action by the desk")


def _note(
    backend: Backend, token: TokenConfig, action: str, reason: str | None, locate_id: int
) -> None:
    if token.rights == "desk" and reason:
        view = _find(backend, token, locate_id)
        wanted = f"{view['requested']} {view['symbol']} for {view['account']}"
        outcome = f"{view['status']}, {view['located']} shares"
        backend.note(action, token, reason, f"locate {locate_id}: {wanted}: {outcome}")


def _number(text: str) -> int:
    """0, which no locate has, for what is not an ID."""
    return int(text) if text.isascii() and text.isdigit() and len(text) <= _MAX_ID_DIGITS else 0


def _find(backend: Backend, token: TokenConfig, locate_id: int) -> "LocateView":
    view = backend.desk.locate(locate_id)
    if view is None or not sees(token, view["account"]):
        raise HTTPException(404, "no such locate today")
    return view


def _show(view: "LocateView", token: TokenConfig) -> Locate:
    is_open, ends_at = view["status"] == "offered", max(view["ends_at"], view["requested_at"])
    # The lots' prices would give away the markup, as their names would the lenders.
    draws = [] if token.rights == "client" else view["draws"]
    return Locate(
        locate_id=str(view["locate_id"]),
        order_id=None if view["order_id"] is None else str(view["order_id"]),
        requested_at=iso_time(view["requested_at"]),
        expires_at=iso_time(ends_at) if is_open else None,
        ended_at=None if is_open else iso_time(ends_at),
        session=view["session"],
        account=view["account"],
        symbol=view["symbol"],
        request_id=view["request_id"],
        requested=view["requested"],
        offered=view["offered"],
        located=view["located"],
        price=format_micros(view["price_micros"]),
        status=view["status"],
        reason=view["reason"] or None,
        text=view["text"] or None,
        draws=[
            Draw(source=source, shares=shares, price=format_micros(price))
            for source, shares, price in draws
        ],
    )
