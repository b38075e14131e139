"""Builds each engine's driver into build/interop."""

import fcntl
import hashlib
import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

import pytest

SOURCES = Path(__file__).parent / "drivers"
BUILD = Path(__file__).parents[2] / "build" / "interop"


def require(*programs: str) -> None:
    for program in programs:
        if shutil.which(program) is None:
            _missing(program)


def _missing(what: str) -> None:
    if os.environ.get("CI"):
        pytest.fail(f"{what} is required in CI")
    pytest.skip(f"{what} is not installed")


def run(*command: object, cwd: Path) -> None:
    result = subprocess.run(
        list(map(str, command)), cwd=cwd, input="", capture_output=True, text=True, timeout=400
    )
    assert result.returncode == 0, result.stdout + result.stderr


def _build(name: str, *commands: list[object]) -> None:
    """Runs the commands unless they, and the sources, are as at the last build."""
    source, output = SOURCES / name, BUILD / name
    inputs = [commands, *(path.read_bytes() for path in sorted(source.iterdir()) if path.is_file())]
    stamp = output / hashlib.sha256(repr(inputs).encode()).hexdigest()
    BUILD.mkdir(parents=True, exist_ok=True)
    # Another pytest worker may want the same driver.
    with (BUILD / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not stamp.exists():
            shutil.rmtree(output, ignore_errors=True)
            output.mkdir()
            for command in commands:
                run(*command, cwd=source)
            stamp.touch()


def quickfixj() -> list[str]:
    require("mvn", "javac", "java")
    output = BUILD / "quickfixj"
    fetch = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies"
    _build(
        "quickfixj",
        ["mvn", "--batch-mode", "--quiet", fetch, f"-DoutputDirectory={output}"],
        ["javac", "-cp", output / "*", "-d", output, "Driver.java"],
    )
    return ["java", "-XX:TieredStopAtLevel=1", "-cp", f"{output}:{output}/*", "Driver"]


def quickfixgo() -> list[str]:
    require("go")
    program = BUILD / "quickfixgo" / "driver"
    _build("quickfixgo", ["go", "build", "-buildvcs=false", "-o", program])
    return [str(program)]


def quickfix_cpp() -> list[str]:
    require("c++")
    probe = ["c++", "-E", "-x", "c++", "-include", "quickfix/Values.h", os.devnull]
    if subprocess.run(probe, capture_output=True).returncode != 0:
        _missing("libquickfix-dev")
    program = BUILD / "quickfix_cpp" / "driver"
    # The headers use exception specifications, which C++17 removed.
    flags = ["-std=c++14", "-Wall", "-Wno-deprecated", "-DHAVE_SSL=1", "-pthread"]
    _build("quickfix_cpp", ["c++", *flags, "driver.cpp", "-o", program, "-lquickfix"])
    return [str(program)]


def quickfix_dictionary(name: str) -> Path:
    """QuickFIX's stock dictionary, as quickfixgo's module carries it."""
    quickfixgo()
    where = ["go", "list", "-m", "-f", "{{.Dir}}", "github.com/quickfixgo/quickfix"]
    module = subprocess.check_output(where, cwd=SOURCES / "quickfixgo", text=True)
    return Path(module.strip()) / "spec" / name


ENGINES: dict[str, Callable[[], list[str]]] = {
    build.__name__: build for build in (quickfixj, quickfixgo, quickfix_cpp)
}
"""Each gives the command that runs its driver."""
