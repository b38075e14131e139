"""Health checks, and the metrics that the contract names."""

import pytest

from harness.messages import request
from harness.server import wait_until


@pytest.mark.parametrize(("path", "status"), [("/healthz", 200), ("/readyz", 200), ("/nope", 404)])
def test_http_status(server, path, status):
    assert server.get(path)[0] == status


def test_metrics_have_the_promised_names_and_types(server, oms, symbol):
    oms.ask(request(symbol))
    lines = server.get("/metrics")[1].splitlines()
    assert "# TYPE locates_fix_messages_received_total counter" in lines
    assert "# TYPE locates_session_logged_on gauge" in lines
    assert "# TYPE locates_response_seconds histogram" in lines
    assert "# TYPE locates_journal_sync_seconds histogram" in lines


def test_metrics_follow_a_session(start_server):
    server = start_server()
    oms = server.logon()
    oms.send_bytes(b"".join(oms.encode(request("IBM", 1)) for _ in range(20)))
    for _ in range(20):
        oms.receive()

    # A response is timed after it is written, so the client can get ahead of the histogram.
    wait_until(lambda: server.metrics()["locates_response_seconds_count"] >= 20)
    metrics = server.metrics()
    assert metrics["locates_fix_messages_received_total"] == 21
    assert metrics["locates_response_seconds_count"] <= 21
    assert metrics["locates_journal_sync_seconds_count"] >= 1
    assert metrics["locates_session_logged_on"] == 1

    oms.logout()
    wait_until(lambda: server.metrics()["locates_session_logged_on"] == 0)
