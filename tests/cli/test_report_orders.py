"""The reports of a day with FIX 4.4 orders and sell-backs."""

import csv
import json
from decimal import Decimal

import pytest

from harness.command import output_of
from harness.config import (
    ACCOUNT,
    OTHER_ACCOUNT,
    USER,
    gateway_session,
    lots,
    sell_backs,
    session,
    threshold_files,
)
from harness.gateway import IOC, buy, replace, sell
from harness.messages import accept, request
from harness.server import Server

OTHER = {1: OTHER_ACCOUNT}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """One account locates every share, and sells 320 back to another that pays 10% more."""
    config = sell_backs(ACCOUNT) | {"sessions": [gateway_session("GW0"), session("OMS0")]}
    config["tiers"] = [{"name": "retail", "markup_percent": "10"}]
    config["accounts"].append({"name": OTHER_ACCOUNT, "tier": "retail"})
    inventory = {"house": lots("IBM,300,0.25"), "bank": lots("IBM,200,0.3")}
    folder = tmp_path_factory.mktemp("orders")
    with Server(folder, config, inventory=inventory, files=threshold_files()) as server:
        gateway, oms = server.logon("GW0"), server.logon("OMS0")
        for message in (
            buy("IBM", 500, tags={11: "all"}),
            offered := sell("IBM", 400, "0.2"),
            replace(offered, 400, "0.1", {11: "=back"}),
            buy("IBM", 310, "0.11", OTHER | {11: "some"}),
            buy("IBM", 5, "0.01", IOC | {11: "none"}),
            sell("IBM", 101, "0.1", {11: "rejected"}),
        ):
            gateway.ask_all(message)
        oms.ask(accept(oms.ask(request("IBM", 50, OTHER)), OTHER | {38: 10}))
        oms.ask(request("IBM", 20, OTHER))
        yield server


def table(server, kind):
    return list(csv.DictReader(output_of(server.run("report", "--kind", kind)).splitlines()))


def test_a_row_for_each_order(server):
    rows = table(server, "orders")
    assert {(row["session"], row["user"], row["symbol"]) for row in rows} == {("GW0", USER, "IBM")}
    assert [",".join(list(row.values())[4:]) for row in rows] == [
        "ACCT,all,IBM,buy,resting,,500,500,0,0.27,filled,",
        "ACCT,'=back,IBM,sell_back,resting,0.1,400,320,80,0.1,open,",
        "OTHER,some,IBM,buy,resting,0.11,310,310,0,0.11,filled,",
        "ACCT,none,IBM,buy,immediate_or_cancel,0.01,5,0,0,,cancelled,unfilled",
    ]
    first, second, *_ = server.report("--kind", "orders")
    assert (first["limit"], second["client_order_id"]) == (None, "=back")


def test_a_fill_names_its_order_and_who_sold_the_shares_back(server):
    bought, _, rebought, _ = [row["order_id"] for row in table(server, "orders")]
    as_csv, as_json = table(server, "locates"), server.report()
    assert [row["order_id"] for row in as_csv] == [bought, bought, rebought, "", ""]
    assert [row["order_id"] for row in as_json] == [bought, bought, rebought, None, None]
    assert [json.loads(row["basis"]) for row in as_csv] == [row["basis"] for row in as_json]
    assert "sold_back_by" not in as_json[0]["basis"][0]
    assert [(it["file"], it["shares"], it["sold_back_by"]) for it in as_json[2]["basis"]] == [
        ("house.csv", 300, ACCOUNT),
        ("bank.csv", 10, ACCOUNT),
    ]


def test_billing_credits_the_seller_for_accepted_shares_under_their_source(server):
    rows = table(server, "billing")
    assert [list(row.values()) for row in rows] == [
        [ACCOUNT, "bank", "1", "200", "60.00", "60.00", "20", "2.00"],
        [ACCOUNT, "house", "1", "300", "75.00", "75.00", "300", "30.00"],
        [OTHER_ACCOUNT, "bank", "2", "20", "2.00", "2.20", "0", "0.00"],
        [OTHER_ACCOUNT, "house", "1", "300", "30.00", "33.00", "0", "0.00"],
    ]
    owed_to_lenders = 300 * Decimal("0.25") + 200 * Decimal("0.3")
    assert sum(Decimal(row["cost"]) - Decimal(row["credit"]) for row in rows) == owed_to_lenders
