"""Keeps heartbeats flowing while the disk is slow.

A heartbeat uses up a sequence number, so it too waits for its sync. When that takes long, one with
no reply ahead of it leaves early. A crash could then make us use its number again, which clients
treat as fatal. So the number is first noted in a file that is not synced:

| the next start finds            | it skips                                   |
| ------------------------------- | ------------------------------------------ |
| no note: a clean shutdown       | nothing                                    |
| a note from this boot           | the numbers in it: kill -9 loses no page   |
| any other note: power was lost  | as many numbers as could have left early   |

A skipped number is journaled as a Heartbeat, and a client that asks for it gets a gap fill.
"""

import asyncio
import os
import secrets
from contextlib import suppress
from pathlib import Path

import msgspec

from locates.errors import UserError
from locates.session import Acceptor, fix
from locates.syncing import sync_path

MAX_EARLY = 32
_SLOW_SECONDS = 0.1


class _Note(msgspec.Struct):
    boot: str
    day: int = 0
    next_numbers: dict[str, int] = {}


class EarlyHeartbeats:
    def __init__(self, acceptor: Acceptor, data_dir: Path) -> None:
        self._acceptor, self._engine = acceptor, acceptor.engine
        self._path = data_dir / "running"
        self._note = _Note(_boot_id())

    def skip_used_numbers(self) -> None:
        try:
            found = msgspec.json.decode(self._path.read_bytes(), type=_Note)
        except FileNotFoundError:
            return
        except (OSError, msgspec.DecodeError):
            found = _Note(boot="")
        for comp_id, handle in self._acceptor.handles.items():
            _, next_out = self._engine.sequence_numbers(handle)
            count = MAX_EARLY if next_out > 1 else 0
            if found.boot == self._note.boot:
                noted = found.next_numbers if found.day == self._engine.day else {}
                count = min(count, noted.get(comp_id.decode(), 0) - next_out)
            for _ in range(count):
                self._engine.send(handle, fix.HEARTBEAT, [])

    def begin(self) -> None:
        """Call once the skipped numbers are durable."""
        try:
            self._write()
            sync_path(self._path.parent)
        except OSError as error:
            raise UserError(f"cannot write {self._path}: {error.strerror}") from None

    def end(self) -> None:
        """Call once the journal is closed."""
        if not self._engine.failure:
            self._path.unlink(missing_ok=True)

    async def run(self) -> None:
        noted_through = 0
        while not self._engine.failure:
            committed = self._engine.commit()
            await asyncio.sleep(_SLOW_SECONDS)
            if self._engine.durable < committed and (
                waiting := self._engine.waiting_heartbeats(MAX_EARLY)
            ):
                noted_through = self._engine.commit()
                await self._release(waiting)
            elif self._note.next_numbers and self._engine.durable >= noted_through:
                self._note.next_numbers = {}
                with suppress(OSError):
                    await asyncio.to_thread(self._write)

    async def _release(self, waiting: list[tuple[int, int, int]]) -> None:
        names = {handle: comp_id.decode() for comp_id, handle in self._acceptor.handles.items()}
        waiting = [each for each in waiting if each[0] in names]
        self._note.day = self._engine.day
        self._note.next_numbers |= {names[handle]: number for handle, _, number in waiting}
        with suppress(OSError):
            await asyncio.to_thread(self._write)
            if not self._engine.failure:
                self._acceptor.deliver(
                    [
                        (handle, self._engine.release_heartbeats(handle, ticket, number))
                        for handle, ticket, number in waiting
                    ]
                )

    def _write(self) -> None:
        # In place, since a rename would wait for the disk. A torn note reads as a power loss.
        with os.fdopen(os.open(self._path, os.O_WRONLY | os.O_CREAT, 0o640), "wb") as file:
            file.write(msgspec.json.encode(self._note).ljust(os.fstat(file.fileno()).st_size))


def _boot_id() -> str:
    try:
        return Path("/proc/sys/kernel/random/boot_id").read_text().strip()
    except OSError:
        return secrets.token_hex()
