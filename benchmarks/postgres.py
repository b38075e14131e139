"""Measures the journal in PostgreSQL. Exits 1 on a missed target, 2 on a failed run.

It makes and drops databases on the server that the PG* variables name, which must be on loopback.
"""

import argparse
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from statistics import median

from benchmarks.client import Client
from benchmarks.compare import positive
from benchmarks.errors import BenchmarkError
from benchmarks.fixload import Fixload
from benchmarks.peers.quickfix_cpp import ACCEPTORS
from benchmarks.postgres_servers import PROBE, SCENARIO, cluster_of, describe_database
from benchmarks.serving import RECONNECT_SECONDS, Running, serving
from benchmarks.targets import Verdict

MIN_TIMES_QUICKFIX = 5
MAX_TAKEOVER_SECONDS = 5
GIVE_UP_SECONDS = 30
QUICKFIX = ACCEPTORS[0]
SERVER_COUNTS = {"postgres": 1, "postgres-with-standby": 2}
FAULTS = {"killed": signal.SIGKILL, "frozen": signal.SIGSTOP}


def rate(fixload: Fixload, port: int, seconds: float) -> float:
    warm = fixload.run(port, SCENARIO, SCENARIO.warmup_cycles)
    time.sleep(RECONNECT_SECONDS)
    return fixload.run(port, SCENARIO, round(warm.per_second * seconds / 2)).per_second


def measure_rates(fixload: Fixload, rounds: int, seconds: float) -> dict[str, list[float]]:
    rates: dict[str, list[float]] = {name: [] for name in (QUICKFIX.name, *SERVER_COUNTS)}
    command = QUICKFIX.build()
    for number in range(1, rounds + 1):
        with serving(QUICKFIX, command, SCENARIO) as port:
            rates[QUICKFIX.name].append(rate(fixload, port, seconds))
        for name, count in SERVER_COUNTS.items():
            with cluster_of(count) as (leader, *_):
                rates[name].append(rate(fixload, leader.port, seconds))
        latest = ", ".join(f"{name} {each[-1]:,.0f}/s" for name, each in rates.items())
        print(f"round {number}/{rounds}: {latest}", file=sys.stderr)
    return rates


def time_takeover(fixload: Fixload, fault: signal.Signals, seconds: float) -> float:
    """From the fault, under a full load, to the first offer from the server that stood by."""
    with cluster_of(2) as (leader, standby), ExitStack() as stack:
        command = fixload.command(leader.port, SCENARIO, cycles=100_000_000)
        load = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        for undo in (load.wait, load.kill, leader.process.kill):
            stack.callback(undo)
        time.sleep(seconds)
        if load.poll() is not None:
            raise BenchmarkError("the load ended before the fault")
        started = time.monotonic()
        leader.process.send_signal(fault)
        _await_offer(standby, started + GIVE_UP_SECONDS)
        return time.monotonic() - started


def _await_offer(server: Running, deadline: float) -> None:
    while time.monotonic() < deadline:
        with suppress(BenchmarkError, OSError), closing(Client(server.port, PROBE)) as client:
            client.time_request()
            return
        time.sleep(0.02)
    raise BenchmarkError(f"no takeover within {GIVE_UP_SECONDS} s")


def judge(rates: dict[str, list[float]], takeovers: dict[str, list[float]]) -> Iterator[Verdict]:
    for name in SERVER_COUNTS:
        times = median(rates[name]) / median(rates[QUICKFIX.name])
        finding = f"{name} serves {times:.1f} times as much as {QUICKFIX.name}"
        yield Verdict(times >= MIN_TIMES_QUICKFIX, finding, f"at least {MIN_TIMES_QUICKFIX}")
    for name, each in takeovers.items():
        finding = f"a leader {name} is replaced in {min(each):.2f} to {max(each):.2f} s"
        yield Verdict(max(each) <= MAX_TAKEOVER_SECONDS, finding, f"{MAX_TAKEOVER_SECONDS} s")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.postgres", description=__doc__)
    parser.add_argument("--fixload", type=Path, required=True, help="the path of fixload.c")
    parser.add_argument("--rounds", type=positive, default=3)
    parser.add_argument("--seconds", type=positive, default=4, help="of load, roughly")
    options = parser.parse_args()
    # Unwinding, as on Ctrl-C, stops the servers and drops their databases.
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    try:
        print(describe_database())
        fixload = Fixload.build(options.fixload)
        rates = measure_rates(fixload, options.rounds, options.seconds)
        takeovers = {
            name: [time_takeover(fixload, fault, options.seconds) for _ in range(options.rounds)]
            for name, fault in FAULTS.items()
        }
    except BenchmarkError as error:
        print(error, file=sys.stderr)
        return 2
    for name, each in rates.items():
        print(f"{name}: {median(each):,.0f} messages/s ({min(each):,.0f} to {max(each):,.0f})")
    verdicts = list(judge(rates, takeovers))
    print(*verdicts, sep="\n")
    return 0 if all(verdict.met for verdict in verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
