"""Engines with a fault put in from outside, to show that the checks can fail."""

from collections.abc import Callable

import msgspec

from fakes import MemoryDisk
from harness import wire
from harness.wire import Message
from locates._core import Engine


class _Wrapper:
    def __init__(self, inner: object) -> None:
        self._inner = inner

    @property
    def real(self) -> object:
        return self._inner

    def __getattr__(self, name: str) -> object:
        return getattr(self._inner, name)


class _LateSyncDisk(_Wrapper):
    """Puts off a segment's sync until the next change, so the journal itself stays sound."""

    def __init__(self, disk: MemoryDisk) -> None:
        super().__init__(disk)
        self.owed = None

    def pay(self) -> None:
        owed, self.owed = self.owed, None
        if owed:
            owed()

    def open(self, path: str, writable: bool) -> _Wrapper:
        return _LateSyncFile(self._inner.open(path, writable), self)

    def create(self, path: str) -> object:
        self.pay()
        return self._inner.create(path)


class _LateSyncFile(_Wrapper):
    def __init__(self, file: object, disk: _LateSyncDisk) -> None:
        super().__init__(file)
        self._disk = disk

    def write_at(self, data: bytes, offset: int) -> None:
        self._disk.pay()
        self._inner.write_at(data, offset)

    def sync(self) -> None:
        self._disk.owed = self._inner.sync


class _HoardingEngine(_Wrapper):
    def configure(self, rules: msgspec.Struct) -> list[int]:
        return self._inner.configure(msgspec.structs.replace(rules, ttl_millis=10**9))


class _ForgetfulEngine(_Wrapper):
    def open_day(self, day: int, _closed_at: int) -> object:
        return self._inner.open_day(day, 0)


class _StaleFeedEngine(_Wrapper):
    def refresh_market_data(self, _handle: int) -> None:
        pass


class _EditingEngine(_Wrapper):
    """Changes FIX 4.4 messages on their way out, whether new or resent."""

    def __init__(self, engine: Engine, edit: Callable[[Message], Message]) -> None:
        super().__init__(engine)
        self._edit = edit

    def release(self) -> list[tuple[int, bytes]]:
        return [(handle, self.edited(frames)) for handle, frames in self._inner.release()]

    def plan_resend(self, handle: int, first: int, last: int) -> _Wrapper | None:
        job = self._inner.plan_resend(handle, first, last)
        return job and _EditingJob(job, self)

    def edited(self, frames: bytes) -> bytes:
        if not frames.startswith(b"8=FIX.4.4"):
            return frames
        buffer = bytearray(frames)
        messages = map(self._edit, iter(lambda: wire.take_message(buffer), None))
        return b"".join(wire.frame(wire.join(it.fields[2:-1]), "FIX.4.4") for it in messages)


class _EditingJob(_Wrapper):
    def __init__(self, job: object, engine: _EditingEngine) -> None:
        super().__init__(job)
        self._engine = engine

    def run(self, now: int) -> tuple[bytes, int]:
        frames, uncovered = self._inner.run(now)
        return self._engine.edited(frames), uncovered


def replies_before_sync(disk: MemoryDisk, **options: object) -> Engine:
    return Engine(_LateSyncDisk(disk), **options)


def never_releases_holds(disk: MemoryDisk, **options: object) -> _Wrapper:
    """An offer that nobody answers keeps its shares."""
    return _HoardingEngine(Engine(disk, **options))


def returns_shares_early(disk: MemoryDisk, **options: object) -> _Wrapper:
    """A file from before the close gives the day's shares back."""
    return _ForgetfulEngine(Engine(disk, **options))


def sends_no_snapshot_after_a_resend(disk: MemoryDisk, **options: object) -> _Wrapper:
    return _StaleFeedEngine(Engine(disk, **options))


def gap_fills_a_fill(disk: MemoryDisk, **options: object) -> _Wrapper:
    def edit(message: Message) -> Message:
        if (message.get(43), message.get(150)) != ("Y", "F"):
            return message
        header = Message(it for it in message.fields if it[0] in wire.HEADER_TAGS)
        return header.changed({35: "4", 123: "Y", 36: int(message[34]) + 1, 10: message[10]})

    return _EditingEngine(Engine(disk, **options), edit)


def misstates_a_fill(disk: MemoryDisk, **options: object) -> _Wrapper:
    """A buyer at market is told one price, and the journal has another."""

    def edit(message: Message) -> Message:
        at_market = (message.get(150), message.get(40)) == ("F", "1")
        return message.changed({31: "0.02"}) if at_market else message

    return _EditingEngine(Engine(disk, **options), edit)


def calls_a_change_new(disk: MemoryDisk, **options: object) -> _Wrapper:
    """An X adds a price that the subscriber already has."""

    def edit(message: Message) -> Message:
        return Message((279, 0) if it == (279, "1") else it for it in message.fields)

    return _EditingEngine(Engine(disk, **options), edit)
