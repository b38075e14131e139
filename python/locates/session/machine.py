"""One connection's life, from accept to close. `dialogue.py` has the rules for each message.

| phase       | event                                       | next        |
| ----------- | ------------------------------------------- | ----------- |
| NEW         | a valid Logon, with its password if needed  | LOGGED_ON   |
| NEW         | anything else, or nothing in time           | CLOSED      |
| LOGGED_ON   | we end it in good order: close, shutdown    | LOGOUT_SENT |
| LOGGED_ON   | their Logout, a fatal error, end of input   | FLUSHING    |
| LOGOUT_SENT | their Logout, or none in time               | FLUSHING    |
| FLUSHING    | all is written, or a new Logon takes over   | CLOSED      |
| any         | connection lost, peer dead, or not reading  | CLOSED      |

Work is done in turns of bounded size, and a turn is one commit. A session takes no turn while a
password is being checked or too much is unsent, and then soon stops reading.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto
from typing import TYPE_CHECKING

from locates._core import Inbox, Message
from locates.logs import log, quoted
from locates.session import fix, logon
from locates.session.dialogue import Dialogue
from locates.session.link import Link, Secret
from locates.session.logon import Pass, Refusal

if TYPE_CHECKING:
    from locates.session.acceptor import Acceptor

_REPLIES_PER_TURN = 128
# A message that Python looks at takes about as long as this many replies from the engine.
_DECISION_COST = 16
# A long one is a list, with an entry for about every so many bytes.
_ENTRY_BYTES = 64
_READ_AHEAD_BYTES = 512 << 10
_MAX_JOURNAL_BACKLOG_BYTES = 64 << 20
LOGOUT_SECONDS = 2.0


class Phase(Enum):
    NEW = auto()
    LOGGED_ON = auto()
    LOGOUT_SENT = auto()
    FLUSHING = auto()
    CLOSED = auto()


class Session:
    def __init__(self, acceptor: Acceptor, link: Link, accepted_at: float) -> None:
        self.acceptor, self.link = acceptor, link
        self.phase = Phase.NEW
        self.dialogue: Dialogue | None = None
        self._engine, self._clock = acceptor.engine, acceptor.clock
        self._inbox = Inbox()
        self._deadline = accepted_at + acceptor.setup.config.limits.logon_seconds
        self._checking_password = False
        self._turn_scheduled = False
        self._throttled = False
        self._reading = True
        self._input_ended = False

    # Events from the connection.

    def on_data(self, data: bytes) -> None:
        if self.phase is Phase.FLUSHING or self.phase is Phase.CLOSED:
            return
        self._inbox.push(data)
        if self._turn_scheduled:
            self._pace_reading(idle=False)
        else:
            self._take_turn()

    def on_end_of_input(self) -> None:
        """What was read is still served, and answered."""
        self._input_ended = True
        if self.phase is Phase.NEW:
            self.on_lost()
        elif not self._turn_scheduled:
            self._take_turn()

    def on_writable(self) -> None:
        if self.dialogue and self.phase is not Phase.CLOSED:
            self.dialogue.outflow.advance()
            if self.dialogue.is_gateway:
                self.dialogue.outflow.pace_market_data()
            self._after_writing(self.dialogue)

    def on_lost(self) -> None:
        if self.phase is Phase.NEW and self._checking_password:
            self.refuse(Refusal("abandoned", "the peer left while its password was checked"))
        self.close("connection lost")

    # Events from the acceptor.

    def deliver(self, dialogue: Dialogue, frames: bytes) -> None:
        dialogue.outflow.deliver(frames)
        if dialogue.is_gateway:
            dialogue.outflow.pace_market_data()
        if self._throttled or self.phase is Phase.FLUSHING:
            self._after_writing(dialogue)

    def tick(self, now: float) -> None:
        limits, dialogue = self.acceptor.setup.config.limits, self.dialogue
        if dialogue is None:
            if now >= self._deadline:
                text = f"no Logon within {limits.logon_seconds:g} s (limits.logon_seconds)"
                self.refuse(Refusal("logon_timeout", text))
            return
        stalled = dialogue.outflow.stalled_seconds(now) >= limits.unsent_seconds
        if stalled and (
            self._is_backed_up(dialogue)
            or dialogue.outflow.resending
            or self.phase is Phase.FLUSHING
        ):
            self.acceptor.count(dialogue, "slow_reader")
            self.close(f"read nothing for {limits.unsent_seconds:g} s (limits.unsent_seconds)")
        elif self.phase is Phase.LOGGED_ON:
            # While our own messages wait for the disk, the client has nothing to answer.
            waiting = self._engine.unsent_bytes(dialogue.handle) > 0
            dialogue.tick(now, paused=self._throttled or self._checking_password or waiting)
        elif self.phase is Phase.LOGOUT_SENT and now >= self._deadline:
            self.flush()
        self.on_writable()

    def log_out(self, text: str) -> None:
        """Sends a Logout, and gives the client a moment to answer it."""
        if self.phase is Phase.LOGGED_ON and self.dialogue:
            self.dialogue.send_logout(text)
            self.phase = Phase.LOGOUT_SENT
            self._deadline = self._clock.monotonic() + LOGOUT_SECONDS

    def end(self, text: str) -> None:
        """Sends a Logout, and serves nothing more."""
        self.log_out(text)
        self.flush()

    def flush(self) -> None:
        if self.phase is not Phase.CLOSED:
            self.phase = Phase.FLUSHING

    def close(self, why: str) -> None:
        if self.phase is Phase.CLOSED:
            return
        self.phase = Phase.CLOSED
        self.acceptor.forget(self)
        self.link.close()
        if self.dialogue:
            log.info("logged_out", **self.dialogue.names, reason=self.dialogue.ending or why)

    def refuse(self, refusal: Refusal, message: Message | None = None) -> None:
        claimed = quoted(message.get(fix.SENDER_COMP_ID)) if message else None
        self.acceptor.count_refusal(self.link.peer, refusal, claimed)
        if message and refusal.text:
            self.link.write(message.refusal(refusal.text, self._clock.wall_millis()))
        self.close(refusal.detail)

    def check_password(
        self, user: bytes, secret: Secret | None, password: bytes, then: Callable[[bool], None]
    ) -> None:
        """Nothing more is served until `then` has had the answer."""

        def done(right: bool) -> None:
            self._checking_password = False
            if self.phase is Phase.NEW or self.phase is Phase.LOGGED_ON:
                self._engine.set_time(self._clock.wall_millis())
                then(right)
            self._take_turn()

        self._checking_password = True
        self.link.check_password(user, secret, password, done)

    # Turns.

    def _take_turn(self) -> None:
        self._engine.set_time(self._clock.wall_millis())
        if self.phase is Phase.NEW and not self._checking_password:
            self._read_logon()
        dialogue, idle = self.dialogue, not self._checking_password
        if dialogue and self.phase is not Phase.CLOSED:
            idle = self._serve(dialogue)
            ticket = self._engine.commit()
            if idle and self._engine.wait_briefly(ticket):
                self.acceptor.release()
            if idle and self._input_ended:
                self.flush()
            if self.phase is Phase.FLUSHING:
                self._after_writing(dialogue)
        if not (idle and self._reading):
            self._pace_reading(idle=idle)

    def _serve(self, dialogue: Dialogue) -> bool:
        """Returns whether all that was read has been dealt with."""
        limits, budget = self.acceptor.setup.config.limits, _REPLIES_PER_TURN
        self._throttled = self._is_backed_up(dialogue)
        while self.phase is Phase.LOGGED_ON or self.phase is Phase.LOGOUT_SENT:
            if self._throttled or self._checking_password:
                return False
            if budget <= 0:
                self._schedule_turn()
                return False
            if dialogue.gap and self.phase is Phase.LOGGED_ON:
                # Given nothing to read, the engine only carries on a long answer, which goes first.
                if dialogue.is_gateway and (
                    replies := self._engine.serve(dialogue.handle, Inbox(), budget)
                ):
                    budget -= replies
                    continue
                if held := dialogue.take_from_gap():
                    budget -= _DECISION_COST + held.size // _ENTRY_BYTES
                    continue
            if self.phase is Phase.LOGGED_ON and (
                replies := self._engine.serve(dialogue.handle, self._inbox, budget)
            ):
                dialogue.pulse.heard_at = self._clock.monotonic()
                budget -= replies
                if self._inbox or dialogue.gap or (budget <= 0 and dialogue.is_gateway):
                    continue
                break
            budget -= _DECISION_COST
            message = self._inbox.take(limits.message_bytes)
            if message == "incomplete":
                break
            if message == "too_long":
                self.acceptor.count(dialogue, "oversized")
                limit = f"{limits.message_bytes} bytes (limits.message_bytes)"
                self.end(f"A message is over the limit of {limit}")
            elif message == "garbled":
                self.acceptor.count(dialogue, "garbled")
                log.warning("garbled_frame", **dialogue.names)
            else:
                budget -= message.size // _ENTRY_BYTES
                dialogue.receive(message, logging_out=self.phase is Phase.LOGOUT_SENT)
        return True

    def _is_backed_up(self, dialogue: Dialogue) -> bool:
        return (
            dialogue.outflow.unsent_bytes() >= self.acceptor.setup.config.limits.unsent_bytes
            or self._engine.backlog_bytes >= _MAX_JOURNAL_BACKLOG_BYTES
        )

    def _schedule_turn(self) -> None:
        if not self._turn_scheduled:
            self._turn_scheduled = True
            self.link.soon(self._take_scheduled_turn)

    def _take_scheduled_turn(self) -> None:
        self._turn_scheduled = False
        self._take_turn()

    def _after_writing(self, dialogue: Dialogue) -> None:
        if self.phase is Phase.FLUSHING:
            if dialogue.outflow.unsent_bytes() == 0 and not dialogue.outflow.resending:
                self.close("the client closed the connection")
        elif self._throttled and not self._is_backed_up(dialogue):
            self._schedule_turn()

    def _pace_reading(self, *, idle: bool) -> None:
        logon_bytes = self.acceptor.setup.config.limits.logon_bytes
        reading = idle or len(self._inbox) < (_READ_AHEAD_BYTES if self.dialogue else logon_bytes)
        if reading != self._reading and self.phase is not Phase.CLOSED:
            self._reading = reading
            self.link.set_reading(reading)

    # Logon.

    def _read_logon(self) -> None:
        limit = self.acceptor.setup.config.limits.logon_bytes
        message = self._inbox.take(limit)
        if message == "garbled":
            self.refuse(Refusal("garbled", "the first bytes are not a FIX message"))
        elif message == "too_long":
            text = f"the first message is over the limit of {limit} bytes (limits.logon_bytes)"
            self.refuse(Refusal("oversized", text))
        elif message != "incomplete":
            self._consider(message, verified=None)

    def _consider(self, message: Message, verified: Pass | None) -> None:
        """Runs again after the password check, since anything may have changed meanwhile."""
        found = self.acceptor.examine(message, self.link.peer)
        if isinstance(found, Refusal):
            self.refuse(found, message)
        elif found.user is not None and found != verified:

            def then(right: bool) -> None:
                if right:
                    self._consider(message, verified=found)
                else:
                    self.refuse(logon.WRONG_PASSWORD, message)

            self.check_password(found.user, found.secret, logon.credentials(message)[1], then)
        elif refusal := self.acceptor.check_number(message, found):
            self.refuse(refusal, message)
        else:
            self.phase = Phase.LOGGED_ON
            self.dialogue = Dialogue(self, found, self.acceptor.admit(self, found))
            self.dialogue.open(message)
