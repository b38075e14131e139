"""Each configured FIX session: its state, traffic and troubles."""

from collections.abc import Iterator

from prometheus_client import Metric

from locates.session import Acceptor
from locates.session.machine import Phase
from locates.web.backend import Host
from locates.web.metrics.families import counter, gauge

# A series that starts at 1 shows no increase. The rarer events are not worth one per session.
_EVENTS_FROM_ZERO = ("gap", "resend", "slow_reader")


def collect(host: Host) -> Iterator[Metric]:
    names = [session.comp_id for session in host.setup.sessions.values()]
    logged_on = dict.fromkeys(names, False)
    if host.backend:
        acceptor = host.backend.acceptor
        handles = {comp_id.decode(): handle for comp_id, handle in acceptor.handles.items()}
        for name, handle in handles.items():
            session = acceptor.live.get(handle)
            logged_on[name] = session is not None and session.phase is Phase.LOGGED_ON
        yield from _traffic(acceptor, handles)
        yield from _state(acceptor, handles)
    yield gauge("session_logged_on", "1 while the session is logged on.", logged_on, "session")
    events = {(name, event): 0 for name in names for event in _EVENTS_FROM_ZERO}
    events.update(host.troubles.events)
    yield counter("session_events", "Gaps, resends and troubles.", events, "session", "event")


def _traffic(acceptor: Acceptor, handles: dict[str, int]) -> Iterator[Metric]:
    received: dict[tuple[str, str], int] = {}
    sent: dict[tuple[str, str], int] = {}
    for name, handle in handles.items():
        for totals, counts in zip((received, sent), acceptor.engine.traffic(handle), strict=True):
            totals[name, "A"] = 0
            for kind, count in counts:
                totals[name, kind] = count
    labels = ("session", "type")
    yield counter("fix_messages_received", "Messages served or rejected.", received, *labels)
    yield counter("fix_messages_sent", "Messages sent, not counting resends.", sent, *labels)


def _state(acceptor: Acceptor, handles: dict[str, int]) -> Iterator[Metric]:
    engine, numbers, unsent, subscribed = acceptor.engine, {}, {}, {}
    for name, handle in handles.items():
        numbers[name, "in"], numbers[name, "out"] = engine.sequence_numbers(handle)
        session = acceptor.live.get(handle)
        dialogue = session.dialogue if session else None
        unsent[name] = dialogue.outflow.unsent_bytes() if dialogue else 0
        if acceptor.setup.sessions[name.encode()].version == "FIX.4.4":
            subscribed[name] = engine.subscribed(handle)
    yield gauge(
        "session_next_sequence_number", "The next MsgSeqNum.", numbers, "session", "direction"
    )
    yield gauge(
        "session_unsent_bytes", "Replies that the network has not taken.", unsent, "session"
    )
    yield gauge("subscribed_securities", "Securities in subscriptions.", subscribed, "session")
