"""The Dockerfile and the Compose file, read against the product. Nothing here builds an image."""

import json
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

from deploy import DEPLOY, ROOT
from harness import command
from harness.config import PASSWORD, lots
from harness.server import Server
from locates.config import load_config

COMPOSE = yaml.safe_load((DEPLOY / "compose.yaml").read_text())
SERVICES = COMPOSE["services"]
SAMPLE = DEPLOY / "compose" / "locates.toml"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
WORKSPACE = tomllib.loads((ROOT / "Cargo.toml").read_text())["workspace"]


def read_stages() -> list[dict[str, list[str]]]:
    """For each stage, the arguments of each instruction."""
    stages = []
    for line in (DEPLOY / "Dockerfile").read_text().replace("\\\n", "").splitlines():
        if line and not line.startswith("#"):
            instruction, _, arguments = line.partition(" ")
            if instruction == "FROM":
                stages.append({})
            stages[-1].setdefault(instruction, []).append(arguments)
    return stages


RUST, BUILD, IMAGE = read_stages()


def mounts(service: str) -> dict[str, str]:
    """Sources by target."""
    return {it.split(":")[1]: it.split(":")[0] for it in SERVICES[service]["volumes"]}


def test_the_toolchains_are_the_products():
    assert RUST["FROM"][0].startswith(f"rust:{WORKSPACE['package']['rust-version']}-")
    python = PROJECT["project"]["requires-python"].removeprefix(">=")
    assert IMAGE["FROM"][0].startswith(f"python:{python}-")
    # The environment is copied, so it must find the same Python and C library.
    assert BUILD["FROM"] == [f"{IMAGE['FROM'][0]} AS build"]
    assert RUST["FROM"][0].split()[0].split("-")[-1] == IMAGE["FROM"][0].split("-")[-1]


def test_the_build_is_given_what_it_needs_and_no_more():
    copied = {name for it in BUILD["COPY"] if "--from" not in it for name in it.split()[:-1]}
    assert [name for name in copied if not (ROOT / name).exists()] == []
    maturin = PROJECT["tool"]["maturin"]
    needed = [maturin["python-source"], PROJECT["project"]["readme"], *WORKSPACE["members"]]
    needed += ["Cargo.toml", "Cargo.lock", "pyproject.toml"]
    assert copied == {Path(name).parts[0] for name in needed}

    rules = re.findall(r"(?m)^[^#\n].*", (ROOT / ".dockerignore").read_text())
    assert rules[0] == "*"
    assert {rule[1:] for rule in rules if rule.startswith("!")} == copied
    assert '".[postgres]"' in BUILD["RUN"][-1]
    assert "postgres" in PROJECT["project"]["optional-dependencies"]

    build = SERVICES["locates"]["build"]
    assert (DEPLOY / build["context"]).resolve() == ROOT.resolve()
    assert ROOT / build["dockerfile"] == DEPLOY / "Dockerfile"


def test_nothing_runs_as_root():
    ((user, group),) = (it.split(":") for it in IMAGE["USER"])
    assert int(user) > 0 and int(group) > 0
    assert f"--uid {user} --gid {group}" in IMAGE["RUN"][0]
    for service in SERVICES.values():
        assert service["cap_drop"] == ["ALL"]
        assert not {"user", "privileged", "cap_add"} & service.keys()


def test_the_command_serves_the_mounted_configuration():
    (program,) = json.loads(IMAGE["ENTRYPOINT"][0])
    assert program in PROJECT["project"]["scripts"]
    *arguments, config = json.loads(IMAGE["CMD"][0])
    assert DEPLOY / mounts("locates")[str(Path(config).parent)] / Path(config).name == SAMPLE
    command.expect_mistake(command.run(*arguments, DEPLOY / "absent"), "cannot read the config")


