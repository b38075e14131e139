"""Servers that share a database, and what must hold whichever of them leads."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager

from durability.traders import SHARES, SYMBOLS, Trader, expect_promises_kept, replies_to, trading
from harness.log import Record
from harness.oms import Oms
from harness.postgres import Database
from harness.server import Server, wait_until

# For a test that waits for a lease to run out. Any other has one that a busy machine cannot lose.
SHORT_LEASE = {"journal": {"lease_seconds": 2}}
# These zones are 26 hours apart, so the second is always on a later date.
EARLY = {"schedule": {"time_zone": "Etc/GMT+12"}}
LATE = {"schedule": {"time_zone": "Etc/GMT-14"}}
# Only a batch with a client's order in it has this.
ORDER = b"\x0111=ID"


def leads(server: Server) -> bool:
    return server.running and server.get("/readyz")[0] == 200


def leader_among(*servers: Server) -> Server:
    found: list[Server] = []
    wait_until(lambda: found.extend(filter(leads, servers)) or found)
    (leader,) = found
    return leader


def logged(server: Server, event: str) -> list[Record]:
    return [record for record in server.log.records if record["event"] == event]


@contextmanager
def frozen(server: Server) -> Iterator[None]:
    server.process.send_signal(signal.SIGSTOP)
    try:
        yield
    finally:
        server.process.send_signal(signal.SIGCONT)


def move(oms: Oms, server: Server) -> Oms:
    """Logs on there, with the next numbers in both directions."""
    oms.address = server.fix_address
    oms.connect().logon()
    return oms


def traders_at(server: Server) -> list[Trader]:
    return [Trader(server) for _ in range(3)]


def resume(traders: list[Trader], server: Server) -> None:
    for trader in traders:
        trader.oms.address = server.fix_address
        trader.resume()


def expect_nothing_lost(server: Server, traders: list[Trader], database: Database) -> None:
    """The traders recover at this server, and trade until the shares run out."""
    resume(traders, server)
    while not any("No shares" in (reply.get(58) or "") for reply in replies_to(traders)):
        with trading(traders, 100):
            pass
    used = expect_promises_kept(server, replies_to(traders))
    oms = server.logon("OMS9")
    assert [oms.available(it) for it in SYMBOLS] == [SHARES - used[it] for it in SYMBOLS]
    server.verify()
    epochs = database.run("SELECT epoch FROM locates_batches ORDER BY day, position")
    assert epochs == sorted(epochs), "an old leader wrote after a new one"
