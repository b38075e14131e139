"""Short ways to state what the gateway sent."""

from collections.abc import Iterable

from harness.wire import Message

PENDING = "pending"
_STATES = {
    ("I", "A"): PENDING,
    ("I", "0"): "rests",
    ("I", "1"): "rests",
    ("I", "2"): "filled",
    ("I", "4"): "was cancelled",
    ("4", "4"): "cancelled",
    ("6", "0"): "cancelling",
    ("6", "1"): "cancelling",
    ("E", "0"): "replacing",
    ("E", "1"): "replacing",
}


def story(replies: Iterable[Message]) -> list[str]:
    """A word for each report, or `shares@price` for a fill. Its quantities must add up."""
    return [_step(reply) for reply in replies]


def _step(reply: Message) -> str:
    if reply[35] == "9":
        return f"refused {reply[102]}"
    reply.expect({35: "8"})
    if reply[150] == "8":
        reply.expect({39: "8", 37: "NONE", 17: 0, 14: 0, 151: 0})
        assert reply[58]
        return f"rejected {reply[103]}"
    filled, leaves = int(reply[14]), int(reply[151])
    assert leaves == (0 if reply[39] == "4" else int(reply[38]) - filled), reply
    if reply[39] in "012":
        reply.expect({39: "2" if not leaves else "1" if filled else "0"})
    if reply[150] == "F":
        assert reply[198].isdigit()
        return f"{reply[32]}@{reply[31]}"
    return _STATES[reply[150], reply[39]]


def entries(message: Message) -> list[str]:
    """Of a W, such as `offer 100@0.25`. Those of an X start with new, change or delete."""
    actions = {None: "", "0": "new ", "1": "change ", "2": "delete "}
    kinds = {"0": "bid", "1": "offer", "2": "trade"}
    return [
        f"{actions[entry.get(279)]}{kinds[entry[269]]} {entry[271]}@{entry[270]}"
        for entry in message.entries(268)
    ]


def updates(messages: Iterable[Message]) -> list[str]:
    """The entries of messages that must all be X, sorted."""
    return sorted(entry for it in messages for entry in entries(it.expect({35: "X"})))


class Mirror:
    """The book as a subscriber builds it. An update that does not fit fails the test."""

    def __init__(self) -> None:
        self.levels: dict[tuple[str, str, str], int] = {}
        self.traded = 0

    def apply(self, messages: Iterable[Message]) -> "Mirror":
        for message in messages:
            if message[35] == "W":
                self.levels = {k: v for k, v in self.levels.items() if k[0] != message[55]}
            for entry in message.entries(268):
                self._apply(entry.get(55) or message[55], entry)
        return self

    def _apply(self, symbol: str, entry: Message) -> None:
        key, action = (symbol, entry[269], entry[270]), entry.get(279)
        if entry[269] == "2":
            self.traded += int(entry[271]) if action else 0
            return
        assert (key in self.levels) == (action in ("1", "2")), entry
        if action == "2":
            del self.levels[key]
        else:
            assert int(entry[271]) > 0, entry
            self.levels[key] = int(entry[271])
