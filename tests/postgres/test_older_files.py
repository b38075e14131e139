"""A standby takes over with an inventory file that is older than the last leader's."""

import os
import time

import pytest

from api.caller import Caller
from harness.config import lots
from postgres.fleet import leader_among, logged

pytestmark = pytest.mark.outside

OLDER = lots("AAA,9000,0.25", "GONE,100,0.25", "CUT,9000,0.25")
NEWER = ("AAA,600,0.25", "AAA,400,0.5", "CUT,100,0.25", "ADDED,100,0.25")
SYMBOLS = ("AAA", "GONE", "CUT", "ADDED")


def available(server):
    return [Caller(server, "client").available(it) for it in SYMBOLS]


def adjust(server, symbol, shares, **more):
    body = {"symbol": symbol, "shares": shares, "reason": "by phone", **more}
    Caller(server, "desk").post("sources/house/adjustments", **body)


def behind(make, config):
    server = make(config, inventory={"house": OLDER})
    os.utime(server.folder / "house.csv", (time.time() - 600,) * 2)
    server.start()
    return server


@pytest.mark.parametrize("remaining", [False, True], ids=["total", "remaining"])
def test_the_journals_lots_stay_until_the_file_changes(join, make, remaining):
    source = {"source": "house", "file": "house.csv"}
    config = {"inventory": [source | {"quantities": "remaining"} if remaining else source]}
    leader = join(config, inventory={"house": lots(*NEWER)})
    standby = behind(make, config)
    Caller(leader, "client").locate("AAA", 200)
    if remaining:
        # A file's time comes from a coarser clock than a locate's.
        time.sleep(0.05)
        leader.reload(house=lots("AAA,400,0.25", *NEWER[1:]))
    Caller(leader, "client").locate("AAA", 50)
    adjust(leader, "AAA", -450)
    adjust(leader, "CUT", -100)
    adjust(leader, "ADDED", 30, price="0.1")
    assert available(leader) == [300, 0, 0, 130]
    leader.kill()

    assert available(leader_among(standby)) == [300, 0, 0, 130]
    assert [it["source"] for it in logged(standby, "inventory_behind")] == ["house"]
    standby.reload()
    assert available(standby) == [300, 0, 0, 130]
    adjust(standby, "AAA", -100)
    assert available(standby) == [200, 0, 0, 130]
    standby.restart()
    assert available(leader_among(standby)) == [200, 0, 0, 130]
    standby.reload(house=lots("GONE,70,0.25"))
    assert available(standby)[:3] == [0, 70, 0]
    standby.verify()


def test_an_older_copy_of_the_same_file_is_not_behind(join, make):
    leader = join(inventory={"house": OLDER})
    standby = behind(make, {})
    Caller(leader, "client").locate("AAA", 200)
    leader.kill()
    assert available(leader_among(standby)) == [8800, 100, 9000, 0]
    assert logged(standby, "inventory_behind") == []
