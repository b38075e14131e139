"""FIX messages for people."""

from functools import cache

from locates._core import message_tables, split_fields, tag_table

_SECRET_TAGS = {76, 96, 554}
_FRAMING_TAGS = {8, 9, 10, 34, 35, 49, 52, 56}
_OUTCOMES = {"B": "Offered", "2": "Accepted", "8": "No shares", "C": "Expired"}


@cache
def tag_names() -> dict[int, str]:
    return {number: name for number, name, _ in tag_table()}


@cache
def type_names() -> dict[str, str]:
    layouts = [*message_tables("FIX.4.4")[1], *message_tables("FIX.4.2")[1]]
    return {kind: name for name, kind, _, _ in layouts}


def printable(text: str) -> str:
    """A client's text with nothing in it that a terminal would act on."""
    return (
        text
        if text.isprintable()
        else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
    )


def describe(frame: bytes) -> str:
    """The number, the type and each field by name, on one line. Passwords are masked."""
    fields = [
        (tag, "***" if tag in _SECRET_TAGS else printable(value.decode(errors="backslashreplace")))
        for tag, value in split_fields(frame)
    ]
    header, names = dict(reversed(fields)), tag_names()
    kind = header.get(35, "?")
    body = (
        f"{names.get(tag, '')}({tag})={value}" for tag, value in fields if tag not in _FRAMING_TAGS
    )
    return " ".join([f"#{header.get(34, '?')}", type_names().get(kind, f"35={kind}"), *body])


def describe_outcome(report: dict[int, str]) -> str:
    """An execution report as one sentence."""
    status = report.get(39, "")
    if status in ("B", "2"):
        text = f"{_OUTCOMES[status]} {report[14]} {report[55]} at {report[44]} a share"
        text += f" ({report[58]})" if 58 in report else ""
    else:
        text = f"{report.get(58, _OUTCOMES.get(status, status))}: {report.get(55)}"
    return printable(f"{text}, locate {report.get(37)}")
