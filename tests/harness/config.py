"""The configuration and inventory that tests start from, and how they are written."""

import json
from itertools import islice, product
from string import ascii_uppercase
from typing import Any

Config = dict[str, Any]

COMP_ID = "LOCATES"
ACCOUNT = "ACCT"
OTHER_ACCOUNT = "OTHER"
USER = "trader"
PASSWORD = "Tr4der-s3cret"
PASSWORD_ENV = "TRADER_PASSWORD"
CREDENTIALS = f"{USER},{PASSWORD}"
FIX44 = "FIX.4.4"
LOGON_CREDENTIALS = {553: USER, 554: PASSWORD}
THRESHOLD_FILE = "threshold.txt"
THRESHOLD_SYMBOL = "THRS"

SYMBOLS = ["Z" + "".join(rest) for rest in islice(product(ascii_uppercase, repeat=3), 500)]


def lots(*rows: str, columns: str = "symbol,quantity,price") -> str:
    """The text of an inventory file."""
    return "".join(f"{line}\n" for line in (columns, *rows))


def default_inventory() -> dict[str, str]:
    return {"house": lots("IBM,1000,0.25", *(f"{symbol},1000,0.25" for symbol in SYMBOLS))}


def session(comp_id: str, **keys: Any) -> Config:
    return {"comp_id": comp_id, "accounts": [ACCOUNT, OTHER_ACCOUNT], **keys}


def sessions(count: int = 150, **keys: Any) -> list[Config]:
    """Enough sessions for each test in a module to have its own."""
    return [session(f"OMS{number}", **keys) for number in range(count)]


def gateway_session(comp_id: str, **keys: Any) -> Config:
    return session(comp_id, **{"version": FIX44, "logon_users": [USER], **keys})


def gateway_sessions(count: int = 150, **keys: Any) -> list[Config]:
    return [gateway_session(f"GW{number}", **keys) for number in range(count)]


def sell_backs(*accounts: str) -> Config:
    """Lets the accounts sell back. It needs `threshold_files()` beside the configuration."""
    return {
        "accounts": [{"name": name, "sell_back": True} for name in accounts],
        "threshold_lists": [{"file": THRESHOLD_FILE}],
    }


def threshold_files(*symbols: str) -> dict[str, str]:
    return {THRESHOLD_FILE: lots(THRESHOLD_SYMBOL, *symbols, columns="symbol")}


def user(name: str = USER, **keys: Any) -> Config:
    defaults = {"password_env": PASSWORD_ENV, "accounts": [ACCOUNT, OTHER_ACCOUNT]}
    return {"name": name, **merge(defaults, keys)}


def default_config(sources: list[str]) -> Config:
    return {
        "data_dir": "data",
        "fix": {"listen": "127.0.0.1:0", "comp_id": COMP_ID},
        "http": {"listen": "127.0.0.1:0"},
        "schedule": {"always_open": True},
        # Longer than any test, so that only a test about expiry meets it.
        "offers": {"ttl_seconds": 600},
        "inventory": [{"source": source, "file": f"{source}.csv"} for source in sources],
        "users": [user()],
        "sessions": sessions(),
    }


def merge(base: Config, overrides: Config) -> Config:
    """Tables merge, anything else replaces, and None removes."""
    merged = dict(base)
    for key, value in overrides.items():
        if value is None:
            merged.pop(key, None)
        elif isinstance(value, dict):
            merged[key] = merge(merged.get(key, {}), value)
        else:
            merged[key] = value
    return merged


def to_toml(config: Config) -> str:
    top, tables = [], []
    for key, value in config.items():
        if isinstance(value, dict):
            tables += [f"[{key}]", *_pairs(value)]
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            for table in value:
                tables += [f"[[{key}]]", *_pairs(table)]
        else:
            top += _pairs({key: value})
    return "\n".join([*top, *tables, ""])


def _pairs(table: Config) -> list[str]:
    return [f"{json.dumps(key)} = {_value(value)}" for key, value in table.items()]


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(_pairs(value)) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    return json.dumps(value, default=str, ensure_ascii=False)
