"""`locates migrate`."""

import os
import subprocess
from contextlib import contextmanager

import pytest

from durability.history import DATES
from durability.test_format_1 import DATES as FORMAT_1_DATES
from durability.test_format_1 import FIXTURE
from fakes.admin import resend_request
from harness.command import COMMAND, expect_mistake, output_of
from harness.messages import accept, request
from harness.outcomes import accepted
from postgres.fleet import leader_among, move
from postgres.relay import Fault

pytestmark = pytest.mark.outside

COUNT = "SELECT count(*) FROM locates_batches"


def point(server, url):
    server.configure({"journal": {"url": url}})


@contextmanager
def stuck_in_the_second_day(server, relay):
    """A migration, which is killed at the end of the block."""
    relay.plan(Fault.SILENCE, b"\x0152=" + DATES[1].replace("-", "").encode())
    args = [*COMMAND, "migrate", "--config", server.config_file]
    with subprocess.Popen(args, env=os.environ | server.env) as migration:
        try:
            relay.wait_for_fault()
            yield
        finally:
            migration.kill()
    relay.mend()


def test_several_days_arrive_unchanged_and_a_second_run_adds_nothing(make, database, old_days):
    server = make(url=None, data=old_days)
    before = output_of(server.run("verify")), server.report("--date", DATES[0])
    point(server, database.url)
    printed, rows = output_of(server.run("migrate")), database.run(COUNT)
    assert printed.splitlines()[0] in before[0]
    assert (output_of(server.run("verify")), server.report("--date", DATES[0])) == before
    assert (output_of(server.run("migrate")), database.run(COUNT)) == (printed, rows)


def test_format_1(make):
    server = make(data=FIXTURE / "data")
    output_of(server.run("migrate"))
    assert output_of(server.run("verify")) == (FIXTURE / "verify.txt").read_text()
    for date in FORMAT_1_DATES:
        log = output_of(server.run("log", "--raw", "--date", date))
        assert log == (FIXTURE / f"{date}.fix").read_text()
    server.start()
    leader_among(server).logon().ask(request("AAA")).expect({37: 6})


def test_a_day_goes_on_in_the_database_and_only_there(join, database):
    server = join(url=None)
    oms = server.logon()
    offer = oms.ask(request("AAA", 1000))
    point(server, database.url)
    expect_mistake(server.run("migrate"), str(server.data_dir), "another")
    assert server.stop() == 0
    expect_mistake(server.run("serve"), "still has a journal", "locates migrate")

    output_of(server.run("migrate"))
    server.start()
    move(oms, leader_among(server)).ask(resend_request(2, 2)).expect({43: "Y", 17: offer[17]})
    oms.ask(accept(offer)).expect(accepted(1000))
    output_of(server.run("migrate"))
    assert oms.available("AAA") == 500
    assert server.stop() == 0

    point(server, None)
    expect_mistake(server.run("serve"), "was moved to PostgreSQL")
    point(server, database.cluster.new_database().url)
    for command in ("serve", "migrate"):
        expect_mistake(server.run(command), "is empty", "already moved")


def test_refused_after_an_unclean_stop(join, database):
    server = join(url=None)
    server.logon()
    server.kill()
    point(server, database.url)
    expect_mistake(server.run("migrate"), "did not stop cleanly")
    assert database.run("SELECT to_regclass('locates_batches')") == [(None,)]


def test_refused_into_another_journal_which_is_left_as_it_was(join, make, old_days):
    other, server = join(), make(data=old_days)
    expect_mistake(server.run("migrate"), "different journal")
    other.kill()
    expect_mistake(server.run("migrate"), "different journal")
    other.start()
    assert leader_among(other).logon().available("AAA") == 1500
    assert not (server.data_dir / "migrated").exists()


def test_refused_with_no_url_or_no_files(make, old_days):
    expect_mistake(make(url=None, data=old_days).run("migrate"), "journal.url")
    expect_mistake(make().run("migrate"), "no journal to move")


def test_nobody_leads_until_an_interrupted_run_is_finished(relay, make, database, old_days):
    server, eager = make(url=relay.url, data=old_days), make()
    with stuck_in_the_second_day(server, relay):
        assert database.run(COUNT) > [(0,)]
        expect_mistake(eager.run("serve"), "`locates migrate` has not finished")
    expect_mistake(eager.run("serve"), "`locates migrate` has not finished")
    expect_mistake(make(data=FIXTURE / "data").run("migrate"), "cannot move the journal")

    point(server, database.url)
    head = output_of(server.run("migrate")).split()[1]
    eager.start()
    leader_among(eager)
    verified = output_of(eager.run("verify", "--expect", head))
    assert all(date in verified for date in DATES)


def test_a_crash_of_the_database_just_afterwards_loses_nothing(make, database, old_days):
    server = make(data=old_days)
    head = output_of(server.run("migrate")).split()[1]
    database.cluster.restart("immediate")
    assert f"head {head}" in output_of(server.run("verify"))
