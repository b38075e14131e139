"""All that the configuration and its files come to. A reload swaps it whole."""

import msgspec

from locates._core import Directory, Lists, Stock
from locates.config import Config, SessionConfig, TokenConfig
from locates.rules import Rules
from locates.session.link import Secret
from locates.session.schedule import Schedule


class SourceSummary(msgspec.Struct, frozen=True):
    rows: int
    skipped: int
    unpriced: int
    stamped_at: float
    fresh_until: int


class ListSummary(msgspec.Struct, frozen=True):
    kind: str
    file_name: str
    stamped_at: float
    fresh_until: int


class Setup(msgspec.Struct, frozen=True, kw_only=True):
    config: Config
    schedule: Schedule
    rules: Rules
    stocks: dict[str, Stock]
    summaries: dict[str, SourceSummary]
    list_summaries: list[ListSummary]
    directory: Directory
    lists: Lists
    sessions: dict[bytes, SessionConfig]
    """By the client's CompID."""
    secrets: dict[bytes, Secret]
    """By user name."""
    certificates: dict[str, frozenset[bytes]]
    """The DER certificates that open a session, by the client's CompID."""
    tokens: dict[bytes, TokenConfig]
    """By SHA-256."""
