"""Valid FIX 4.4 messages from an OMS. In `tags`, a value replaces or adds a field; None drops it.

An `order` argument is a message that carries the order's current 11: a request or a report.
"""

from collections.abc import Iterable

from harness.config import ACCOUNT
from harness.messages import new_id
from harness.wire import Message, Tags, timestamp

IOC = {59: 3}
FOK = {59: 4}

# MDEntryType (269)
BID, OFFER, TRADE = "0", "1", "2"


def _message(msg_type: str, fields: Tags, tags: Tags | None) -> Message:
    return Message([(35, msg_type), *fields.items()]).changed(tags)


def _order(side: int, symbol: str, quantity: object, price: object, tags: Tags | None) -> Message:
    terms = {55: symbol, 54: side, 38: quantity, 40: 1 if price is None else 2, 44: price}
    return _message("D", {11: new_id(), 1: ACCOUNT, 660: 99, **terms, 60: timestamp()}, tags)


def buy(
    symbol: str, quantity: object = 100, price: object = None, tags: Tags | None = None
) -> Message:
    """At market if there is no price. It rests unless `tags` has IOC or FOK."""
    return _order(1, symbol, quantity, price, tags)


def sell(symbol: str, quantity: object, price: object, tags: Tags | None = None) -> Message:
    return _order(2, symbol, quantity, price, tags)


def _change(order: Message) -> Tags:
    return {11: new_id(), 41: order[11], 55: order[55], 54: order[54], 60: timestamp()}


def replace(order: Message, quantity: object, price: object, tags: Tags | None = None) -> Message:
    return _message("G", {**_change(order), 40: 2, 38: quantity, 44: price}, tags)


def cancel_order(order: Message, tags: Tags | None = None) -> Message:
    return _message("F", {**_change(order), 38: order.get(38) or 1}, tags)


def status(order: Message, tags: Tags | None = None) -> Message:
    return _message("H", {11: order[11], 55: order[55], 54: order[54]}, tags)


def mass_status(tags: Tags | None = None) -> Message:
    return _message("AF", {584: new_id(), 585: 7}, tags)


def security_list(symbol: str | None = None, tags: Tags | None = None) -> Message:
    return _message("x", {320: new_id(), 559: 4 if symbol is None else 0, 55: symbol}, tags)


def subscribe(
    *symbols: str | Tags, types: Iterable[str] = (BID, OFFER, TRADE), tags: Tags | None = None
) -> Message:
    """For every price, with incremental updates. A security is a symbol or its tags."""
    head = _message("V", {262: new_id(), 263: 1, 264: 0, 265: 1}, tags)
    kinds = [(269, kind) for kind in types]
    fields = [(267, len(kinds)), *kinds, (146, len(symbols))]
    for symbol in symbols:
        fields += [(55, symbol)] if isinstance(symbol, str) else symbol.items()
    return head.plus(*fields)


def snapshot(
    *symbols: str | Tags, types: Iterable[str] = (BID, OFFER, TRADE), tags: Tags | None = None
) -> Message:
    return subscribe(*symbols, types=types, tags={263: 0, 265: None, **(tags or {})})


def unsubscribe(subscription: Message) -> Message:
    return subscription.changed({263: 2})
