import shutil
from contextlib import ExitStack

import pytest

from api.caller import TOKENS, Caller
from durability.history import write_history
from durability.traders import INVENTORY
from harness.config import gateway_sessions, merge, sessions
from harness.server import Server
from postgres.relay import Relay


@pytest.fixture
def relay(database):
    with Relay(database) as started:
        yield started


@pytest.fixture
def make(database, tmp_path_factory):
    """Makes a server on the test's database, not yet started. `data` is copied to its folder."""
    with ExitStack() as stack:

        def make(config=None, *, url=database.url, data=None, inventory=INVENTORY, **options):
            base = {
                "journal": {"url": url, "lease_seconds": 10},
                "sessions": [*sessions(10), *gateway_sessions(3)],
                "tokens": TOKENS,
            }
            folder = tmp_path_factory.mktemp("server")
            server = Server(folder, merge(base, config or {}), inventory=inventory, **options)
            stack.push(server)
            if data:
                shutil.copytree(data, server.data_dir)
            return server

        yield make


@pytest.fixture
def join(make):
    """The same, and starts it. The first leads."""

    def join(*args, **options):
        server = make(*args, **options)
        server.start()
        if server.log.wait_for("serving")["role"] == "leader":
            # The answer waits until all that the start changed is committed.
            Caller(server, "client").get("locates")
        return server

    return join


@pytest.fixture(scope="session")
def old_days(tmp_path_factory):
    """A data directory with three days of January 2025."""
    folder = tmp_path_factory.mktemp("history")
    write_history(folder)
    return folder / "clean"
