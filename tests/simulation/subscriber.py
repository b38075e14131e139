"""A dealer's market data requests. Subscriptions last as long as the connection."""

from collections import Counter
from itertools import count
from random import Random

from harness.wire import Message
from simulation.checks.books import Books
from simulation.checks.transcript import Fields
from simulation.initiator import Initiator
from simulation.lenders import SYMBOLS
from simulation.violation import Rule, require

_SNAPSHOT, _SUBSCRIBE, _UNSUBSCRIBE = 0, 1, 2
_UNKNOWN_SYMBOL = "0"
_MOST_SUBSCRIPTIONS = 2


class Subscriber:
    def __init__(self, initiator: Initiator, random: Random, events: Counter[str]) -> None:
        self._initiator, self._random, self._events = initiator, random, events
        self._ids = count(1)
        self.books = Books(events)
        self._live: dict[str, Message] = {}
        """The requests of this connection that must have books, by 262."""
        self._snapshots: dict[str, str] = {}
        """Each fresh snapshot's 262, by its subscription's."""

    @property
    def awaited(self) -> list[str]:
        return [
            f"a W of {symbol} for {name}"
            for name, request in self._live.items()
            for symbol in _symbols(request)
            if not self.books.was_sent(name, symbol)
        ]

    def act(self) -> None:
        if not self._initiator.logged_on:
            return
        if len(self._live) < _MOST_SUBSCRIPTIONS:
            self._subscribe()
        else:
            request = self._live.pop(self._random.choice(list(self._live)))
            self._initiator.send(request.changed({263: _UNSUBSCRIBE}))

    def ask_for_snapshots(self) -> None:
        for name, request in list(self._live.items()):
            self._snapshots[name] = self._send(request.changed({263: _SNAPSHOT}))

    def check_against_snapshots(self) -> None:
        for name, snapshot in self._snapshots.items():
            require(snapshot in self._live, Rule.MARKET, f"the snapshot {snapshot} was refused")
            for symbol in _symbols(self._live[name]):
                self.books.check_same(name, snapshot, symbol)

    def forget(self, name: str) -> None:
        self._live.pop(name, None)

    def on_logon(self) -> None:
        self._live.clear()
        self._snapshots.clear()
        self.books.clear()
        self._subscribe()

    def on_message(self, message: Fields) -> None:
        if message[35] != "Y":
            self.books.apply(self._initiator.day, message)
        elif self._live.pop(message[262], None):
            require(message.get(281) == _UNKNOWN_SYMBOL, Rule.ANSWER, message)

    def on_skipped(self, message: Fields) -> None:
        if message[35] == "Y":
            self.on_message(message)
        else:
            self.books.lose(message)

    def _subscribe(self) -> None:
        random = self._random
        kinds = random.choice(("012", "012", "012", "01", "12", "0"))
        symbols = random.sample(SYMBOLS, random.choice((1, 2, 3, 3)))
        head = {35: "V", 262: "", 263: _SUBSCRIBE, 264: random.choice((0, 0, 1, 2))}
        request = Message([*head.items(), (265, random.choice((0, 1, 1, 1)))])
        request = request.plus((267, len(kinds)), *((269, kind) for kind in kinds))
        self._send(request.plus((146, len(symbols)), *((55, symbol) for symbol in symbols)))

    def _send(self, request: Message) -> str:
        name = f"V{next(self._ids)}-{self._initiator.comp_id}"
        self._live[name] = request.changed({262: name})
        self._initiator.send(self._live[name])
        return name


def _symbols(request: Message) -> list[str]:
    return [value for tag, value in request.fields if tag == 55]
