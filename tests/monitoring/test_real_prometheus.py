"""A real Prometheus scrapes loaded servers: one on files, and two that share a database."""

import math
import re
import time
from contextlib import closing

import pytest

from api.caller import Caller
from harness.config import gateway_session, lots, session, sessions, threshold_files
from harness.gateway import IOC, buy
from harness.messages import accept, request
from harness.server import wait_until
from monitoring.deployed import ROOT, alerts, panel_queries, selectors
from monitoring.prometheus import promtool, scraping

pytestmark = pytest.mark.outside


@pytest.fixture(scope="module")
def servers(start_module_server, certificates, cluster):
    pinned = session("PINNED", client_certificates=[certificates.issued("oms.test").certificate])
    config = {
        "fix": certificates.fix_keys,
        "http": certificates.fix_keys,
        "threshold_lists": [{"file": "threshold.txt"}],
        "sessions": [*sessions(1), gateway_session("GW0"), pinned],
    }
    shared = {**config, "journal": {"url": cluster.new_database().url, "lease_seconds": 30}}
    files = {"inventory": {"house": lots("IBM,1000000,0.25")}, "files": threshold_files()}
    return [start_module_server(it, **files) for it in (config, shared, shared)]


@pytest.fixture(scope="module")
def prometheus(tmp_path_factory, servers, certificates):
    folder, tls = tmp_path_factory.mktemp("prometheus"), certificates.client()
    certificates.authority.cert_pem.write_to_path(folder / "authority.pem")
    clients = [(it.logon("OMS0", tls=tls), it.logon("GW0", tls=tls)) for it in servers[:2]]

    def trade_until_scraped_four_times():
        for oms, gateway in clients:
            oms.send_bytes(b"".join(oms.encode(request("NONE")) for _ in range(100)))
            oms.skip(100)
            oms.ask(accept(oms.ask(request("IBM", 1))))
            gateway.ask_all(buy("IBM", 1, tags=IOC))
        return sum(it >= 4 for it in running.values("sum_over_time(up[1m])")) == len(servers)

    with scraping(folder, servers, folder / "authority.pem") as running:
        # It looks for its targets only some seconds after it starts.
        wait_until(lambda: running.values("up"))
        wait_until(trade_until_scraped_four_times)
        running.as_of = str(time.time())
        yield running


@pytest.fixture(scope="module")
def scrapes(servers, certificates):
    def scrape(server):
        with closing(Caller(server, None, certificates.client()).connect()) as connection:
            connection.request("GET", "/metrics")
            return connection.getresponse().read().decode()

    return [scrape(server) for server in servers]


@pytest.mark.parametrize(("title", "query"), panel_queries(), ids=[t for t, _ in panel_queries()])
def test_every_panel_has_data(prometheus, title, query):
    values = prometheus.values(query)
    assert values and all(map(math.isfinite, values)), (title, values)


@pytest.mark.parametrize("rule", alerts(), ids=lambda rule: rule["alert"])
def test_every_alert_evaluates_over_series_that_exist(prometheus, rule):
    assert prometheus.ask("query", query=rule["expr"])["resultType"] == "vector"
    used = selectors(rule["expr"])
    assert used and [it for it in used if not prometheus.values(it)] == []


def test_the_loaded_rules_are_healthy_and_only_the_second_leader_would_page(prometheus):
    def rules():
        return [rule for group in prometheus.ask("rules")["groups"] for rule in group["rules"]]

    assert {it["name"]: it["health"] for it in rules()} == {it["alert"]: "ok" for it in alerts()}
    # The machine's own disk may be in any state.
    pages = [
        it for it in alerts() if it["labels"]["severity"] == "page" and "Disk" not in it["alert"]
    ]
    assert [it["alert"] for it in pages if prometheus.values(it["expr"])] == ["LocatesTwoLeaders"]


def test_promtool_finds_no_fault_in_any_role_s_scrape(prometheus, scrapes):
    assert [promtool("check", "metrics", stdin=text) for text in scrapes] == [(0, "")] * 3


def test_the_docs_list_exactly_the_metrics_that_are_served(scrapes):
    served = set(re.findall(r"^# TYPE locates_(\w+)", "".join(scrapes), re.M))
    page = (ROOT / "docs/monitoring.md").read_text()
    assert set(re.findall(r"^\| `locates_(\w+)", page, re.M)) == served
