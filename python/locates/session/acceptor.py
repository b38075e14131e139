"""All the sessions of one engine, and what happens to all of them at once."""

import sys
from collections.abc import Callable
from datetime import date

from locates._core import Engine, Message, OldDay
from locates.days import day_date, day_number
from locates.logs import log
from locates.session import fix, logon
from locates.session.dialogue import Dialogue, too_low
from locates.session.link import Clock, Link, Peer
from locates.session.logon import Pass, Refusal
from locates.session.machine import LOGOUT_SECONDS, Phase, Session
from locates.session.setup import Setup
from locates.session.shelf import Shelf
from locates.session.troubles import Troubles

# The two clocks are read one after the other, and a time daemon slews them a little.
_CLOCK_STEP_MILLIS = 1000
_ROWS_PER_TICK = 2000


class Acceptor:
    def __init__(
        self,
        engine: Engine,
        setup: Setup,
        clock: Clock,
        discard: Callable[[OldDay], object],
        troubles: Troubles | None = None,
    ) -> None:
        """`discard` frees a day's memory, which may take too long for this thread."""
        self.engine, self.setup, self.clock, self._discard = engine, setup, clock, discard
        self.sessions: dict[Session, None] = {}
        self.live: dict[int, Session] = {}
        """The sessions that got past Logon, by handle."""
        self.handles: dict[bytes, int] = {}
        troubles = troubles or Troubles()
        self.refusals, self.events = troubles.refusals, troubles.events
        self.load_failures = troubles.load_failures
        self._shelf = Shelf()
        self._stopping = self._failed = self.restocking = False
        self._day_ends_by: float | None = None
        self._clock_offset = self._read_clock_offset()

        now = clock.wall_millis()
        engine.set_time(now)
        if now < engine.replayed_to:
            engine.set_clock_back(engine.replayed_to - now)
        if day := self._new_day(now):
            self._open_day(day)
        if setup.config.journal.url:
            self._shelf.keep_newer(engine, setup, troubles)
        self._warn_if_behind_date()
        self._apply_setup()
        engine.expire_due()
        engine.commit()

    def why_closed(self, now: int) -> Refusal | None:
        """`None` while logons are being served."""
        if failure := self.engine.failure:
            return Refusal("journal_failed", f"journal failed: {failure}", "The service has failed")
        if self._stopping:
            return logon.told("shutting_down", "The server is shutting down")
        if not self.setup.schedule.is_open(now):
            opening = self.setup.schedule.next_opening(now)
            when = f"{opening:%Y-%m-%d %H:%M:%S %Z}" if opening else "further notice"
            return logon.told("closed", f"Closed until {when}")
        if self._new_day(now):
            return logon.told("closed", "A new trading date is starting: log on with MsgSeqNum 1")
        return None

    def connect(self, link: Link, accepted_at: float) -> Session:
        session = Session(self, link, accepted_at)
        self.sessions[session] = None
        return session

    def release(self) -> None:
        """Sends the replies that have become durable."""
        self.deliver(self.engine.release())

    def deliver(self, released: list[tuple[int, bytes]]) -> None:
        for handle, frames in released:
            if (session := self.live.get(handle)) and session.dialogue:
                session.deliver(session.dialogue, frames)

    def tick(self) -> bool:
        """Runs every timer. Returns whether it should be called again at once."""
        if self.engine.failure and not self._failed:
            self._fail()
        now, wall = self.clock.monotonic(), self.clock.wall_millis()
        self.engine.set_time(wall)
        self._watch_clock()
        self._end_orders_if_closed(wall)
        if closed := self.why_closed(wall):
            for session in self.live.values():
                session.log_out(closed.detail)
        for session in list(self.sessions):
            session.tick(now)
        if self._failed:
            return False
        if not self._stopping and (day := self._new_day(wall)):
            self._change_day(day, now)
        else:
            # The clock may have gone back over midnight during the wait.
            self._day_ends_by = None
        self._restock(_ROWS_PER_TICK)
        more = self.engine.expire_due() or self.restocking
        self.engine.commit()
        return more

    def reload(self, setup: Setup) -> None:
        self.engine.set_time(self.clock.wall_millis())
        for session in self.live.values():
            if session.dialogue and not logon.is_valid(
                session.dialogue.held, setup, session.link.peer
            ):
                session.dialogue.outflow.cancel_resends()
                session.end("Access was changed or withdrawn")
        self.setup = setup
        self.engine.withdraw_trust()
        self._apply_setup()
        self.engine.commit()

    def refresh(self, setup: Setup) -> None:
        """Takes new files under the same configuration, so no session or credential is touched."""
        old, self.setup = self.setup, setup
        self.engine.set_time(self.clock.wall_millis())
        self.engine.set_directory(setup.directory)
        for source, stock in setup.stocks.items():
            if stock is not old.stocks[source]:
                self.engine.begin_restock(source, self._shelf.stock(setup, source))
                self.restocking = True
        self.engine.set_lists(setup.lists)
        self.engine.commit()

    def stop(self) -> None:
        """Logs every client out. They are gone once `live` is empty."""
        self._stopping = True
        self.tick()

    # For sessions.

    def examine(self, message: Message, peer: Peer) -> Pass | Refusal:
        now = self.clock.wall_millis()
        found = logon.read_logon(message, self.setup, peer, now)
        if isinstance(found, Refusal):
            return found
        holder = self.live.get(self.handles[found.their_comp_id])
        if holder and holder.phase is not Phase.FLUSHING:
            return self.why_closed(now) or Refusal("duplicate", "the session is already logged on")
        if (
            not self.live
            and not self._stopping
            and not self._failed
            and (day := self._new_day(now))
        ):
            self._change_day(day, self.clock.monotonic())
        return self.why_closed(now) or found

    def check_number(self, message: Message, held: Pass) -> Refusal | None:
        expected, _ = self.engine.sequence_numbers(self.handles[held.their_comp_id])
        number = message.number(fix.MSG_SEQ_NUM) or 0
        if number < expected and message.get(fix.RESET_SEQ_NUM_FLAG) != fix.YES:
            return logon.told("sequence_too_low", too_low(expected, number))
        return None

    def admit(self, session: Session, held: Pass) -> int:
        handle = self.handles[held.their_comp_id]
        if holder := self.live.get(handle):
            holder.close("the client connected again")
        self.live[handle] = session
        self.engine.connect(handle, None if held.user is None else held.user.decode())
        return handle

    def forget(self, session: Session) -> None:
        del self.sessions[session]
        if session.dialogue:
            del self.live[session.dialogue.handle]
            self.engine.disconnect(session.dialogue.handle)

    def count(self, dialogue: Dialogue, event: str) -> None:
        self.events[dialogue.comp_id, event] += 1

    def count_refusal(self, peer: Peer, refusal: Refusal, session: str | None = None) -> None:
        self.refusals[refusal.reason] += 1
        names = {"peer": str(peer), "session": session}
        log.warning("refused", **names, reason=refusal.reason, detail=refusal.detail)

    # The day and the clock.

    def _new_day(self, now: int) -> date | None:
        """The trading date never goes back, whatever the wall clock does."""
        today, schedule = self.setup.schedule.date_at(now), self.setup.schedule
        is_new = day_number(today) > self.engine.day and schedule.trades_on(today)
        return today if is_new or not self.engine.day else None

    def _end_orders_if_closed(self, now: int) -> None:
        """A file that arrives after the close must fill nothing."""
        if not self._failed and (not self.setup.schedule.is_open(now) or self._new_day(now)):
            self.engine.end_orders()

    def _change_day(self, day: date, now: float) -> None:
        """Waits a little for clients to take the old day's last replies."""
        self._day_ends_by = self._day_ends_by or now + 2 * LOGOUT_SECONDS
        if self.live and now < self._day_ends_by:
            return
        for session in list(self.live.values()):
            session.close("the trading date ended")
        self._open_day(day)
        self._apply_setup()
        self.engine.commit()

    def _open_day(self, day: date) -> None:
        old = self.engine.day
        closed_at = self.setup.schedule.closes_at(day_date(old)) if old else 0
        self._discard(self.engine.open_day(day_number(day), closed_at))
        self._day_ends_by = None
        self._shelf.clear()
        log.info("day_opened", date=day.isoformat())

    def _apply_setup(self) -> None:
        engine, setup = self.engine, self.setup
        self.handles = dict(zip(setup.sessions, engine.configure(setup.rules), strict=True))
        self._end_orders_if_closed(self.clock.wall_millis())
        engine.set_directory(setup.directory)
        for source in dict.fromkeys([*setup.stocks, *engine.sources]):
            engine.begin_restock(source, self._shelf.stock(setup, source))
        engine.set_lists(setup.lists)
        self.restocking = True
        self._restock(_ROWS_PER_TICK if self.live else sys.maxsize)

    def _restock(self, rows: int) -> None:
        if self.restocking and not self.engine.continue_restock(rows):
            self.restocking = False
            self.engine.set_lists(self.setup.lists)

    def _read_clock_offset(self) -> float:
        return self.clock.wall_millis() - self.clock.monotonic() * 1000

    def _watch_clock(self) -> None:
        before, self._clock_offset = self._clock_offset, self._read_clock_offset()
        step = round(self._clock_offset - before)
        if abs(step) >= _CLOCK_STEP_MILLIS:
            log.warning("clock_stepped", seconds=step / 1000)
            if step < 0:
                self.engine.set_clock_back(-step)
                self._warn_if_behind_date()

    def _warn_if_behind_date(self) -> None:
        today = self.setup.schedule.date_at(self.clock.wall_millis())
        if today < (opened := day_date(self.engine.day)):
            dates = {"clock": today.isoformat(), "date": opened.isoformat()}
            detail = "no new trading date starts until the clock has passed this one"
            log.warning("clock_behind_trading_date", **dates, detail=detail)

    def _fail(self) -> None:
        """No Logout is sent, since its number could not be journaled."""
        self._failed = True
        # On a database the server steps down, and needs no help.
        if not self.setup.config.journal.url:
            remedy = "mend it, then restart"
            log.critical("journal_failed", reason=self.engine.failure, remedy=remedy)
        self.release()
        for session in list(self.live.values()):
            session.close("the journal failed")
