"""What servers that share a database say of themselves."""

import pytest

from harness.config import sessions
from harness.messages import request
from harness.server import wait_until

pytestmark = pytest.mark.outside


def state(server):
    found = server.metrics()
    names = ("ready", "lease_epoch", "takeovers_total", "step_downs_total", "database_up")
    roles = [
        it for it in ("leader", "standby", "failed") if server.metrics(role=it)["locates_role"]
    ]
    return *roles, *(found[f"locates_{name}"] for name in names)


@pytest.fixture
def pair(start_server, database):
    config = {"journal": {"url": database.url}, "sessions": sessions(2)}
    return start_server(config), start_server(config)


def test_a_standby_gives_all_that_needs_no_engine(pair):
    leader, standby = pair
    leader.logon().ask(request("IBM"))
    assert state(leader) == ("leader", 1, 1, 1, 0, 1)
    assert state(standby) == ("standby", 0, 1, 0, 0, 1)
    wait_until(lambda: standby.metrics()["locates_standby_lag_bytes"] == 0)
    found = standby.metrics()
    assert (found["locates_schedule_open"], found["locates_session_logged_on"]) == (1, 0)
    assert found["locates_inventory_stale"] == found["locates_load_failures_total"] == 0
    assert "locates_outcomes_total" not in found and "locates_disk_size_bytes" not in found


def test_a_takeover_brings_the_book_s_metrics(pair):
    leader, standby = pair
    leader.logon().ask(request("IBM", 70))
    leader.stop()
    wait_until(lambda: state(standby) == ("leader", 1, 2, 1, 0, 1))
    assert standby.metrics(state="held") == {"locates_inventory_shares": 70}


def test_a_leader_without_its_database_steps_down_and_has_not_failed(start_server, database):
    server = start_server({"journal": {"url": database.url}, "sessions": sessions(2)})
    server.logon().ask(request("IBM"))
    assert server.metrics(status="offered")["locates_outcomes_total"] == 1
    database.cluster.stop()
    try:
        wait_until(lambda: state(server) == ("standby", 0, 1, 1, 1, 0))
        found = server.metrics()
        assert found["locates_journal_failed"] == 0 and "locates_outcomes_total" not in found
    finally:
        database.cluster.start()
    wait_until(lambda: state(server) == ("leader", 1, 2, 2, 1, 1))
    assert server.metrics(status="offered")["locates_outcomes_total"] == 0
