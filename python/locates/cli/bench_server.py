"""The server that `locates bench` starts when it is given none."""

import csv
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from locates.cli.bench_names import Names
from locates.config import Address
from locates.errors import UserError
from locates.hashing import hash_password

_START_SECONDS = 120
_SHARES_PER_SYMBOL = 500_000_000_000

_CONFIG = """\
data_dir = "data"
fix = {{ listen = "127.0.0.1:0", comp_id = {target} }}
http = {{ listen = "127.0.0.1:0" }}
schedule = {{ always_open = true }}
inventory = [{{ source = "house", file = "inventory.csv" }}]
users = [{{ name = {user}, password_hash = {password_hash}, accounts = [{account}] }}]
"""


@contextmanager
def own_server(parent: Path, names: Names, password: str, *, gateway: bool) -> Iterator[Address]:
    with ExitStack() as stack:
        try:
            temporary = tempfile.TemporaryDirectory(prefix="locates-bench-", dir=parent)
            folder = Path(stack.enter_context(temporary))
            config = _write_files(folder, names, password, gateway=gateway)
            log = folder / "server.log"
            output = stack.enter_context(log.open("wb"))
        except OSError as error:
            raise UserError(
                f"cannot write in {parent.absolute()}: {error.strerror}; choose a --data-dir"
            ) from None
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", "locates", "serve", "--config", str(config)],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
        stack.callback(server.wait)
        stack.callback(server.kill)  # Its data goes next, so there is nothing to wind down.
        yield _wait_for_address(server, log)


def _write_files(folder: Path, names: Names, password: str, *, gateway: bool) -> Path:
    with (folder / "inventory.csv").open("w", newline="", encoding="utf-8") as file:
        rows = csv.writer(file)
        rows.writerow(("symbol", "quantity", "price"))
        rows.writerows(
            (name, _SHARES_PER_SYMBOL, "0.0125") for name in dict.fromkeys(names.symbols)
        )
    account = _quote(names.account)
    common = _CONFIG.format(
        target=_quote(names.target),
        user=_quote(names.user),
        password_hash=_quote(hash_password(password)),
        account=account,
    )
    access = f'version = "FIX.4.4"\nlogon_users = [{_quote(names.user)}]\n' if gateway else ""
    sessions = (
        f"[[sessions]]\ncomp_id = {_quote(sender)}\naccounts = [{account}]\n{access}"
        for sender in names.senders
    )
    config = folder / "locates.toml"
    config.write_text(common + "".join(sessions), encoding="utf-8")
    return config


def _quote(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _wait_for_address(server: subprocess.Popen[bytes], log: Path) -> Address:
    deadline = time.monotonic() + _START_SECONDS
    while time.monotonic() < deadline:
        ended = server.poll() is not None
        lines = log.read_text(errors="replace").splitlines()
        if ended:
            cause = lines[-1].removeprefix("locates: ") if lines else f"status {server.returncode}"
            raise UserError(f"the server did not start: {cause}")
        for line in lines:
            with suppress(ValueError):  # The last line may be half written.
                if (record := json.loads(line))["event"] == "serving":
                    return Address.parse(record["fix"])
        time.sleep(0.02)
    raise UserError(f"the server did not start within {_START_SECONDS} s")
