"""Starts, runs, reloads and stops the server."""

import asyncio
import gc
import os
import ssl
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Self

from locates._core import Engine
from locates.config import Config, InventoryConfig, load_config
from locates.errors import UserError
from locates.journals import check_only_one_journal, journal_name
from locates.logs import log
from locates.server.background import freeing_gradually, in_background
from locates.server.clock import SystemClock
from locates.server.listener import address_of, bind
from locates.server.loading import Loader
from locates.server.passwords import Passwords
from locates.server.readers import read_source
from locates.server.standby import turn_clients_away
from locates.server.term import Term, run_until_exit
from locates.server.tls import make_context, read_expiries, warn_if_unencrypted
from locates.session import Setup, Troubles
from locates.web import Backend, LoopLag, Preview, Standing, preview, serve_http

if TYPE_CHECKING:
    from locates.server.election import Election

_POLL_SECONDS = 1.0
_FIXED_KEYS: dict[tuple[str, ...], Callable[[Config], object]] = {
    ("data_dir",): lambda config: config.data_dir,
    ("fix", "listen"): lambda config: config.fix.listen,
    ("http", "listen"): lambda config: config.http.listen,
    ("journal", "url"): lambda config: config.journal.url,
    ("journal", "lease_seconds"): lambda config: config.journal.lease_seconds,
}


def _load(config: Config, previous: Loader | None = None) -> tuple[Loader, ssl.SSLContext | None]:
    loader = Loader(config, os.environ, SystemClock().wall_millis(), previous)
    return loader, make_context(config, loader.setup.certificates.values())


def _open_files(config: Config) -> Engine:
    engine = Engine(config.data_dir)
    # Before anything else can fail, since the next start will find nothing to trim.
    if trimmed := engine.trimmed:
        fields = dict(zip(("file", "offset", "bytes", "kept_in"), trimmed, strict=True))
        detail = "the last batch is incomplete, and nothing shows that it was ever synced"
        log.warning("journal_trimmed", **fields, detail=detail)
    return engine


