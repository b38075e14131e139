"""A spell as the server that answers clients: from an engine's start to its failure or close."""

import asyncio
import socket
import ssl
from collections.abc import Callable, Coroutine
from contextlib import AsyncExitStack, closing, nullcontext, suppress
from typing import Any

from locates._core import Engine, OldDay
from locates.journals import open_table
from locates.server.clock import SystemClock
from locates.server.heartbeats import EarlyHeartbeats
from locates.server.listener import Listener
from locates.server.passwords import Passwords
from locates.server.retention import remove_old_days
from locates.session import Acceptor, Setup, Troubles

_TICK_SECONDS = 0.05
_SHUTDOWN_SECONDS = 5.0


class Term:
    def __init__(
        self,
        engine: Engine,
        setup: Setup,
        troubles: Troubles,
        passwords: Passwords,
        tls: ssl.SSLContext | None,
    ) -> None:
        self.engine, self._loop = engine, asyncio.get_running_loop()
        self._stack = AsyncExitStack()
        self._retention_due = asyncio.Event()
        self._retention_due.set()
        self.acceptor = Acceptor(engine, setup, SystemClock(), self._on_new_day, troubles)
        self.listener = Listener(self.acceptor, passwords, tls)
        # Their note is a local file, which a server that takes over would not have.
        self._heartbeats = None
        if not setup.config.journal.url:
            self._heartbeats = EarlyHeartbeats(self.acceptor, setup.config.data_dir)
            self._heartbeats.skip_used_numbers()

    async def start(self, fix_socket: socket.socket) -> None:
        """Serves once all that the start changed is durable, unless the engine fails first."""
        wakeups = self.engine.start_writer()
        self._loop.add_reader(wakeups, self._on_synced)
        self._stack.callback(self._loop.remove_reader, wakeups)
        await self._journal_caught_up()
        if self.engine.failure:
            return
        if self._heartbeats:
            self._heartbeats.begin()
            run_until_exit(self._stack, self._heartbeats.run())
        for work in (self._tick(), self._apply_retention(), self.listener.run(fix_socket)):
            run_until_exit(self._stack, work)

    async def applied(self) -> None:
        """Waits until new files are in the book, and that is durable."""
        while self.acceptor.restocking and not self.engine.failure:
            await asyncio.sleep(0.002)
        await self._journal_caught_up()

    async def log_clients_out(self) -> None:
        self.acceptor.stop()
        with suppress(TimeoutError):
            async with asyncio.timeout(_SHUTDOWN_SECONDS):
                while self.acceptor.live:
                    await asyncio.sleep(0.01)
        self._drop_clients()

    async def end(self, close: Callable[[Engine], object]) -> None:
        await self._stack.aclose()
        self._drop_clients()
        close(self.engine)

    def note_clean_stop(self) -> None:
        if self._heartbeats:
            self._heartbeats.end()

    def _drop_clients(self) -> None:
        for session in list(self.acceptor.sessions):
            session.close("the journal failed" if self.engine.failure else "the server stopped")

    def _on_synced(self) -> None:
        self.engine.clear_wakeups()
        self.acceptor.release()

    def _on_new_day(self, old: OldDay) -> None:
        self._loop.run_in_executor(None, old.free)
        self._retention_due.set()

    async def _apply_retention(self) -> None:
        while await self._retention_due.wait():
            self._retention_due.clear()
            await self._journal_caught_up()
            config = self.acceptor.setup.config
            if (days := config.journal.retain_days) and not self.engine.failure:
                # Closing frees the thread, if the term ends while the database is silent.
                with closing(open_table(config)) if config.journal.url else nullcontext() as table:
                    await asyncio.to_thread(remove_old_days, table or config.data_dir, days)

    async def _tick(self) -> None:
        while True:
            await asyncio.sleep(0 if self.acceptor.tick() else _TICK_SECONDS)

    async def _journal_caught_up(self) -> None:
        committed = self.engine.commit()
        while self.engine.durable < committed and not self.engine.failure:
            await asyncio.sleep(0.002)


def run_until_exit(stack: AsyncExitStack, work: Coroutine[Any, Any, None]) -> None:
    stack.push_async_callback(_cancel, asyncio.create_task(work))


async def _cancel(task: asyncio.Task[None]) -> None:
    task.cancel()
    await asyncio.wait([task])
    if not task.cancelled():
        task.result()
