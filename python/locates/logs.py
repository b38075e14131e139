"""Structured logs: readable on a terminal, JSON otherwise, and rate-limited for each event."""

import logging
import os
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import structlog
from structlog.typing import EventDict, FilteringBoundLogger, Processor, WrappedLogger

_BURST_LINES = 1000
_LINES_PER_SECOND = 10
_QUOTED_BYTES = 200

log: FilteringBoundLogger = structlog.get_logger()


@dataclass(slots=True)
class _Allowance:
    lines: float
    as_of: float
    suppressed: int = 0


class RateLimit:
    """Drops an event that comes too often. Its next line says how many were dropped."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._allowances: dict[tuple[str, str | None], _Allowance] = {}

    def __call__(self, _logger: WrappedLogger, _level: str, fields: EventDict) -> EventDict:
        now = self._clock()
        # A flood of one kind of refusal must not hide another. Only their reasons are a fixed set.
        kind = (fields["event"], fields.get("reason") if fields["event"] == "refused" else None)
        allowance = self._allowances.setdefault(kind, _Allowance(_BURST_LINES, now))
        earned = (now - allowance.as_of) * _LINES_PER_SECOND
        allowance.lines, allowance.as_of = min(_BURST_LINES, allowance.lines + earned), now
        if allowance.lines < 1:
            allowance.suppressed += 1
            raise structlog.DropEvent
        allowance.lines -= 1
        if allowance.suppressed:
            fields["suppressed"], allowance.suppressed = allowance.suppressed, 0
        return fields


def configure_logs(level: str = "info") -> None:
    processors: list[Processor] = [
        RateLimit(),
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso", key="timestamp"),
        structlog.processors.format_exc_info,
    ]
    if sys.stderr.isatty():
        # Values are shown as literals, so that a client's text cannot drive the terminal.
        renderer = structlog.dev.ConsoleRenderer(
            colors=not os.environ.get("NO_COLOR"),
            repr_native_str=True,
            sort_keys=False,
            exception_formatter=structlog.dev.plain_traceback,
        )
        processors.append(renderer)
    else:
        processors.append(structlog.processors.JSONRenderer())
    structlog.configure(
        processors,
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=lambda *_: _Stderr(),
    )
    logging.basicConfig(handlers=[_FromLibraries(logging.WARNING)], force=True)
    logging.captureWarnings(True)


class _FromLibraries(logging.Handler):
    """What the event loop or a driver has to say gets the same format and limit."""

    def emit(self, record: logging.LogRecord) -> None:
        write = log.error if record.levelno >= logging.ERROR else log.warning
        detail = record.getMessage()
        write("library_message", library=record.name, detail=detail, exc_info=record.exc_info)


class _Stderr:
    def _write(self, line: str) -> None:
        # A full disk or a closed pipe under the log must not stop the server.
        try:
            sys.stderr.write(line + "\n")
            sys.stderr.flush()
        except OSError:
            pass

    debug = info = warning = error = critical = _write


def quoted(value: bytes | None) -> str | None:
    """A client's value, cut at any `=`: after a missing delimiter a password may follow."""
    if value is None:
        return None
    return value[:_QUOTED_BYTES].partition(b"=")[0].decode(errors="backslashreplace")
