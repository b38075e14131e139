"""What this server is, and whether it should be serving."""

import platform
from collections.abc import Iterator
from importlib.metadata import version

from prometheus_client import Metric

from locates.config import Config
from locates.session import Schedule
from locates.web.backend import Host
from locates.web.metrics.families import counter, gauge
from locates.web.standing import Standing


def build_info(config: Config) -> Metric:
    journal = "postgresql" if config.journal.url else "files"
    build = {(version("locates"), platform.python_version(), journal): 1}
    return gauge("build_info", "Always 1.", build, "version", "python", "journal")


def collect(host: Host, now: int) -> Iterator[Metric]:
    backend = host.backend
    leads = backend is not None and not backend.engine.failure
    role = "failed" if host.failure else "leader" if leads else "standby"
    roles = {name: name == role for name in ("leader", "standby", "failed")}
    yield gauge("role", "1 for the role that this server has.", roles, "role")
    ready = backend is not None and backend.acceptor.why_closed(now) is None
    yield gauge("ready", "1 while FIX logons are being served.", ready)
    yield gauge("journal_failed", "1 after a failure that needs a restart.", role == "failed")
    yield from _schedule(host.setup.schedule, now)
    if host.setup.config.journal.url:
        yield from _election(host.standing)


def _schedule(schedule: Schedule, now: int) -> Iterator[Metric]:
    is_open = schedule.is_open(now)
    yield gauge("schedule_open", "1 within the schedule's hours.", is_open)
    opens_at = now / 1000
    if not is_open:
        opening = schedule.next_opening(now)
        opens_at = opening.timestamp() if opening else float("inf")
    meaning = "When the schedule next opens. While it is open, the present."
    yield gauge("schedule_next_open_timestamp_seconds", meaning, opens_at)


def _election(standing: Standing) -> Iterator[Metric]:
    yield gauge("lease_epoch", "The lease's epoch, whoever holds it.", standing.epoch)
    yield gauge("standby_lag_bytes", "Journal not yet replayed here.", max(standing.lag_bytes, 0))
    yield gauge("database_up", "1 while the database can be used.", standing.database_up)
    yield counter("takeovers", "Times that this process began to lead.", standing.takeovers)
    yield counter("step_downs", "Times that this process lost the lead.", standing.step_downs)
