"""What `locates bench` shows: progress, then a table or JSON."""

import json
import sys
from typing import TYPE_CHECKING

import typer
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn
from rich.table import Column, Table

from locates._core import Load

if TYPE_CHECKING:
    from locates._core import Measured

Summary = dict[str, float]

# A heading, its key in the JSON, and its quantile.
_PERCENTILES = (
    ("p50", "p50_us", 0.5),
    ("p90", "p90_us", 0.9),
    ("p99", "p99_us", 0.99),
    ("p99.9", "p999_us", 0.999),
    ("p99.99", "p9999_us", 0.9999),
    ("max", "max_us", 1.0),
)
_TOLERATED_LAG_US = 1000
_REFRESH_SECONDS = 0.2


def watch(load: Load) -> "Measured":
    """Waits in short steps, between which Python handles signals."""
    quantiles = [quantile for _, _, quantile in _PERCENTILES]
    with Progress(
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        "{task.description}",
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        disable=not sys.stderr.isatty(),
    ) as bar:
        task = bar.add_task("warming up", total=1)
        while (measured := load.wait(_REFRESH_SECONDS, quantiles)) is None:
            share, answered = load.progress
            description = f"{answered:,} messages" if answered else "warming up"
            bar.update(task, completed=share, description=description, refresh=True)
    return measured


def summarize(measured: "Measured", rate: float | None) -> Summary:
    seconds = measured["seconds"]
    summary: Summary = {
        "messages": measured["messages"],
        "replies": measured["replies"],
        "seconds": round(seconds, 6),
        "per_second": round(measured["messages"] / seconds, 2),
        "replies_per_second": round(measured["replies"] / seconds, 2),
        "generator_cpu": round(measured["busy_seconds"] / seconds, 2),
    }
    for (_, key, _), nanos in zip(_PERCENTILES, measured["latency_ns"], strict=True):
        summary[key] = round(nanos / 1000, 1)
    if rate is not None:
        lag = round(measured["lag_p99_ns"] / 1000, 1)
        summary["rate"] = rate
        summary["held_back"] = measured["held_back"]
        summary["generator_lag_p99_us"] = lag
        summary["generator_kept_up"] = lag <= _TOLERATED_LAG_US
    return summary


def show(summary: Summary, *, as_json: bool) -> None:
    if as_json:
        typer.echo(json.dumps(summary))
    else:
        _print_table(summary)
    if not summary.get("generator_kept_up", True):
        lag = summary["generator_lag_p99_us"] / 1000
        _warn(f"the generator could not keep the rate: 1% of messages left {lag:,.1f} ms late")
    if held_back := summary.get("held_back"):
        _warn(f"the server did not read at this rate: {held_back:,} messages met a full socket")


def _print_table(summary: Summary) -> None:
    headline = "{messages:,} messages in {seconds:,.2f} s: {per_second:,.0f} a second"
    if summary["replies"] != summary["messages"]:
        headline += ", with {replies_per_second:,.0f} replies a second"
    typer.echo(headline.format_map(summary))
    table = Table("percentile", Column("latency, µs", justify="right"), box=box.SIMPLE_HEAD)
    for heading, key, _ in _PERCENTILES:
        table.add_row(heading, f"{summary[key]:,.1f}")
    Console().print(table)


def _warn(text: str) -> None:
    typer.echo(f"locates: warning: {text}; the latencies include that wait", err=True)