class Service:
    def __init__(self, config_file: Path, stack: AsyncExitStack) -> None:
        config = load_config(config_file)
        self._loader, self._tls = _load(config)
        self._http_tls = make_context(config, (), "http")
        self.expiries = read_expiries(config)
        self._journal_name = journal_name(config)
        check_only_one_journal(config)
        self._file_engine = None if config.journal.url else _open_files(config)
        if self._file_engine:
            stack.callback(self._file_engine.close)
        self._fix_socket = stack.enter_context(bind(config, "fix", config.fix.listen))
        self._http_socket = stack.enter_context(bind(config, "http", config.http.listen))
        self.fix_address = address_of(self._fix_socket)
        self.http_address = address_of(self._http_socket)

        self.troubles, self.standing = Troubles(), Standing()
        self.backend: Backend | None = None
        """None unless this server leads."""
        self._term: Term | None = None
        self._passwords = Passwords()
        stack.callback(self._passwords.close)
        self._reloading = asyncio.Lock()

    @classmethod
    @asynccontextmanager
    async def running(cls, config_file: Path) -> AsyncIterator[Self]:
        """Serves for the length of the block, then logs clients out and closes the journal."""
        async with AsyncExitStack() as stack:
            service = cls(config_file, stack)
            await service._start(stack)
            yield service
            if term := service._term:
                await term.log_clients_out()
            await stack.aclose()
            if term:
                term.note_clean_stop()

    @property
    def setup(self) -> Setup:
        return self._term.acceptor.setup if self._term else self._loader.setup

    @property
    def failure(self) -> str | None:
        """What only a restart can mend."""
        return self._file_engine.failure if self._file_engine else self.standing.failure

    async def reload(self) -> str | None:
        """Reads the configuration and its files again. A mistake in any changes nothing.

        Returns the mistake, or None once the change is applied and durable.
        """
        async with self._reloading:
            old = self.setup.config
            try:
                config = await in_background(lambda: load_config(old.path))
                for key, read in _FIXED_KEYS.items():
                    if read(config) != read(old):
                        raise config.origin.error(key, "changing this needs a restart")
                loader, tls = await in_background(lambda: _load(config, self._loader))
                http_tls = await asyncio.to_thread(make_context, config, (), "http")
                expiries = await asyncio.to_thread(read_expiries, config)
            except UserError as error:
                self.troubles.load_failures["reload_failed"] += 1
                log.error("reload_failed", reason=str(error))
                return str(error)
            async with freeing_gradually(self._loader.tables()):
                self._loader, self._tls, self._http_tls = loader, tls, http_tls
                self.expiries = expiries
                if term := self._term:
                    term.listener.tls = tls
                    term.acceptor.reload(loader.setup)
                    await term.applied()
            if term and (failure := term.engine.failure):
                log.error("reload_failed", reason=failure)
                return failure
            self._announce()
            log.info("reloaded")
            return None

    async def preview(self, source: InventoryConfig, draft: Path) -> Preview:
        """What the draft would change as the source's file. Raises UserError if it is bad."""
        async with self._reloading:
            config = self.setup.config
            return await in_background(
                lambda: preview(lambda entry: read_source(config, entry), source, draft)
            )

    async def _watch_files(self) -> None:
        while not self.failure:
            await asyncio.sleep(_POLL_SECONDS)
            async with self._reloading:
                try:
                    await self._pick_up_files()
                except Exception:
                    # One file that trips a fault must not end the watch on all of them.
                    self.troubles.load_failures["pick_up_failed"] += 1
                    log.exception("pick_up_failed")

    async def _pick_up_files(self) -> None:
        loader, now = self._loader, SystemClock().wall_millis()
        if not await asyncio.to_thread(loader.any_due, now):
            return
        async with freeing_gradually(loader.tables()):
            if await in_background(lambda: loader.pick_up(now)) and (term := self._term):
                term.acceptor.refresh(loader.setup)
                await term.applied()
        loader.notices.publish(self.troubles.load_failures)

    def _announce(self) -> None:
        self._loader.notices.publish(self.troubles.load_failures)
        warn_if_unencrypted(self.setup.config)

    async def _start(self, stack: AsyncExitStack) -> None:
        if self._file_engine:
            term = self._begin_term(self._file_engine)
            stack.push_async_callback(term.end, Engine.close)
            self._announce()
            await term.start(self._fix_socket)
            if self.failure:
                raise UserError(self.failure)
        else:
            await self._join_election(stack)
        loop_lag = LoopLag()
        run_until_exit(stack, loop_lag.watch())
        http = serve_http(self._http_socket, self, lambda: self._http_tls, loop_lag)
        await stack.enter_async_context(http)
        run_until_exit(stack, self._watch_files())
        # What exists by now lives for ever, and would only lengthen each full collection.
        gc.freeze()
        addresses = {"fix": str(self.fix_address), "http": str(self.http_address)}
        log.info("serving", **addresses, role="leader" if self._term else "standby")

    def _begin_term(self, engine: Engine) -> Term:
        if not engine.day:
            log.warning("journal_created", journal=self._journal_name)
        self._term = Term(engine, self._loader.setup, self.troubles, self._passwords, self._tls)
        self.backend = Backend(self, self._term.acceptor)
        return self._term

    async def _join_election(self, stack: AsyncExitStack) -> None:
        # The driver is an extra.
        from locates.server.election import Election

        def count_rows() -> int:
            return sum(summary.rows for summary in self.setup.summaries.values())

        election = Election(self.setup.config, self.standing, count_rows)
        stack.callback(election.close)
        stack.push_async_callback(self._end_term, election)
        if engine := await election.start():
            self._take_over(engine)
        self._announce()
        run_until_exit(stack, self._lead_and_follow(election))

    def _take_over(self, engine: Engine) -> None:
        self._begin_term(engine)
        self.standing.takeovers += 1
        log.info("leading", epoch=self.standing.epoch)

    async def _lead_and_follow(self, election: "Election") -> None:
        try:
            while self._term or await self._follow(election):
                await self._lead(election)
                # The old day's memory is in cycles, some of them frozen.
                gc.unfreeze()
                gc.collect()
                gc.freeze()
        except Exception as error:
            # Otherwise it would pass for a standby that could take over.
            self.standing.failure = f"the election failed: {type(error).__name__}"
            log.exception("journal_failed", reason=self.standing.failure)
            await self._end_term(election)
        await turn_clients_away(self._fix_socket, self.troubles)

    async def _follow(self, election: "Election") -> bool:
        """Returns whether it now leads. If not, it never can."""
        async with AsyncExitStack() as stack:
            run_until_exit(stack, turn_clients_away(self._fix_socket, self.troubles))
            engine = await election.win()
        if engine:
            self._take_over(engine)
        return engine is not None

    async def _lead(self, election: "Election") -> None:
        if not (term := self._term):
            return
        await asyncio.gather(term.start(self._fix_socket), election.keep_lease(term.engine))
        self.standing.step_downs += 1
        log.error("stepped_down", epoch=self.standing.epoch, reason=term.engine.failure)
        await self._end_term(election)

    async def _end_term(self, election: "Election") -> None:
        if term := self._term:
            self._term = self.backend = None
            await term.end(election.resign)
