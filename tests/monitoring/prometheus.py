"""Debian's Prometheus on loopback, with the deployed configuration but for its targets."""

import json
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import yaml

from harness.log import TIMEOUT_SECONDS
from harness.server import Server, wait_until
from interop.engines import require
from monitoring.deployed import PROMETHEUS, read_yaml


def promtool(*args: object, stdin: str = "") -> tuple[int, str]:
    require("promtool")
    command = ["promtool", *map(str, args)]
    result = subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=100)
    return result.returncode, result.stdout + result.stderr


class Prometheus:
    def __init__(self, port: int) -> None:
        self._port = port
        self.as_of = ""
        """The time that queries are about, if not the present."""

    def get(self, path: str) -> tuple[int, bytes]:
        with closing(HTTPConnection("127.0.0.1", self._port, timeout=TIMEOUT_SECONDS)) as http:
            http.request("GET", path)
            response = http.getresponse()
            return response.status, response.read()

    def ask(self, endpoint: str, **arguments: str) -> Any:
        answer = json.loads(self.get(f"/api/v1/{endpoint}?{urlencode(arguments)}")[1])
        assert answer["status"] == "success" and not answer.get("warnings"), (arguments, answer)
        return answer["data"]

    def values(self, query: str) -> list[float]:
        found = self.ask("query", query=query, time=self.as_of)["result"]
        return [float(it["value"][1]) for it in found]


@contextmanager
def scraping(folder: Path, servers: list[Server], authority: Path) -> Iterator[Prometheus]:
    require("prometheus")
    config = read_yaml(PROMETHEUS / "prometheus.yml")
    config["global"] = {"scrape_interval": "1s", "evaluation_interval": "1s"}
    (job,) = config["scrape_configs"]
    job["static_configs"] = [{"targets": ["{}:{}".format(*it.http_address) for it in servers]}]
    job |= {"scheme": "https", "tls_config": {"ca_file": str(authority)}}
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    shutil.copy(PROMETHEUS / "alerts.yml", folder)
    command = [
        "prometheus",
        f"--config.file={folder}/prometheus.yml",
        f"--storage.tsdb.path={folder}/data",
        "--web.listen-address=127.0.0.1:0",
    ]
    log = folder / "log"
    with log.open("w") as output, subprocess.Popen(command, stderr=output) as process:

        def listening() -> re.Match[str] | None:
            assert process.poll() is None, log.read_text()
            return re.search(r'"Listening on" address=127\.0\.0\.1:(\d+)\s', log.read_text())

        try:
            wait_until(listening)
            prometheus = Prometheus(int(listening()[1]))
            wait_until(lambda: prometheus.get("/-/ready")[0] == 200)
            yield prometheus
        finally:
            process.kill()
