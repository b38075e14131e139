"""Reads the core's counters at scrape time. No label takes a client's text."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from prometheus_client import Metric
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from locates.session.machine import Phase
from locates.web.backend import Host


class EngineCollector(Collector):
    def __init__(self, host: Host) -> None:
        self._host = host

    def collect(self) -> Iterator[Metric]:
        if not self._host.backend:
            return
        self._acceptor = self._host.backend.acceptor
        yield from self._sessions()
        yield from self._troubles()
        yield from self._engine()
        yield from self._gateway()

    def _sessions(self) -> Iterator[Metric]:
        acceptor = self._acceptor
        by_type = ["session", "type"]
        received = _counter("fix_messages_received", "Messages served or rejected.", by_type)
        sent = _counter("fix_messages_sent", "Messages sent, not counting resends.", by_type)
        logged_on = GaugeMetricFamily(
            "locates_session_logged_on", "1 while the session is logged on.", labels=["session"]
        )
        for comp_id, handle in acceptor.handles.items():
            name, session = comp_id.decode(), acceptor.live.get(handle)
            logged_on.add_metric([name], session is not None and session.phase is Phase.LOGGED_ON)
            for family, counts in zip(
                (received, sent), acceptor.engine.traffic(handle), strict=True
            ):
                # Present from the start, so that a rate can be taken of the first message.
                for kind, count in {"A": 0, **dict(counts)}.items():
                    family.add_metric([name, kind], count)
        yield from (received, sent, logged_on)

    def _troubles(self) -> Iterator[Metric]:
        refusals = _counter(
            "fix_refusals", "Connections, Logons and credentials refused.", ["reason"]
        )
        for reason, count in self._acceptor.refusals.items():
            refusals.add_metric([reason], count)
        events = _counter("session_events", "Gaps, resends and troubles.", ["session", "event"])
        for labels, count in self._acceptor.events.items():
            events.add_metric(labels, count)
        failures = _counter("load_failures", "Reloads, files and pricing that failed.", ["kind"])
        for kind, count in self._acceptor.load_failures.items():
            failures.add_metric([kind], count)
        yield from (refusals, events, failures)

    def _engine(self) -> Iterator[Metric]:
        metrics = self._acceptor.engine.metrics()
        outcomes = _counter("outcomes", "Locates that reached a status.", ["status", "reason"])
        shares = _counter(
            "shares", "Shares in locates that reached a status.", ["status", "reason"]
        )
        for status, reason, count, total in metrics["outcomes"]:
            outcomes.add_metric([status, reason], count)
            if status != "refused":
                shares.add_metric([status, reason], total)
        yield from (outcomes, shares)
        yield _histogram(
            "response_seconds", "From bytes read to reply written.", *metrics["response_seconds"]
        )
        yield _histogram(
            "journal_sync_seconds", "Write and sync of a batch.", *metrics["sync_seconds"]
        )
        yield _histogram("journal_batch_bytes", "Size of a batch.", *metrics["batch_bytes"])

    def _gateway(self) -> Iterator[Metric]:
        acceptor, engine = self._acceptor, self._acceptor.engine
        events = _counter("order_events", "What happened to FIX 4.4 orders.", ["side", "event"])
        filled = _counter("order_shares_filled", "Shares in fills of orders.", ["side"])
        resting = GaugeMetricFamily("locates_resting_orders", "Open orders.", labels=["side"])
        for counts in engine.metrics()["orders"]:
            side = counts["side"]
            for event, count in counts["events"]:
                events.add_metric([side, event], count)
            filled.add_metric([side], counts["filled_shares"])
            resting.add_metric([side], counts["resting"])
        subscribed = GaugeMetricFamily(
            "locates_subscribed_securities", "Securities in subscriptions.", labels=["session"]
        )
        for comp_id, handle in acceptor.handles.items():
            if acceptor.setup.sessions[comp_id].version == "FIX.4.4":
                subscribed.add_metric([comp_id.decode()], engine.subscribed(handle))
        yield from (events, filled, resting, subscribed)


def _counter(name: str, meaning: str, labels: Sequence[str]) -> CounterMetricFamily:
    return CounterMetricFamily(f"locates_{name}", meaning, labels=labels)


def _histogram(
    name: str, meaning: str, bounds: list[float], counts: list[int], total: float
) -> Metric:
    limits = [*map(floatToGoString, bounds), "+Inf"]
    buckets = list(zip(limits, accumulate(counts), strict=True))
    return HistogramMetricFamily(f"locates_{name}", meaning, buckets=buckets, sum_value=total)
