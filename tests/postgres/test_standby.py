"""What a standby does, and what clients find there once it leads."""

import pytest

from api.caller import Caller
from fakes.admin import resend_request
from fix44.replies import story
from harness.config import ACCOUNT, OTHER_ACCOUNT, lots, sell_backs, session, threshold_files
from harness.gateway import IOC, buy, sell
from harness.messages import accept, decline, request
from harness.outcomes import accepted, offered
from postgres.fleet import EARLY, LATE, leader_among, logged, move

pytestmark = pytest.mark.outside


def test_a_standby_serves_no_client(join):
    leader, standby = join(), join()
    assert standby.get("/readyz") == (503, "standby: another server leads\n")
    assert [standby.get(path)[0] for path in ("/healthz", "/metrics")] == [200, 200]
    oms = standby.connect()
    oms.send_logon()
    assert oms.receive_until_closed() == []
    body = {"account": ACCOUNT, "symbol": "AAA", "quantity": 100}
    refused = (503, {"detail": "this server is a standby: ask the leader"})
    desk = Caller(standby, "desk")
    assert desk.call("POST", "locates", body) == desk.call("GET", "locates") == refused
    assert leader.logon(oms.comp_id).available("AAA") == 1500


def test_a_standby_follows_into_a_new_day(join):
    leader, standby = join(EARLY), join(LATE)
    leader.logon("OMS0").ask(request("AAA", 1000)).expect(offered(1000))
    leader.configure(LATE)
    leader.reload()
    leader.log.wait_for("day_opened", start=leader.log.records.index(logged(leader, "serving")[0]))
    oms = leader_among(leader).logon("OMS1")
    oms.ask(accept(oms.ask(request("AAA", 200)))).expect(accepted(200))
    leader.kill()
    assert move(oms, leader_among(standby)).available("AAA") == 1300
    assert logged(standby, "day_opened") == []
    standby.verify()


def test_a_standby_reloads_and_leads_with_what_it_loaded(join):
    leader, standby = join(), join()
    standby.configure({"sessions": [session("NEW")]})
    standby.reload(house=lots("CCC,70,0.5"))
    assert leader.logon().available("CCC") == 0
    standby.configure({"journal": {"lease_seconds": 9}})
    assert "needs a restart" in standby.try_reload()["reason"]
    leader.kill()
    assert leader_among(standby).logon("NEW").available("CCC") == 70


def test_clients_carry_on_with_their_numbers_offers_and_orders(join):
    leader, standby = (join(sell_backs(ACCOUNT), files=threshold_files()) for _ in range(2))
    oms, seller, buyer = (leader.logon(it) for it in ("OMS0", "GW0", "GW1"))
    offers = [oms.ask(request("AAA", shares)) for shares in (1000, 500)]
    assert story(buyer.ask_all(buy("AAA", 300, "0.3", {1: OTHER_ACCOUNT})))[-1] == "rests"
    seller.ask_all(buy("BBB", 1500))
    assert story(seller.ask_all(sell("BBB", 400, "0.2")))[-1] == "rests"
    leader.kill()

    for client in (oms, seller, buyer):
        move(client, leader_among(standby))
    resent = oms.ask_all(resend_request(2, 3))
    assert [(it[43], it[17], it[122]) for it in resent] == [("Y", it[17], it[52]) for it in offers]
    oms.ask(accept(offers[0])).expect(accepted(1000))
    oms.ask(decline(offers[1]))
    assert story(buyer.drain()) == ["300@0.25"]
    assert "150@0.2" in story(buyer.ask_all(buy("BBB", 150, tags={1: OTHER_ACCOUNT} | IOC)))
    assert story(seller.drain()) == ["150@0.2"]
    standby.verify()
