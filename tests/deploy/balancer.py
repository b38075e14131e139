"""HAProxy on deploy/haproxy.cfg, in front of two servers, all on loopback."""

import grp
import os
import pwd
import shutil
import socket
import subprocess
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from deploy import DEPLOY
from harness.server import Server, wait_until
from interop.engines import require

HOST = "127.0.0.1"
# An ordinary user's PATH leaves out where Debian puts it.
_PROGRAM = shutil.which("haproxy") or "/usr/sbin/haproxy"


class Balancer:
    """Runs inside a `with` block, which starts once it has found that `standby` does not lead."""

    def __init__(self, folder: Path, leader: Server, standby: Server, **env: str) -> None:
        require(_PROGRAM)
        self._log, self._env = folder / "haproxy.log", env
        for name, server in {"A": leader, "B": standby}.items():
            env[f"LOCATES_{name}_FIX"] = "{}:{}".format(*server.fix_address)
            env[f"LOCATES_{name}_HTTP"] = "{}:{}".format(*server.http_address)
        if os.geteuid() != 0:
            env["LOCATES_PROXY_USER"] = pwd.getpwuid(os.geteuid()).pw_name
            env["LOCATES_PROXY_GROUP"] = grp.getgrgid(os.getegid()).gr_name

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            # Bound here and handed over, so that nothing else can take the ports.
            fix, http = (stack.enter_context(socket.create_server((HOST, 0))) for _ in range(2))
            self.fix_address, self.http_address = fix.getsockname(), http.getsockname()
            ports = {"LOCATES_FIX": f"fd@{fix.fileno()}", "LOCATES_HTTP": f"fd@{http.fileno()}"}
            self._process = subprocess.Popen(
                [_PROGRAM, "-db", "-dW", "-f", DEPLOY / "haproxy.cfg"],
                env=self._env | ports,
                pass_fds=(fix.fileno(), http.fileno()),
                stdin=subprocess.DEVNULL,
                stdout=stack.enter_context(self._log.open("ab")),
                stderr=subprocess.STDOUT,
            )
        try:
            self.wait_for("leader/b is DOWN")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_) -> None:
        self._process.kill()
        self._process.wait()

    def wait_for(self, text: str) -> None:
        wait_until(lambda: text in self._log.read_text() or self._process.poll() is not None)
        assert self._process.poll() is None, self._log.read_text()
