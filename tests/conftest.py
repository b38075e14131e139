"""Fixtures for every suite."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from harness.oms import Oms
from harness.postgres import Cluster, Database, find_programs
from harness.server import Server


@pytest.fixture(scope="session")
def shared_dir() -> Path:
    """Third-party specifications and market files, which live beside the checkout."""
    path = Path(__file__).resolve().parents[2] / "shared"
    if not path.is_dir():
        if os.environ.get("CI"):
            pytest.fail(f"{path} is required in CI")
        pytest.skip(f"{path} is absent")
    return path


@pytest.fixture(scope="session")
def cluster() -> Iterator[Cluster]:
    """PostgreSQL, one for each worker, so a test may stop and restart it."""
    if not (programs := find_programs()):
        if os.environ.get("CI"):
            pytest.fail("Debian's postgresql is required in CI")
        pytest.skip("Debian's postgresql is absent")
    with Cluster(programs) as started:
        yield started


@pytest.fixture
def database(cluster) -> Database:
    """An empty database that no other test has used. Its `url` is for `journal.url`."""
    if not cluster.running:
        cluster.start()
    return cluster.new_database()


@contextmanager
def _servers(folders: pytest.TempPathFactory) -> Iterator[Callable[..., Server]]:
    with ExitStack() as stack:
        yield lambda *args, **kwargs: stack.enter_context(
            Server(folders.mktemp("server"), *args, **kwargs)
        )


@pytest.fixture
def start_server(tmp_path_factory):
    """Starts servers that end with the test. Takes `Server`'s arguments after the folder."""
    with _servers(tmp_path_factory) as start:
        yield start


@pytest.fixture(scope="module")
def start_module_server(tmp_path_factory):
    """The same, for a module that overrides `server` with a configuration of its own."""
    with _servers(tmp_path_factory) as start:
        yield start


@pytest.fixture(scope="module")
def server(start_module_server) -> Server:
    """Shared by a module's tests, which keep apart by using their own sessions and symbols."""
    return start_module_server()


@pytest.fixture
def oms(server) -> Iterator[Oms]:
    """A client logged on to a session that no other test has used."""
    with server.logon() as client:
        yield client
    server.check_log()


@pytest.fixture
def symbol(server) -> str:
    """A security that no other test has used, with 1,000 shares at 0.25."""
    return server.fresh_symbol()
