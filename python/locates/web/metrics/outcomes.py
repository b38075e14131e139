"""What became of requests and orders, and how quickly they were answered."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from prometheus_client import Metric

from locates.web.metrics.families import counter, gauge, histogram

if TYPE_CHECKING:
    from locates._core import Metrics, SideCounts


def collect(counts: "Metrics") -> Iterator[Metric]:
    locates, shares = {}, {}
    for status, reason, count, total in counts["outcomes"]:
        locates[status, reason] = count
        if status != "refused":
            shares[status, reason] = total
    yield counter("outcomes", "Locates that reached a status.", locates, "status", "reason")
    yield counter("shares", "Shares in locates that reached a status.", shares, "status", "reason")
    yield histogram(
        "response_seconds", "From bytes read to reply written.", *counts["response_seconds"]
    )
    yield from _orders(counts["orders"])


def _orders(sides: "list[SideCounts]") -> Iterator[Metric]:
    events = {(it["side"], event): count for it in sides for event, count in it["events"]}
    yield counter("order_events", "What happened to FIX 4.4 orders.", events, "side", "event")
    filled = {it["side"]: it["filled_shares"] for it in sides}
    yield counter("order_shares_filled", "Shares in fills of orders.", filled, "side")
    resting = {it["side"]: it["resting"] for it in sides}
    yield gauge("resting_orders", "Open orders.", resting, "side")
