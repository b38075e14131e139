"""The running server, as a route sees it."""

import asyncio
from pathlib import Path
from typing import Annotated, Protocol

from fastapi import Depends, HTTPException, Request

from locates._core import Desk
from locates.config import InventoryConfig, TokenConfig
from locates.logs import log
from locates.session import Acceptor, Setup, Troubles
from locates.web.changes import Preview
from locates.web.standing import Standing

_POLL_SECONDS = 0.001


class Host(Protocol):
    """The service, which alone reads the configured files."""

    troubles: Troubles
    standing: Standing
    backend: "Backend | None"
    """None unless this server leads."""
    expiries: dict[tuple[str, str, str], float]
    """When each certificate in use expires, by use, session and file name."""

    @property
    def setup(self) -> Setup: ...

    @property
    def failure(self) -> str | None:
        """What only a restart can mend."""

    async def reload(self) -> str | None:
        """Returns why it failed, or None once it is applied and durable."""

    async def preview(self, source: InventoryConfig, draft: Path) -> Preview: ...


class Backend:
    def __init__(self, host: Host, acceptor: Acceptor) -> None:
        self.host, self.acceptor, self.engine = host, acceptor, acceptor.engine
        self.desk = Desk(self.engine)
        self.uploading = asyncio.Lock()
        """One replacement at a time, so that undoing one cannot undo another."""

    def begin(self) -> int:
        """Sets the engine's time and returns it. Nothing may be awaited before the work."""
        self._check_journal()
        now = self.acceptor.clock.wall_millis()
        self.engine.set_time(now)
        return now

    def begin_trading(self) -> int:
        now = self.begin()
        if closed := self.acceptor.why_closed(now):
            raise HTTPException(503, closed.detail)
        return now

    def note(self, action: str, token: TokenConfig, why: str, detail: str) -> None:
        self.desk.note(action, who=token.name, why=why, detail=detail)
        log.info("manual_action", action=action, who=token.name, detail=detail)

    async def settle(self) -> None:
        """Returns once all that has happened so far is durable."""
        ticket = self.engine.commit()
        # Polled, so that the FIX replies' path has nobody to wake.
        while self.engine.durable < ticket and not self.engine.failure:
            await asyncio.sleep(_POLL_SECONDS)
        self._check_journal()

    def symbol_of(self, name: str, now: int) -> str:
        """Commands take only symbols, and a caller may give a CUSIP, SEDOL or ISIN."""
        security = self.desk.security(name, now)
        return security["symbol"] if security else name

    def source(self, name: str) -> InventoryConfig:
        for source in self.acceptor.setup.config.inventory:
            if source.source == name:
                return source
        raise HTTPException(404, "no such source")

    def _check_journal(self) -> None:
        # The cause has paths in it, which are for the log.
        if self.engine.failure:
            raise HTTPException(503, "the journal has failed")


async def backend_of(request: Request) -> Backend:
    """The same for the whole of a request, so that it waits for the engine that served it."""
    backend: Backend | None = request.scope.setdefault("locates", request.app.state.host.backend)
    if backend is None:
        raise HTTPException(503, "this server is a standby: ask the leader")
    return backend


Served = Annotated[Backend, Depends(backend_of)]
