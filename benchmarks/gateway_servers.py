"""The servers of `benchmarks.gateway`: one with FIX 4.4 sessions, and another checkout's."""

import sys
from pathlib import Path

from benchmarks import desk
from benchmarks.errors import BenchmarkError
from benchmarks.product import LOCATES, Locates
from benchmarks.programs import run_program
from benchmarks.scenario import Scenario

TRADER = "TRADER"
SUBSCRIBERS = [f"MD{index}" for index in range(10)]
SESSION = f"""
[[sessions]]
comp_id = "{{}}"
version = "FIX.4.4"
accounts = ["{desk.ACCOUNT}"]
logon_users = ["{desk.USER}"]
"""


class WithGateway(Locates):
    def configure(self, directory: Path, scenario: Scenario) -> list[str]:
        arguments = super().configure(directory, scenario)
        with (directory / "locates.toml").open("a") as config:
            config.writelines(SESSION.format(name) for name in (TRADER, *SUBSCRIBERS))
        return arguments


WITH_GATEWAY = WithGateway("gateway", syncs=True)


def command_of(checkout: Path) -> list[str]:
    """Python would quietly fall back on the installed package, so this checks which it finds."""
    folder = checkout.resolve() / "python"
    environment = ["env", f"PYTHONPATH={folder}"]
    probe = "import locates._core as core; print(core.__file__)"
    if not Path(run_program([*environment, sys.executable, "-c", probe])).is_relative_to(folder):
        raise BenchmarkError(f"{folder} has no locates package with a built extension")
    return [*environment, *LOCATES.build()]
