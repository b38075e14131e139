"""Sets up a server and an engine as an integrator would, from what the commands print."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import trustme

from harness import command
from harness.config import (
    ACCOUNT,
    FIX44,
    OTHER_ACCOUNT,
    PASSWORD,
    USER,
    Config,
    sell_backs,
    session,
    threshold_files,
)
from harness.server import Server
from interop.engines import ENGINES, quickfix_dictionary, require, run
from interop.initiator import SETTINGS_FILE, Initiator
from interop.relay import Relay

SESSION = "OMS"
RIVAL = "RIVAL"
STORE_PASSWORD = "store-s3cret"


@dataclass(frozen=True)
class Setup:
    engine: str
    version: str = "FIX.4.2"
    tls: bool = False
    client_certificate: bool = False
    logon_user: bool = False
    scheduled: bool = False
    stock_dictionary: bool = False

    def __str__(self) -> str:
        return "-".join([self.engine, *(name for name, on in vars(self).items() if on is True)])


@dataclass(frozen=True)
class Desk:
    server: Server
    relay: Relay
    oms: Initiator


@contextmanager
def open_desk(setup: Setup, folder: Path) -> Iterator[Desk]:
    """The engine is logged on, through the relay."""
    driver, zone = ENGINES[setup.engine](), zone_at_noon()
    if setup.tls:
        _write_certificates(setup, folder)
    env = {"LOGON_PASSWORD": PASSWORD, "STORE_PASSWORD": STORE_PASSWORD}
    if setup.logon_user:
        env["LOGON_USER"] = USER
    if setup.engine == "quickfix_cpp":
        env["TZ"] = zone
    server = Server(folder, _config(setup, zone), files=threshold_files())
    with server, Relay(server.fix_address) as relay:
        _write_settings(setup, server, relay)
        with Initiator(driver, folder, env) as oms:
            oms.wait_for("logon")
            yield Desk(server, relay, oms)


def zone_at_noon() -> str:
    """So that no test meets the end of a trading date."""
    return f"Etc/GMT{datetime.now(UTC).hour - 12:+}"


def _config(setup: Setup, zone: str) -> Config:
    keys = {"version": setup.version, "quote_client_id": not setup.stock_dictionary}
    if setup.logon_user:
        keys["logon_users"] = [USER]
    if setup.client_certificate:
        keys["client_certificates"] = ["client.pem"]
    config = {"sessions": [session(SESSION, **keys)], "schedule": {"time_zone": zone}}
    if setup.version == FIX44:
        config |= sell_backs(ACCOUNT, OTHER_ACCOUNT)
        config["sessions"].append(session(RIVAL))
    if setup.tls:
        config["fix"] = {"tls_certificate": "server.pem", "tls_key": "server.key"}
    if setup.scheduled:
        # Narrow, so that an engine that misread the zone would not connect.
        hours = {"always_open": False, "open": "11:30", "close": "13:30", "calendar": "none"}
        week = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
        config["schedule"] |= {**hours, "weekdays": week}
    return config


def _write_certificates(setup: Setup, folder: Path) -> None:
    authority = trustme.CA(key_type=trustme.KeyType.RSA)
    authority.cert_pem.write_to_path(folder / "root.pem")
    for name, subject in {"server": "127.0.0.1", "client": "oms.example"}.items():
        # QuickFIX C++ reads only RSA keys.
        issued = authority.issue_cert(subject, key_type=trustme.KeyType.RSA)
        issued.cert_chain_pems[0].write_to_path(folder / f"{name}.pem")
        issued.private_key_pem.write_to_path(folder / f"{name}.key")
    if setup.engine == "quickfixj":
        require("keytool", "openssl")
        trust = "keytool -importcert -noprompt -file server.pem -keystore server.p12"
        run(*trust.split(), "-storepass", STORE_PASSWORD, cwd=folder)
        own = "openssl pkcs12 -export -in client.pem -inkey client.key -out client.p12"
        run(*own.split(), "-passout", f"pass:{STORE_PASSWORD}", cwd=folder)


def _write_settings(setup: Setup, server: Server, relay: Relay) -> None:
    text = command.output_of(server.run("client-config", SESSION, "--connect", relay.address))
    # Neither changes what is sent: one saves waiting, and the other explains a failure.
    text = text.replace("ReconnectInterval=5", "ReconnectInterval=1\nFileLogPath=log")
    if setup.stock_dictionary:
        # QuickFIX/J finds its own on the class path.
        name = f"{setup.version.replace('.', '')}.xml"
        stock = name if setup.engine == "quickfixj" else quickfix_dictionary(name)
        assert "DataDictionary=locates.xml" in text
        text = text.replace("DataDictionary=locates.xml", f"DataDictionary={stock}")
    else:
        arguments = ["dictionary", "--version", setup.version, "--output", "locates.xml"]
        command.output_of(command.run(*arguments, cwd=server.folder))
    server.write(SETTINGS_FILE, text)
