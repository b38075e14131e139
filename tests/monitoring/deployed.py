"""The files that an operator deploys."""

import json
import re
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[2]
PROMETHEUS = ROOT / "deploy/prometheus"
GRAFANA = ROOT / "deploy/grafana"


def read_yaml(path: Path) -> dict:
    return yaml.safe_load(path.read_text())


def alerts() -> list[dict]:
    groups = read_yaml(PROMETHEUS / "alerts.yml")["groups"]
    return [rule for group in groups for rule in group["rules"]]


def dashboard() -> dict:
    return json.loads((GRAFANA / "dashboards/locates.json").read_text())


def panel_queries() -> list[tuple[str, str]]:
    """Each with its panel's title, and with variables filled in as Grafana would."""
    return [
        (panel["title"], it["expr"].replace("$job", "locates").replace("$__rate_interval", "1m"))
        for panel in dashboard()["panels"]
        if panel["type"] != "row"
        for it in panel["targets"]
    ]


def selectors(query: str) -> list[str]:
    return re.findall(r"\b(?:locates_\w+|up\b)(?:\{[^}]*\})?", query)
