"""The leader or the database goes away while clients compete for scarce shares."""

import pytest

from durability.traders import trading
from harness.messages import request
from harness.server import wait_until
from postgres.fleet import (
    SHORT_LEASE,
    expect_nothing_lost,
    frozen,
    leader_among,
    logged,
    resume,
    traders_at,
)

pytestmark = pytest.mark.outside


def test_the_leader_is_killed_again_and_again(join, database):
    leader, standby = join(), join()
    traders = traders_at(leader)
    for replies in (30, 1):
        with trading(traders, replies):
            leader.kill()
        leader.start()
        leader, standby = leader_among(standby), leader
        resume(traders, leader)
    with trading(traders, 60):
        leader.kill()
    expect_nothing_lost(leader_among(standby), traders, database)


def test_a_frozen_leader_confirms_nothing_when_it_wakes_and_then_stands_by(join, database):
    old, new = join(SHORT_LEASE), join()
    traders, waiting = traders_at(old), old.logon()
    with trading(traders, 30), frozen(old):
        leader_among(new)
        waiting.send(request("AAA", 1))
    assert waiting.receive_until_closed() == []
    assert old.log.wait_for("following")["epoch"] == 2
    assert old.get("/readyz") == (503, "standby: another server leads\n")
    resume(traders, new)
    with trading(traders, 30):
        new.kill()
    expect_nothing_lost(leader_among(old), traders, database)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("mode", ["fast", "immediate"])
def test_the_database_restarts(join, database, mode, count):
    servers = [join() for _ in range(count)]
    traders = traders_at(servers[0])
    with trading(traders, 30):
        database.cluster.stop(mode)
    for server in servers:
        server.log.wait_for("database_unavailable")
        assert server.get("/readyz") == (503, "standby: the database cannot be used\n")
    database.cluster.start()
    expect_nothing_lost(leader_among(*servers), traders, database)


def test_one_of_two_racing_standbys_leads(join, database):
    leader, *standbys = join(), join(), join()
    traders = traders_at(leader)
    with trading(traders, 30), frozen(standbys[0]), frozen(standbys[1]):
        leader.kill()
    winner = leader_among(*standbys)
    (loser,) = set(standbys) - {winner}
    wait_until(lambda: logged(loser, "following")[-1]["epoch"] == 2)
    expect_nothing_lost(winner, traders, database)
    assert logged(loser, "leading") == []


def test_racing_standbys_do_not_end_each_other_on_a_slow_database(join, database):
    leader, *standbys = join(), join(), join()
    database.run("""
        CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN PERFORM pg_sleep(1); RETURN NULL; END';
        CREATE TRIGGER slow AFTER UPDATE OF epoch ON locates_lease EXECUTE FUNCTION dawdle()
    """)
    leader.kill()
    leader_among(*standbys).logon().expect_silence()
    assert [logged(it, "database_unavailable") for it in standbys] == [[], []]


def test_commits_that_are_slow_but_within_the_lease_do_not_depose_the_leader(join, database):
    server = join({"journal": {"lease_seconds": 3}})
    database.run(
        "CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql"
        " AS $$ BEGIN PERFORM pg_sleep(1.2); RETURN NEW; END $$"
    )
    database.run(
        "CREATE TRIGGER slow BEFORE INSERT ON locates_batches"
        " FOR EACH ROW EXECUTE FUNCTION dawdle()"
    )
    oms = server.logon()
    assert [oms.ask(request("AAA", 1))[39] for _ in range(2)] == ["B", "B"]
    assert logged(server, "stepped_down") == []
