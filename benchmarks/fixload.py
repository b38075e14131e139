"""Drives fixload, an independent load generator that checks every reply."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import msgspec

from benchmarks.errors import BenchmarkError
from benchmarks.programs import compile_program, run_program
from benchmarks.scenario import Scenario


class Measurement(msgspec.Struct, frozen=True):
    messages: int
    per_second: float
    """Inbound messages, each with its reply."""
    p50_us: float
    p99_us: float
    max_us: float
    client_cpu: float
    """The share of one core that fixload used. Near 1, it was the limit."""


@dataclass(frozen=True)
class Fixload:
    program: Path

    @classmethod
    def build(cls, source: Path) -> Self:
        if not source.is_file():
            raise BenchmarkError(f"{source}: no such file; give the path of fixload.c")
        return cls(compile_program("fixload", "cc", [source]))

    def command(self, port: int, scenario: Scenario, cycles: int) -> list[str]:
        arguments = [port, cycles, scenario.in_flight, scenario.sessions, scenario.symbols]
        return [str(self.program), *map(str, arguments)]

    def run(self, port: int, scenario: Scenario, cycles: int) -> Measurement:
        output = run_program(self.command(port, scenario, cycles))
        return msgspec.json.decode(output, type=Measurement)
