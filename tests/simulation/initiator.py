"""A client's FIX engine. Its numbers and its message store outlast its connections."""

from collections import Counter
from random import Random
from typing import Protocol

from fakes import FakeClock, FakeLink, admin
from harness import wire
from harness.config import COMP_ID, PASSWORD, USER
from harness.wire import Field, Message
from simulation.checks.transcript import MARKET_DATA_TYPES, SESSION_TYPES, Fields, Transcript
from simulation.dates import day_at
from simulation.host import Host
from simulation.violation import Rule, require

SENDING_TIME_PROBLEM = "10"
_PATIENCE_SECONDS = 4


class Application(Protocol):
    def on_new_day(self) -> None: ...

    def on_logon(self) -> None: ...

    def on_reset(self) -> None:
        """The store is gone, so nothing in it will be resent."""

    def on_message(self, message: Fields) -> None: ...

    def on_skipped(self, message: Fields) -> None:
        """Market data that came early, and was dropped when a gap fill covered it."""

    def on_reject(self, reject: Fields, request: Message | None) -> None: ...


class Initiator:
    application: Application

    def __init__(
        self,
        comp_id: str,
        version: str,
        random: Random,
        clock: FakeClock,
        host: Host,
        events: Counter[str],
    ) -> None:
        self.comp_id, self._random, self._clock = comp_id, random, clock
        self._version, self._host, self._events = version, host, events
        self._interval = random.choice((2, 5, 10))
        self.day = day_at(clock.wall_millis())
        self.link: FakeLink | None = None
        self.logged_on = self.resetting = False
        self.deaf_until = 0.0
        self.frames_to_garble = 0
        self._buffer = bytearray()
        self._ahead: dict[int, Fields] = {}
        self._asked_at: float | None = None
        self._spoke_at = self._heard_at = 0.0
        self._start_sequence()

    def send(self, message: Message) -> None:
        """With no session it is only stored, and the server asks for it later."""
        now = self._clock.timestamp()
        self._store[self.next_out] = (message, now)
        if self.logged_on or message[35] == "A":
            self._transmit(message, (34, self.next_out), (52, now))
        self.next_out += 1

    def disconnect(self, *, noticed: bool = True) -> None:
        """Unless it is `noticed`, the server's end stays open."""
        if self.link and noticed:
            self.link.cut()
        self.link, self.logged_on, self._asked_at = None, False, None
        self._buffer.clear()
        self._ahead.clear()

    def watch_date(self) -> None:
        """A session of the old date is left for the server to end."""
        if not self.logged_on and (today := day_at(self._clock.wall_millis())) != self.day:
            self.disconnect()
            self.day, self.resetting = today, False
            self._start_sequence()
            self.application.on_new_day()

    def tick(self) -> None:
        self.watch_date()
        now = self._clock.monotonic()
        if not self.link:
            self._log_on()
        elif now - self._heard_at > 3 * self._interval:
            self.disconnect()
        elif self._ahead and now - (self._asked_at or now) > _PATIENCE_SECONDS:
            self._ask_for_resend()
        elif self.logged_on and now - self._spoke_at >= self._interval:
            self.send(admin.HEARTBEAT)

    def read(self, limit: int | None = None) -> bool:
        """Returns whether any bytes came."""
        if not self.link or self._clock.monotonic() < self.deaf_until:
            return False
        data = self.link.take(limit)
        if not data and self.link.closed:
            self.disconnect()
        self._buffer += data
        while message := wire.take_message(self._buffer):
            self._heard_at = self._clock.monotonic()
            self._receive(Fields(message.fields))
        return bool(data)

    def _start_sequence(self) -> None:
        self.next_in = self.next_out = 1
        self._store: dict[int, tuple[Message, str]] = {}
        self._transcript = Transcript()

    def _log_on(self) -> None:
        self.link = self._host.connect()
        if self.link:
            self._heard_at = self._clock.monotonic()
            # Until a reset is confirmed, nobody knows which numbers the server has.
            if self.resetting:
                self._start_sequence()
            reset = "Y" if self.resetting else None
            user = [(553, USER), (554, PASSWORD)] if self._version == "FIX.4.4" else []
            self.send(Message([(35, "A"), (98, 0), (108, self._interval), (141, reset), *user]))

    def _transmit(self, message: Message, *header: Field) -> None:
        kind, *fields = message.fields
        body = wire.join([kind, (49, self.comp_id), (56, COMP_ID), *header, *fields])
        errors = {}
        if self.frames_to_garble:
            self.frames_to_garble -= 1
            error = self._random.choice(("length_error", "checksum_error"))
            errors[error] = self._random.choice((-3, 1, 40))
        self.link.incoming += wire.frame(body, self._version, **errors)
        self._spoke_at = self._clock.monotonic()

    def _receive(self, message: Fields) -> None:
        kind, number = message[35], int(message[34])
        if kind == "5":
            require("too low" not in message.get(58, ""), Rule.SEQUENCE, message)
            if not self.logged_on:
                # A refusal is outside the sequence.
                self._events["logon refused"] += 1
                return
        require(self.logged_on or kind == "A", Rule.SEQUENCE, "before the Logon", message)
        self._transcript.add(message)
        if message.get(43) == "Y":
            self._events["gap fill" if kind == "4" else "message resent by the server"] += 1

        if kind == "A":
            self.logged_on = True
            if self.resetting:
                self.resetting = False
                self._events["sequence reset"] += 1
                self.application.on_reset()
            self.application.on_logon()
        elif kind == "2":
            self._resend(int(message[7]))
        elif kind == "5":
            self.send(admin.LOGOUT)
        if number >= self.next_in:
            if kind == "4":
                self._skip(range(number, number + 1))
            self._ahead[number] = message
            self._process_in_order()

    def _process_in_order(self) -> None:
        while message := self._ahead.pop(self.next_in, None):
            kind = message[35]
            self.next_in = int(message[36]) if kind == "4" else self.next_in + 1
            if kind == "4":
                self._skip(range(int(message[34]), self.next_in))
            elif kind == "1":
                self.send(admin.HEARTBEAT.plus((112, message[112])))
            elif kind == "3":
                request, _ = self._store.get(int(message[45]), (None, ""))
                self.application.on_reject(message, request)
            elif kind not in SESSION_TYPES:
                self.application.on_message(message)
        self._ahead = {number: it for number, it in self._ahead.items() if number > self.next_in}
        if not self._ahead:
            self._asked_at = None
        elif self._asked_at is None:
            self._ask_for_resend()

    def _skip(self, numbers: range) -> None:
        for message in filter(None, map(self._ahead.get, numbers)):
            if message[35] in MARKET_DATA_TYPES:
                self.application.on_skipped(message)

    def _ask_for_resend(self) -> None:
        self._asked_at = self._clock.monotonic()
        self.send(admin.resend_request(self.next_in))

    def _resend(self, first: int) -> None:
        now = self._clock.timestamp()

        def again(message: Message, number: int, first_sent: str) -> None:
            self._transmit(message, (34, number), (52, now), (43, "Y"), (122, first_sent))

        uncovered = first
        for number in range(first, self.next_out):
            message, sent_at = self._store[number]
            if message[35] not in SESSION_TYPES:
                if uncovered < number:
                    again(admin.gap_fill(number), uncovered, now)
                again(message, number, sent_at)
                uncovered = number + 1
                self._events["message resent by a client"] += 1
        if uncovered < self.next_out:
            again(admin.gap_fill(self.next_out), uncovered, now)
