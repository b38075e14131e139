from functools import partial

import pytest
from structlog.testing import capture_logs

from api.caller import TOKENS, Caller
from fix44.accounts import ACCOUNTS, NAMES, TIERS
from fix44.rig import GatewayRig
from harness.config import (
    FIX44,
    SYMBOLS,
    THRESHOLD_FILE,
    THRESHOLD_SYMBOL,
    gateway_session,
    gateway_sessions,
    lots,
    sessions,
    threshold_files,
    user,
)
from harness.server import Server

_SOLO_SESSIONS = 12


def _layered(symbol: str) -> str:
    return f"L{symbol}"


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    """One for the whole suite. Its books must balance at the end."""
    unmarked = [name for name in NAMES if name not in ("MARKED", "ROUND")]
    solo = [
        gateway_session(f"{name}-{number}", accounts=[name])
        for name in NAMES
        for number in range(_SOLO_SESSIONS)
    ]
    config = {
        "tokens": TOKENS,
        "tiers": TIERS,
        "accounts": ACCOUNTS,
        "users": [user(accounts=NAMES)],
        "threshold_lists": [{"file": THRESHOLD_FILE}],
        "restricted_lists": [{"file": "restricted.txt"}],
        "sessions": [
            *sessions(100),
            *gateway_sessions(400, accounts=unmarked),
            *solo,
            gateway_session("MIXED", accounts=NAMES),
        ],
    }
    names = [*SYMBOLS, *map(_layered, SYMBOLS), THRESHOLD_SYMBOL, "BARRED", "BRK.B"]
    inventory = {
        "house": lots(*(f"{name},1000,0.25" for name in names)),
        "lender": lots(*(f"{_layered(name)},500,0.4" for name in SYMBOLS)),
    }
    files = {**threshold_files(), "restricted.txt": "BARRED\n"}
    folder = tmp_path_factory.mktemp("server")
    with Server(folder, config, inventory=inventory, files=files) as running:
        yield running
        running.verify()


@pytest.fixture
def layered(server) -> str:
    """An unused security with 1,000 shares at 0.25 from house, and 500 at 0.40 from lender."""
    return _layered(server.fresh_symbol())


@pytest.fixture
def trader(server):
    """A FIX 4.4 client. The `oms` fixture is a FIX 4.2 one."""
    with server.logon(version=FIX44) as client:
        yield client
    server.check_log()


@pytest.fixture
def rival(server):
    with server.logon(version=FIX44) as client:
        yield client


@pytest.fixture(scope="package")
def solo(server):
    """Logs on to an unused session that has only the account in the given tags."""
    numbers = {name: iter(range(_SOLO_SESSIONS)) for name in NAMES}
    return lambda tags: server.logon(f"{tags[1]}-{next(numbers[tags[1]])}")


@pytest.fixture
def desk(server) -> Caller:
    return Caller(server, "desk")


@pytest.fixture
def make_rig(tmp_path):
    with capture_logs():
        yield partial(GatewayRig, tmp_path)


@pytest.fixture
def rig(make_rig) -> GatewayRig:
    return make_rig()
