"""deploy/locates.service. No systemd runs it: it is analysed, and compared with a traced server."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from deploy import DEPLOY
from harness import command
from harness.config import lots
from harness.messages import accept, request
from harness.server import Server, wait_until
from interop.engines import require

pytestmark = pytest.mark.outside

UNIT = DEPLOY / "locates.service"
TOKEN = "a-token-for-the-desk"


def values(key: str) -> list[str]:
    return re.findall(rf"(?m)^{key}=(.*)$", UNIT.read_text())


def analyze(*args: object) -> str:
    require("systemd-analyze")
    result = subprocess.run(["systemd-analyze", *args], capture_output=True, text=True, timeout=60)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout + result.stderr


def calls_in(name: str) -> set[str]:
    if not name.startswith("@"):
        return {name}
    members = re.findall(r"(?m)^ +([@\w-]+)$", analyze("syscall-filter", name))
    return set().union(*map(calls_in, members))


@pytest.fixture(scope="module")
def allowed_calls() -> set[str]:
    allowed: set[str] = set()
    for line in values("SystemCallFilter"):
        calls = set().union(*map(calls_in, line.lstrip("~").split()))
        allowed = allowed - calls if line.startswith("~") else allowed | calls
    return allowed


def test_the_unit_verifies_without_a_warning(tmp_path):
    # The program must exist, so this installation stands in for the one in /opt.
    text = UNIT.read_text().replace("/opt/locates/bin", str(Path(sys.executable).parent))
    (tmp_path / UNIT.name).write_text(text)
    assert UNIT.name not in analyze("verify", tmp_path / UNIT.name)


def test_the_unit_is_confined():
    report = analyze("security", "--offline=true", "--threshold=15", UNIT)
    assert "Service runs under a static non-root user identity" in report


@pytest.mark.parametrize("journal", ["files", "postgres"])
def test_a_real_run_keeps_within_the_filters(
    journal, allowed_calls, database, tmp_path, monkeypatch
):
    require("strace")
    config = {"tokens": [{"name": "desk", "token_env": "LOCATES_TOKEN", "rights": "desk"}]}
    if journal == "postgres":
        config["journal"] = {"url": database.url}
    files = {"noon.csv": lots("IBM,2000,0.5")}
    server = Server(tmp_path, config, files=files, env={"LOCATES_TOKEN": TOKEN})
    trace = tmp_path / "trace"
    # With -D the server stays our child, and so takes our signals.
    monkeypatch.setattr(command, "COMMAND", ["strace", "-Df", "-o", trace, *command.COMMAND])
    with server:
        monkeypatch.undo()
        oms = server.logon()
        oms.ask(accept(oms.ask(request("IBM")))).expect({39: "2"})
        url = "http://{}:{}".format(*server.http_address)
        upload = ["desk", "upload", "house", tmp_path / "noon.csv", "--reason", "noon"]
        command.output_of(server.run(*upload, "--url", url))
        assert server.metrics()["locates_session_logged_on"] == 1
        server.reload()
        assert server.stop() == 0
        wait_until(
            lambda: re.search(rf"(?m)^{server.process.pid} +\+\+\+ exited", trace.read_text())
        )

    text = trace.read_text()
    used = set(re.findall(r"(?m)^\d+ +(\w+)\(", text))
    assert {"execve", "fsync", "exit_group"} <= used
    assert used - allowed_calls == set()
    (families,) = values("RestrictAddressFamilies")
    assert set(re.findall(r"socket\((\w+)", text)) <= set(families.split())
    # What MemoryDenyWriteExecute forbids.
    assert re.findall(r"PROT_WRITE\|PROT_EXEC|mprotect\(.*PROT_EXEC", text) == []
