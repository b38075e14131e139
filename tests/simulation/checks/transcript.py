"""Between resets, a sequence number carries one message."""

from decimal import Decimal

from simulation.violation import Rule, require

# These are never resent. A Reject is.
SESSION_TYPES = frozenset("01245A")
MARKET_DATA_TYPES = frozenset("WXY")
_CHANGED_BY_RESEND = frozenset({9, 10, 43, 52, 122})


class Fields(dict[int, str]):
    """A message by tag. Groups are only in `in_order`."""

    def __init__(self, in_order: list[tuple[int, str]]) -> None:
        super().__init__(in_order)
        self.in_order = in_order


def micros(price: str | None) -> int | None:
    return None if price is None else int(Decimal(price) * 1_000_000)


class Transcript:
    """All that one client has read since its numbers last started at 1."""

    def __init__(self) -> None:
        self._contents: dict[int, tuple[str, list[tuple[int, str]]]] = {}
        self._applications: set[int] = set()
        self._filled: set[int] = set()
        self._highest = 0

    def add(self, message: Fields) -> None:
        number, resent = int(message[34]), message.get(43) == "Y"
        require(resent or number > self._highest, Rule.SEQUENCE, "used before", message)
        self._highest = max(self._highest, number)
        if message[35] == "4":
            covered = range(number, int(message[36]))
            hidden = self._applications.intersection(covered)
            require(not hidden, Rule.SEQUENCE, "a gap fill covers", hidden, message)
            self._filled.update(covered)
            return
        if message[35] in MARKET_DATA_TYPES:
            require(not resent, Rule.SEQUENCE, "market data was resent", message)
        elif message[35] not in SESSION_TYPES:
            require(number not in self._filled, Rule.SEQUENCE, "gap-filled before", message)
            self._applications.add(number)
        body = [field for field in message.in_order if field[0] not in _CHANGED_BY_RESEND]
        content = (message[122 if resent else 52], body)
        first = self._contents.setdefault(number, content)
        require(first == content, Rule.SEQUENCE, first, content)
