"""When market data leaves, and what happens when it cannot."""

import pytest

from fakes.admin import outline, resend_request
from fix44.replies import Mirror, entries, updates
from fix44.rig import come_back
from harness.config import LOGON_CREDENTIALS, lots
from harness.gateway import OFFER, buy, security_list, snapshot, subscribe


def test_nothing_is_shown_before_it_is_durable(rig):
    watcher, trader = rig.trader(), rig.trader("GW1")
    watcher.send(subscribe("IBM"))
    rig.syncing = False
    trader.send(buy("IBM"))
    rig.advance(1)
    assert watcher.send(snapshot("IBM")) == []
    rig.restart()
    rig.syncing = True
    assert entries(rig.trader("GW2").ask(snapshot("IBM"))) == ["offer 1000@0.25"]


def test_an_update_leaves_once_it_is_durable(rig):
    watcher, trader = rig.trader(), rig.trader("GW1")
    watcher.send(subscribe("IBM", types=[OFFER]))
    rig.syncing = False
    trader.send(buy("IBM"))
    assert watcher.receive() == []
    rig.syncing = True
    assert updates(watcher.receive()) == ["change offer 900@0.25"]


def test_a_resend_fills_the_gap_and_brings_a_new_snapshot(rig):
    watcher = rig.trader()
    watcher.send(subscribe("IBM", types=[OFFER]))
    rig.trader("GW1").send(buy("IBM"))
    watcher.send(subscribe("NOSUCH"))
    watcher.send(security_list())
    replies = watcher.send(resend_request(2))
    assert outline(replies) == ["4:2>5", "y:5*", "W:6"]
    assert entries(replies[-1]) == ["offer 900@0.25"]


def test_market_data_keeps_its_numbers_across_a_restart(rig):
    watcher = rig.trader()
    watcher.send(subscribe("IBM"))
    assert outline(watcher.send(buy("IBM"))) == ["8:3", "8:4", "X:5"]
    rig.restart()
    assert outline(come_back(watcher).send(resend_request(2))) == ["4:2>3", "8:3*", "8:4*", "4:5>7"]


@pytest.mark.parametrize("incremental", [0, 1])
def test_a_slow_reader_gets_merged_updates_and_ends_with_the_right_book(make_rig, incremental):
    rounds = 1200
    rig = make_rig(inventory={"house": lots("IBM,100000,0.25")})
    watcher, trader = rig.trader(), rig.trader("GW1")
    mirror = Mirror().apply(watcher.send(subscribe("IBM", tags={265: incremental})))
    watcher.draining = False
    for number in range(rounds):
        rig.clock.advance(0.01)
        trader.send(buy("IBM", 1))
        if number % 50 == 0:
            trader.send(buy("IBM", 1, f"0.0{number:04}1"))
    assert watcher.link.unwritten_bytes() < 100_000
    watcher.draining = True
    rig.advance(1)
    received = watcher.receive()
    assert len(received) < rounds
    book = Mirror().apply(trader.send(snapshot("IBM"))).levels
    assert mirror.apply(received).levels == book
    assert book["IBM", OFFER, "0.25"] == 100_000 - rounds
    assert mirror.traded == rounds * incremental


def test_updates_past_the_allowance_come_later(make_rig):
    names = [f"S{number}" for number in range(1000)]
    rig = make_rig(inventory={"house": lots(*(f"{name},10,0.25" for name in names))})
    watcher = rig.trader()
    mirror = Mirror().apply(watcher.send(subscribe(*names)))
    for price in range(1, 5):
        rig.write_inventory(lots(*(f"{name},10,{price}" for name in names)))
        rig.reload()
    book = {(name, OFFER, "4"): 10 for name in names}
    assert mirror.apply(watcher.receive()).levels != book
    rig.advance(1, step=0.05)
    assert mirror.apply(watcher.receive()).levels == book


def test_a_subscription_outlasts_a_sequence_reset(rig):
    watcher = rig.trader()
    mirror = Mirror().apply(watcher.send(subscribe("IBM", types=[OFFER])))
    watcher.next_out = 1
    _, *refreshed = watcher.send_logon({108: 0, 141: "Y", **LOGON_CREDENTIALS})
    rig.trader("GW1").send(buy("IBM"))
    assert mirror.apply(refreshed + watcher.receive()).levels == {("IBM", OFFER, "0.25"): 900}


def test_no_update_follows_the_logout_at_the_close(make_rig):
    rig = make_rig({"schedule": {"always_open": False}})
    watcher = rig.trader()
    rig.trader("GW1").send(buy("IBM", 100, "0.1"))
    watcher.send(subscribe("IBM"))
    rig.skip_to("2030-01-08 22:00-05:00")
    rig.restock(lots("IBM,5,0.25"))
    watcher.receive()[-1].expect({35: "5"})
