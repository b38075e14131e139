"""The fakes' rig, with FIX 4.4 sessions GW0 to GW2 and a threshold list."""

import os
from pathlib import Path
from typing import Any

from fakes import Client, Rig
from fakes.clock import millis
from harness.config import (
    ACCOUNT,
    FIX44,
    LOGON_CREDENTIALS,
    OTHER_ACCOUNT,
    THRESHOLD_FILE,
    Config,
    gateway_sessions,
    merge,
    sell_backs,
    sessions,
    threshold_files,
)

SESSIONS = [*sessions(1), *gateway_sessions(3)]
_START = "2030-01-08 10:00-05:00"


def _write_threshold_list(folder: Path, now: int, *symbols: str) -> None:
    path = folder / THRESHOLD_FILE
    path.write_text(threshold_files(*symbols)[THRESHOLD_FILE])
    os.utime(path, ns=(now * 1_000_000, now * 1_000_000))


class GatewayRig(Rig):
    def __init__(self, folder: Path, config: Config | None = None, **options: Any) -> None:
        _write_threshold_list(folder, millis(_START))
        defaults = {"sessions": SESSIONS, **sell_backs(ACCOUNT, OTHER_ACCOUNT)}
        super().__init__(folder, merge(defaults, config or {}), at=_START, **options)

    def trader(self, comp_id: str = "GW0") -> Client:
        """Logged on with no heartbeats, so that time may pass."""
        client = self.connect(comp_id)
        client.version = FIX44
        client.logon({108: 0, **LOGON_CREDENTIALS})
        return client

    def asker(self) -> Client:
        """The same on FIX 4.2."""
        return self.logon("OMS0", {108: 0})

    def restock(self, text: str, source: str = "house") -> None:
        self.clock.advance(1)
        self.write_inventory(text, source)
        self.reload()

    def list_as_threshold(self, *symbols: str) -> None:
        self.clock.advance(1)
        _write_threshold_list(self.folder, self.clock.wall_millis(), *symbols)
        self.reload()


def come_back(client: Client) -> Client:
    """Logs on over a new connection, with the same sequence numbers."""
    client.connect().logon({108: 0, **LOGON_CREDENTIALS})
    return client
