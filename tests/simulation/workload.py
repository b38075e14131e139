"""A desk that asks for FIX 4.2 locates, and keeps track of what is still unanswered.

An ID's first letter tells its kind: N a request, Q a quote request, L a list, A an accept or
decline, H a status request.
"""

from itertools import count
from random import Random

from fakes import FakeClock
from harness.config import ACCOUNT, CREDENTIALS
from harness.messages import FIRM, order_list
from harness.wire import Message, Tags
from simulation.checks.promises import Promises
from simulation.checks.transcript import Fields
from simulation.initiator import SENDING_TIME_PROBLEM, Initiator
from simulation.lenders import SYMBOLS
from simulation.violation import Rule, Violation, require


class Trader:
    def __init__(
        self, initiator: Initiator, random: Random, clock: FakeClock, promises: Promises
    ) -> None:
        self.initiator, self._random, self._clock = initiator, random, clock
        self._promises = promises
        self._ids = count(1)
        initiator.application = self
        self.on_new_day()

    def act(self) -> None:
        self.initiator.watch_date()
        if self.initiator.resetting:
            return
        random, known = self._random, self._promises.locates_of(self.initiator.day)
        kind = random.choice("DDDEERAAAAAFHa+" if known and self._sent else "DER")
        if kind == "D":
            self.request(self._symbol(), self._shares())
        elif kind == "E":
            size = random.choice((1, 2, 3, 12))
            entries = [self._new_order(self._symbol(), self._shares()) for _ in range(size)]
            if known:
                entries.insert(random.randrange(size), self._answer(*self._pick(known)))
            message = order_list(*entries, tags={66: self._id("L")})
            self._send(message, *(entry[11] for entry in entries))
        elif kind == "R":
            quote_id, symbols = self._id("Q"), random.sample(SYMBOLS, random.randint(1, 3))
            head = [(35, "R"), (131, quote_id), (146, len(symbols)), (115, ACCOUNT), (109, FIRM)]
            entries = [field for it in symbols for field in ((55, it), (38, self._shares()))]
            self._send(Message(head + entries), *(f"{quote_id} {it}" for it in symbols))
        elif kind == "+":
            message, keys = random.choice(self._sent)
            self._send(message, *keys)
        else:
            self._follow_up(kind, *self._pick(known))

    def request(self, symbol: str, shares: int) -> str:
        message = self._new_order(symbol, shares)
        self._send(message, message[11])
        return message[11]

    # The initiator's side.

    def on_new_day(self) -> None:
        self.unanswered: dict[str, Message] = {}
        self._sent: list[tuple[Message, tuple[str, ...]]] = []

    def on_logon(self) -> None:
        pass

    def on_reset(self) -> None:
        for message in dict.fromkeys(self.unanswered.values()):
            self.initiator.send(message)

    def on_message(self, message: Fields) -> None:
        key = f"{message[131]} {message[55]}" if message[35] == "S" else message[11]
        self._promises.add(self.initiator.day, message, key if _makes_locate(key) else None)
        if message.get(20) == "3" and key[0] != "H":
            key = f"status {message[37]}"
        self.unanswered.pop(key, None)

    def on_skipped(self, message: Fields) -> None:
        raise Violation(Rule.ANSWER, "market data on FIX 4.2", message)

    def on_reject(self, reject: Fields, request: Message | None) -> None:
        """Nothing sent is faulty, but a message may be delayed until its time is stale."""
        rule = Rule.PROMISE if reject.get(371) == "117" else Rule.ANSWER
        require(reject.get(373) == SENDING_TIME_PROBLEM, rule, reject, request)
        if request in self.unanswered.values():
            self.initiator.send(request)

    # Messages.

    def _follow_up(self, kind: str, locate: str, symbol: str) -> None:
        if kind == "a":
            self._send(Message([(35, "a"), (117, locate), (55, symbol)]), f"status {locate}")
            return
        if kind == "A":
            message = self._answer(locate, symbol)
        elif kind == "F":
            message = self._order("F", "A", {37: locate, 41: "ANY"})
        else:
            message = self._order("H", "H", {37: locate, 55: symbol, 54: 1, 60: None})
        self._send(message, message[11])

    def _new_order(self, symbol: str, shares: int) -> Message:
        return self._order("D", "N", {55: symbol, 38: shares})

    def _answer(self, locate: str, symbol: str) -> Message:
        verdict = self._random.choice(("", ",1", ",1", ",1", ",2", ",3"))
        return self._order("D", "A", {117: locate + verdict, 55: symbol, 38: self._shares()})

    def _order(self, msg_type: str, letter: str, tags: Tags) -> Message:
        common = {60: self._clock.timestamp(), 109: FIRM, 76: CREDENTIALS, 1: ACCOUNT}
        return Message({35: msg_type, 11: self._id(letter), **common, **tags}.items())

    def _send(self, message: Message, *keys: str) -> None:
        self._sent.append((message, keys))
        self.unanswered |= dict.fromkeys(keys, message)
        self.initiator.send(message)

    def _pick(self, known: list[tuple[str, str]]) -> tuple[str, str]:
        """Mostly a recent one, which may be another desk's: they share the account."""
        return self._random.choice(known[-self._random.choice((2, 6, len(known))) :])

    def _id(self, letter: str) -> str:
        return f"{letter}{next(self._ids)}-{self.initiator.comp_id}"

    def _symbol(self) -> str:
        return self._random.choice((*SYMBOLS * 5, "NOSUCH"))

    def _shares(self) -> int:
        return self._random.choice((1, 30, 100, 100, 250, 1000))


def _makes_locate(key: str) -> bool:
    return key[0] == "N" or " " in key
