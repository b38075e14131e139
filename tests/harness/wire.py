"""A FIX codec that shares no code with the product and is strict about what it reads.

Values are Latin-1 strings, so that every byte survives a round trip.
"""

import re
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import takewhile
from typing import Self

Field = tuple[int, object]
Tags = Mapping[int, object]

HEADER_TAGS = frozenset(
    {8, 9, 35, 49, 56, 34, 52, 43, 97, 122, 50, 57, 115, 116, 128, 129, 142, 143, 144, 145, 369}
)
# The tag that gives the length of each data field.
LENGTH_TAGS = {89: 93, 91: 90, 96: 95, 213: 212, 349: 348, 351: 350, 355: 354}

_AFTER_GROUPS = frozenset({10, 393, 893})
_START = re.compile(rb"8=FIX\.4\.[24]\x019=(\d+)\x01")
_TAG = re.compile(r"([1-9]\d*)=")
_TRAILER_BYTES = len(b"10=000\x01")


class Message:
    """Fields in wire order. Looking up a tag gives its first value."""

    def __init__(self, fields: Iterable[Field]) -> None:
        self.fields = [(tag, str(value)) for tag, value in fields if value is not None]

    def __repr__(self) -> str:
        return "|".join(f"{tag}={value}" for tag, value in self.fields)

    def __contains__(self, tag: int) -> bool:
        return tag in self.tags

    def __getitem__(self, tag: int) -> str:
        value = self.get(tag)
        assert value is not None, f"no tag {tag} in {self}"
        return value

    @property
    def tags(self) -> list[int]:
        return [tag for tag, _ in self.fields]

    def get(self, tag: int) -> str | None:
        return next((value for found, value in self.fields if found == tag), None)

    def entries(self, count_tag: int) -> list["Message"]:
        """The entries of a group. It ends at the trailer, or at a body tag that may follow one."""
        fields = self.fields[self.tags.index(count_tag) + 1 :]
        entries: list[list[Field]] = []
        for tag, value in takewhile(lambda field: field[0] not in _AFTER_GROUPS, fields):
            if tag == fields[0][0]:
                entries.append([])
            entries[-1].append((tag, value))
        assert len(entries) == int(self[count_tag]), f"wrong count in {count_tag}: {self}"
        return [Message(entry) for entry in entries]

    def changed(self, tags: Tags | None) -> "Message":
        """A copy with each tag replaced wherever it occurs, appended if new, or removed by None."""
        tags = tags or {}
        kept = [(tag, tags.get(tag, value)) for tag, value in self.fields]
        return Message(kept + [(tag, value) for tag, value in tags.items() if tag not in self])

    def plus(self, *fields: Field) -> "Message":
        """A copy with fields appended, even if their tags are already there."""
        return Message([*self.fields, *fields])

    def expect(self, tags: Tags) -> Self:
        """Assert values. None means absent, and a Decimal is compared as a number."""
        __tracebackhide__ = True
        wanted, found = {}, {}
        for tag, value in tags.items():
            text = self.get(tag)
            is_number = isinstance(value, Decimal)
            wanted[tag] = value if is_number or value is None else str(value)
            found[tag] = Decimal(text) if is_number and text is not None else text
        assert found == wanted, repr(self)
        return self


def timestamp(digits: int = 3, offset_seconds: float = 0) -> str:
    now = datetime.now(UTC) + timedelta(seconds=offset_seconds)
    fraction = f"{now:%f}000"[:digits]
    return f"{now:%Y%m%d-%H:%M:%S}.{fraction}".rstrip(".")


def join(fields: Iterable[Field]) -> bytes:
    return "".join(f"{tag}={value}\x01" for tag, value in fields).encode("latin-1")


def frame(
    body: bytes, version: str = "FIX.4.2", *, length_error: int = 0, checksum_error: int = 0
) -> bytes:
    """Put 8, 9 and 10 around a body. A non-zero error garbles the frame."""
    data = join([(8, version), (9, len(body) + length_error)]) + body
    return data + b"10=%03d\x01" % ((sum(data) + checksum_error) % 256)


def take_message(buffer: bytearray) -> Message | None:
    """Remove and decode the first message, or return None if it has not all arrived."""
    if buffer.count(b"\x01") < 2:
        return None
    start = _START.match(buffer)
    assert start, f"a message must start with 8 and 9: {bytes(buffer[:80])!r}"
    body_end = start.end() + int(start[1])
    if len(buffer) < body_end + _TRAILER_BYTES:
        return None
    data = bytes(buffer[: body_end + _TRAILER_BYTES])
    del buffer[: len(data)]

    assert data[body_end - 1 :].startswith(b"\x0110="), f"wrong BodyLength: {data!r}"
    checksum = b"10=%03d\x01" % (sum(data[:body_end]) % 256)
    assert data[body_end:] == checksum, f"wrong CheckSum: {data!r}"
    message = Message(_split(data.decode("latin-1")))
    assert message.tags[2] == 35, f"35 must come third: {message}"
    in_header = [tag in HEADER_TAGS for tag in message.tags]
    assert in_header == sorted(in_header, reverse=True), f"header tag in the body: {message}"
    return message


def _split(text: str) -> list[tuple[int, str]]:
    fields: list[tuple[int, str]] = []
    position = 0
    while position < len(text):
        match = _TAG.match(text, position)
        assert match, f"no tag at byte {position}: {text!r}"
        tag, start = int(match[1]), match.end()
        if fields and fields[-1][0] == LENGTH_TAGS.get(tag):
            end = start + int(fields[-1][1])
            assert text[end : end + 1] == "\x01", f"wrong length for tag {tag}: {text!r}"
        else:
            end = text.index("\x01", start)
        assert end > start, f"tag {tag} is empty: {text!r}"
        fields.append((tag, text[start:end]))
        position = end + 1
    return fields
