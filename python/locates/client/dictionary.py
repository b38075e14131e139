"""Our message tables as a data dictionary in QuickFIX's format."""

from collections import defaultdict
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from locates._core import message_tables, tag_table
from locates.client.display import tag_names

Field = tuple[int, bool, str]

_TYPES = {
    "Identifier": "STRING",
    "Text": "STRING",
    "Char": "CHAR",
    "Boolean": "BOOLEAN",
    "Integer": "INT",
    "Signed": "INT",
    "Quantity": "QTY",
    "Decimal": "FLOAT",
    "Timestamp": "UTCTIMESTAMP",
    "MonthYear": "MONTHYEAR",
    "Length": "LENGTH",
    "Data": "DATA",
}
_SESSION_TYPES = frozenset("012345A")
_MSG_TYPE = 35
# The tables call these optional because framing has already checked them.
_FRAMING_TAGS = {8, 9, _MSG_TYPE}
_TRAILER: list[Field] = [(10, True, "")]


def dictionary_xml(version: str) -> str:
    header, layouts = message_tables(version)
    header = [(tag, required or tag in _FRAMING_TAGS, values) for tag, required, values in header]
    protocol, major, minor = version.split(".")
    root = Element("fix", type=protocol, major=major, minor=minor, servicepack="0")
    _add_fields(SubElement(root, "header"), header)

    messages, used = SubElement(root, "messages"), [*header, *_TRAILER]
    for name, kind, fields, groups in layouts:
        category = "admin" if kind in _SESSION_TYPES else "app"
        message = SubElement(messages, "message", name=name, msgtype=kind, msgcat=category)
        _add_fields(message, fields, dict(groups))
        used += [*fields, *(field for _, members in groups for field in members)]

    _add_fields(SubElement(root, "trailer"), _TRAILER)
    SubElement(root, "components")
    allowed = _allowed_values(used) | {_MSG_TYPE: [kind for _, kind, _, _ in layouts]}
    # FIX 4.2 has no type for a group's count.
    counts = () if version == "FIX.4.2" else {tag for *_, groups in layouts for tag, _ in groups}
    definitions = SubElement(root, "fields")
    for tag, name, form in tag_table():
        if tag in allowed:
            kind = "NUMINGROUP" if tag in counts else _TYPES[form]
            field = SubElement(definitions, "field", number=str(tag), name=name, type=kind)
            field.extend([Element("value", enum=value) for value in allowed[tag]])
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _add_fields(
    parent: Element, fields: list[Field], groups: dict[int, list[Field]] | None = None
) -> None:
    for tag, required, _ in fields:
        member = SubElement(parent, "field", name=tag_names()[tag], required="NY"[required])
        if groups and tag in groups:
            member.tag = "group"
            _add_fields(member, groups[tag])


def _allowed_values(fields: Iterable[Field]) -> dict[int, list[str]]:
    """The format has one list per tag, so it must hold what any message allows. Empty is any."""
    uses = defaultdict(list)
    for tag, _, values in fields:
        uses[tag].append(values)
    return {tag: sorted(set("".join(lists))) if all(lists) else [] for tag, lists in uses.items()}
