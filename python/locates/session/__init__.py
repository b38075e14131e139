"""FIX sessions and the trading day, with no I/O: the clock and the connections are given."""

from locates.session.acceptor import Acceptor
from locates.session.link import Clock, Link, Peer, Secret
from locates.session.machine import Session
from locates.session.schedule import Schedule
from locates.session.setup import Setup, SourceSummary
from locates.session.troubles import Troubles

__all__ = [
    "Acceptor",
    "Clock",
    "Link",
    "Peer",
    "Schedule",
    "Secret",
    "Session",
    "Setup",
    "SourceSummary",
    "Troubles",
]
