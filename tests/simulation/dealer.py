"""A desk that trades through the FIX 4.4 gateway, and keeps track of what is still unanswered."""

from collections import Counter
from itertools import count
from random import Random

from fakes import FakeClock
from harness.wire import Message, Tags
from simulation.checks.blotter import Blotter, Order
from simulation.checks.exec_ids import ExecIds
from simulation.checks.transcript import MARKET_DATA_TYPES, Fields
from simulation.initiator import SENDING_TIME_PROBLEM, Initiator
from simulation.lenders import SYMBOLS
from simulation.subscriber import Subscriber
from simulation.violation import Rule, require

_BUY, _SELL = "1", "2"
# Some are the lenders' prices, or those with the markup, so that limits are met exactly.
_LIMITS = ("0.005", "0.01", "0.011", "0.1", "0.125", "0.1375", "0.25", "0.333333", "1.2")
# A reply answers the request named by the first of these that it has.
_REQUEST_TAGS = (584, 790, 320, 11)


class Dealer:
    def __init__(
        self,
        initiator: Initiator,
        account: str,
        random: Random,
        clock: FakeClock,
        exec_ids: ExecIds,
        events: Counter[str],
    ) -> None:
        self.initiator, self._account, self._random, self._clock = initiator, account, random, clock
        self._exec_ids, self._events = exec_ids, events
        self._ids = count(1)
        self.blotters: list[Blotter] = []
        """One for each day."""
        self.subscriber = Subscriber(initiator, random, events)
        initiator.application = self
        self.on_new_day()

    @property
    def blotter(self) -> Blotter:
        return self.blotters[-1]

    @property
    def unanswered(self) -> list[str]:
        return [*self._unanswered, *self.subscriber.awaited]

    def act(self) -> None:
        self.initiator.watch_date()
        if self.initiator.resetting:
            return
        random = self._random
        kind = random.choice("BBBBBBBSSSSSSGGFFHMxV+" if self.blotter.orders else "B")
        if kind == "B":
            symbol = random.choice((*SYMBOLS * 8, "NOSUCH"))
            self._place(_BUY, symbol, self._shares(), random.choice((None, "1.2") * 2 + _LIMITS))
        elif kind == "S":
            self._sell_back()
        elif kind == "G":
            self.replace(self._pick())
        elif kind == "F":
            self.cancel(self._pick())
        elif kind == "H":
            order = self._pick()
            self._send({35: "H", 790: self._id(), 11: order.name, 54: order.side, 55: order.symbol})
        elif kind == "M":
            self._ask_for_all_orders()
        elif kind == "x":
            self._send({35: "x", 320: self._id(), 559: 4})
        elif kind == "V":
            self.subscriber.act()
        elif self._placed:
            self._repeat(random.choice(self._placed))

    def cancel(self, order: Order) -> None:
        self._change("F", order, {})

    def replace(self, order: Order) -> None:
        shares = self._random.choice((order.quantity // 2 + 1, order.quantity + 30, self._shares()))
        limit = self._random.choice(_LIMITS)
        if order.limit and self._random.random() < 0.4:
            limit = f"{order.limit / 10**6:.6f}"
        self._change("G", order, {38: shares, 40: 2, 44: limit})

    # The initiator's side.

    def on_new_day(self) -> None:
        initiator = self.initiator
        self.blotters.append(Blotter(initiator.day, initiator.comp_id, self._account, self._events))
        self._unanswered: dict[str, Message] = {}
        self._placed: list[Message] = []

    def on_logon(self) -> None:
        self.subscriber.on_logon()

    def on_reset(self) -> None:
        self.blotter.note_reset()
        for message in list(self._unanswered.values()):
            self._repeat(message)
        self._ask_for_all_orders()

    def on_message(self, message: Fields) -> None:
        kind = message[35]
        if kind in MARKET_DATA_TYPES:
            self.subscriber.on_message(message)
            return
        require(kind in ("8", "9", "y"), Rule.ANSWER, message)
        if kind == "y":
            self._events["security list"] += 1
        else:
            self._exec_ids.add(message)
            self.blotter.add(message)
        if message.get(912) != "N":
            self._unanswered.pop(_request_id(message), None)
        if message.get(150) == "I" and _request_id(message) == message[11]:
            # A repeated order is answered under the name that it has by now.
            self._unanswered.pop(self.blotter.names_of(int(message[37]))[0], None)

    def on_skipped(self, message: Fields) -> None:
        self.subscriber.on_skipped(message)

    def on_reject(self, reject: Fields, request: Message | None) -> None:
        """Nothing sent is faulty, but a message may be delayed until its time is stale."""
        require(reject.get(373) == SENDING_TIME_PROBLEM, Rule.ANSWER, reject, request)
        if request and request[35] == "V":
            self.subscriber.forget(request[262])
        elif request in self._unanswered.values():
            self._repeat(request)

    # Messages.

    def _place(self, side: str, symbol: str, shares: int, limit: str | None) -> None:
        lifetime = self._random.choice((None, 1, 1, 1, 3, 4))
        terms = {54: side, 55: symbol, 38: shares, 40: 2 if limit else 1, 44: limit, 59: lifetime}
        self._placed.append(self._send_order("D", terms))

    def _sell_back(self) -> None:
        """Often cheaply, so that it is taken, and at times more than the account has."""
        bought = [it for it in self.blotter.orders.values() if it.side == _BUY and it.filled]
        order = self._random.choice(bought) if bought else self._pick()
        shares = max(order.filled // self._random.choice((1, 2, 5)), 1)
        self._place(_SELL, order.symbol, shares, self._random.choice(_LIMITS[:2] * 3 + _LIMITS))

    def _change(self, msg_type: str, order: Order, terms: Tags) -> None:
        same = {41: order.name, 54: order.side, 55: order.symbol, 38: order.quantity}
        self._send_order(msg_type, {**same, **terms})

    def _ask_for_all_orders(self) -> None:
        self._send({35: "AF", 584: self._id(), 585: 7})

    def _send_order(self, msg_type: str, terms: Tags) -> Message:
        message = self._send({35: msg_type, 11: self._id(), **terms, 60: self._clock.timestamp()})
        self.blotter.note_request(message)
        return message

    def _repeat(self, message: Message) -> None:
        self._send({35: message[35], 97: "Y", **dict(message.fields)})

    def _send(self, tags: Tags) -> Message:
        message = self._unanswered[_request_id(tags)] = Message(tags.items())
        self.initiator.send(message)
        return message

    def _pick(self) -> Order:
        """Mostly an open one, and often a sell-back, since an offer can hold up its change."""
        resting, sales = self.blotter.open_orders(), self.blotter.open_sales()
        everything = list(self.blotter.orders.values())
        orders = self._random.choice((sales, sales, resting, resting, everything))
        return self._random.choice(orders or resting or everything)

    def _id(self) -> str:
        return f"{next(self._ids)}-{self.initiator.comp_id}"

    def _shares(self) -> int:
        return self._random.choice((1, 10, 30, 30, 100, 250))


def _request_id(tags: Tags) -> str:
    return next(tags[tag] for tag in _REQUEST_TAGS if tag in tags)
