"""`locates bench`: put a server under load, and time its replies."""

import os
import resource
import secrets
import signal
from contextlib import ExitStack, suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from locates._core import Load, LoadError
from locates.cli.bench_names import read_names
from locates.cli.bench_server import own_server
from locates.client.route import parse_address as parse_address
from locates.errors import UserError

app = typer.Typer()

_LOAD = "The load"
_SERVER = "The server"
_ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Flow(StrEnum):
    SINGLE = "single"
    LIST = "list"
    QUOTE = "quote"
    IOC = "ioc"


@app.command()
def bench(
    in_flight: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Closed loop: unanswered messages in each session.",
            show_default="1",
            rich_help_panel=_LOAD,
        ),
    ] = None,
    rate: Annotated[
        float | None,
        typer.Option(
            metavar="N", help="Open loop: messages a second, in all.", rich_help_panel=_LOAD
        ),
    ] = None,
    sessions: Annotated[int, typer.Option(metavar="N", rich_help_panel=_LOAD)] = 1,
    flow: Annotated[
        Flow,
        typer.Option(
            help="Ask with D, E or R and accept every offer, or send FIX 4.4 IOC orders.",
            rich_help_panel=_LOAD,
        ),
    ] = Flow.SINGLE,
    list_size: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Securities in a list or quote request.",
            show_default="10",
            rich_help_panel=_LOAD,
        ),
    ] = None,
    messages: Annotated[
        int | None, typer.Option(metavar="N", help="Time this many.", rich_help_panel=_LOAD)
    ] = None,
    seconds: Annotated[
        float | None,
        typer.Option(metavar="S", help="Send this long.", show_default="5", rich_help_panel=_LOAD),
    ] = None,
    data_dir: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Where its own server gets a temporary folder. This chooses the disk.",
            show_default="the current directory",
            rich_help_panel=_SERVER,
        ),
    ] = None,
    connect: Annotated[
        str | None,
        typer.Option(metavar="HOST:PORT", help="Use a running server.", rich_help_panel=_SERVER),
    ] = None,
    sender: Annotated[
        str,
        typer.Option(
            metavar="COMP_ID", help="{} is the session's number, from 0.", rich_help_panel=_SERVER
        ),
    ] = "OMS{}",
    target: Annotated[str, typer.Option(metavar="COMP_ID", rich_help_panel=_SERVER)] = "LOCATES",
    account: Annotated[str, typer.Option(metavar="NAME", rich_help_panel=_SERVER)] = "ACCT",
    user: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help='The password is LOCATES_PASSWORD, or else "secret".',
            rich_help_panel=_SERVER,
        ),
    ] = "trader",
    symbols: Annotated[
        str,
        typer.Option(
            metavar="N|A,B", help="Names, or a count of S0, S1 and so on.", rich_help_panel=_SERVER
        ),
    ] = "10000",
    as_json: Annotated[bool, typer.Option("--json", help="Print one line of JSON.")] = False,
) -> None:
    """Measure throughput and latency, checking every reply. Exits 1 at a wrong or missing one.

    It starts a server of its own, with default settings, and removes it afterwards.

    With --connect it logs on with 141=Y, which resets sequence numbers, and books real locates.
    """
    from locates.cli.bench_output import show, summarize, watch  # Rich is slow to import.

    _check_range("--in-flight", in_flight, 1, 1_000_000)
    _check_range("--rate", rate, 0.01, 1_000_000_000)
    _check_range("--sessions", sessions, 1, 1_000_000)
    _check_range("--list-size", list_size, 1, 1_000_000)
    _check_range("--messages", messages, 1, 10**12)
    _check_range("--seconds", seconds, 0.001, 1_000_000)
    _check_either("--in-flight", in_flight, "--rate", rate)
    _check_either("--messages", messages, "--seconds", seconds)
    _check_either("--data-dir", data_dir, "--connect", connect)
    if flow in (Flow.SINGLE, Flow.IOC) and list_size is not None:
        raise UserError("--list-size needs --flow list or --flow quote")
    names = read_names(sender, sessions, target, account, user, symbols)

    _prepare_process()
    with ExitStack() as stack:
        if connect is None:
            password = secrets.token_hex(8)
            server = own_server(data_dir or Path(), names, password, gateway=flow is Flow.IOC)
            address = stack.enter_context(server)
        else:
            address = parse_address(connect)
            password = os.environ.get("LOCATES_PASSWORD") or "secret"
        load = Load(
            address=(address.host, address.port),
            senders=names.senders,
            target=names.target,
            account=names.account,
            user=names.user,
            password=_encode_password(password),
            symbols=names.symbols,
            flow=flow,
            list_size=list_size or 10,
            in_flight=in_flight or 1,
            rate=rate,
            messages=messages,
            seconds=seconds or 5,
        )
        stack.callback(load.stop)
        try:
            measured = watch(load)
        except LoadError as error:
            typer.echo(f"locates: {address}, {error}", err=True)
            raise typer.Exit(1) from None
    show(summarize(measured, rate), as_json=as_json)


def _check_range(flag: str, value: float | None, least: float, most: int) -> None:
    if value is not None and not least <= value <= most:
        raise UserError(f"{flag} must be from {least} to {most:,}")


def _check_either(flag: str, value: object, other_flag: str, other: object) -> None:
    if value is not None and other is not None:
        raise UserError(f"give {flag} or {other_flag}, not both")


def _encode_password(password: str) -> bytes:
    if "\x01" in password:
        raise UserError("LOCATES_PASSWORD holds the byte 0x01, which FIX cannot carry")
    return os.fsencode(password)


def _prepare_process() -> None:
    """Allows a socket per session, and makes a signal unwind, so that the server is removed."""

    def unwind(number: int, _frame: object) -> NoReturn:
        for ending in _ENDING_SIGNALS:
            signal.signal(ending, signal.SIG_IGN)
        raise SystemExit(128 + number)

    for ending in _ENDING_SIGNALS:
        # Under nohup, a hang-up stays ignored.
        if ending != signal.SIGHUP or signal.getsignal(ending) != signal.SIG_IGN:
            signal.signal(ending, unwind)
    with suppress(ValueError, OSError):
        _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
        resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