def test_ports_agree_and_are_published_on_loopback_only():
    config = load_config(SAMPLE)
    ports = [config.fix.listen.port, config.http.listen.port]
    assert list(map(int, IMAGE["EXPOSE"][0].split())) == ports
    assert SERVICES["locates"]["ports"] == [f"127.0.0.1:{port}:{port}" for port in ports]
    for service in SERVICES.values():
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", []))
        assert service.get("network_mode") != "host"


@pytest.mark.parametrize("service", SERVICES)
def test_what_is_mounted_exists(service):
    for volume in SERVICES[service]["volumes"]:
        source, _, *options = volume.split(":")
        if source.startswith("."):
            assert (DEPLOY / source).is_dir()
            assert options == ["ro"]
        else:
            assert source in COMPOSE["volumes"]


def test_the_services_find_each_other():
    def read(path):
        return yaml.safe_load((DEPLOY / path).read_text())

    (job,) = read(f"{mounts('prometheus')['/etc/prometheus']}/prometheus.yml")["scrape_configs"]
    port = load_config(SAMPLE).http.listen.port
    assert job["static_configs"][0]["targets"] == [f"locates:{port}"]
    provisioning = mounts("grafana")["/etc/grafana/provisioning"]
    (source,) = read(f"{provisioning}/datasources/locates.yml")["datasources"]
    assert source["url"] == f"http://prometheus:{SERVICES['prometheus']['ports'][0].split(':')[2]}"
    (provider,) = read(f"{provisioning}/dashboards/locates.yml")["providers"]
    assert list((DEPLOY / mounts("grafana")[provider["options"]["path"]]).glob("*.json"))


def test_every_secret_must_be_given():
    config = load_config(SAMPLE)
    named = {it.password_env for it in config.users} | {it.token_env for it in config.tokens}
    assert named == SERVICES["locates"]["environment"].keys()
    assert "GF_SECURITY_ADMIN_PASSWORD" in SERVICES["grafana"]["environment"]
    for service in SERVICES.values():
        for value in service.get("environment", {}).values():
            assert re.fullmatch(r"\$\{\w+:\?[^}]+\}", value)


def test_the_sample_serves_and_passes_the_health_check(tmp_path):
    """With the container's folders moved, and its listeners on loopback."""
    (state,) = IMAGE["VOLUME"]
    assert IMAGE["WORKDIR"] == [state]
    assert mounts("locates")[state] == mounts("seed")[state] == "locates"
    (script,) = SERVICES["seed"]["command"]
    script = script.replace("/etc/locates", shlex.quote(str(SAMPLE.parent)))
    seed = [*SERVICES["seed"]["entrypoint"], script]
    subprocess.run(seed, cwd=tmp_path, check=True)

    text = re.sub(r"0\.0\.0\.0:\d+", "127.0.0.1:0", SAMPLE.read_text())
    noon = lots("IBM,7,0.5")
    files = {"locates.toml": text.replace(state, str(tmp_path)), "noon.csv": noon}
    env = {"TRADER_PASSWORD": PASSWORD, "LOCATES_TOKEN": "a-token-for-the-desk"}
    with Server(tmp_path, files=files, env=env) as server:
        fix, http = ("{}:{}".format(*it) for it in (server.fix_address, server.http_address))
        command.output_of(server.run("request", "IBM", 100, "--accept", "--connect", fix))
        assert [row["located"] for row in server.report()] == [100]
        upload = ["desk", "upload", "house", tmp_path / "noon.csv", "--reason", "noon"]
        command.output_of(server.run(*upload, "--url", f"http://{http}"))

        python, option, code = json.loads(IMAGE["HEALTHCHECK"][0].partition("CMD")[2])
        own = f"127.0.0.1:{load_config(SAMPLE).http.listen.port}"
        assert python == "python" and own in code
        for path, status in {"/healthz": 0, "/absent": 1}.items():
            check = [sys.executable, option, code.replace(own, http).replace("/healthz", path)]
            assert subprocess.run(check, timeout=30).returncode == status

    subprocess.run(seed, cwd=tmp_path, check=True)
    assert (tmp_path / "inventory.csv").read_text() == noon
