import pytest

from locates.config import load_config, read_passwords
from locates.errors import UserError

USER = '[[users]]\nname = "ann"\naccounts = ["A"]\n'
USER_WITH_VARIABLE = USER + 'password_env = "ANN_PASSWORD"\n'
SESSION = '[[sessions]]\ncomp_id = "OMS0"\naccounts = ["A"]\n'
GATEWAY = SESSION + 'version = "FIX.4.4"\n'
SOURCE = '[[inventory]]\nsource = "house"\nfile = "a.csv"\n'
HASH = "$argon2id$v=19$m=8,t=1,p=1$c2FsdHNhbHQ$" + "hunter2" * 6


@pytest.fixture
def path(tmp_path):
    return tmp_path / "locates.toml"


def complaint_about(path, text):
    path.write_text(text)
    with pytest.raises(UserError) as caught:
        read_passwords(load_config(path), {})
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "line", "expected"),
    [
        ("[fix]\nlisen = 1", 2, "fix.lisen: unknown key; did you mean listen?"),
        ("\n[[session]]", 2, "session: unknown key; did you mean sessions?"),
        ("[offers]\nttl = 1", 2, "offers.ttl: unknown key; did you mean ttl_seconds?"),
        ("[http]\nzzz = 1", 2, "http.zzz: unknown key; the keys here are listen"),
        ("ttl_seconds = 1", 1, "ttl_seconds: unknown key; it belongs under [offers]"),
        ("[fix]\ndata_dir = 'd'", 2, "fix.data_dir: unknown key; it belongs above the first"),
        ("origin = 'x'", 1, "origin: unknown key"),
        (SESSION + SESSION + "notify = true", 7, "sessions.notify: unknown key"),
        (SOURCE + "[[inventory]]\nsource = 'b'", 4, "inventory.file: this key is required"),
        ("[users]\nname = 'a'", 1, "users: expected entries headed [[users]], found a table"),
        ("[[fix]]", 1, "fix: expected a table, written [fix], found a list"),
        ("fix.listen = 31234", 1, 'fix.listen: expected "host:port"'),
        ("fix.listen = '::1:80'", 1, "fix.listen: expected a host and port"),
        ("fix.listen = 'desk:80'", 1, "fix.listen: 'desk' is neither an IP address"),
        ("fix.listen = 'localhost:65536'", 1, "fix.listen: port 65536 is above 65535"),
        ("fix.listen = '127.0.0.1:9464'", 1, "fix.listen: FIX and HTTP cannot share"),
        (
            "fix.listen = '0.0.0.0:1'\n" + SESSION,
            3,
            "sessions.comp_id: fix.listen is beyond loopback",
        ),
        ("fix.comp_id = ''", 1, "fix.comp_id: must not be empty"),
        ("fix.comp_id = 'A '", 1, "fix.comp_id: must not start or end with a space"),
        (r'fix.comp_id = "A\u0001"', 1, "fix.comp_id: must not contain control"),
        ("schedule.always_open = 'yes'", 1, "schedule.always_open: expected true or false"),
        ("schedule.time_zone = 'America'", 1, "schedule.time_zone: unknown time zone"),
        ("schedule.calendar = 'NYES'", 1, "schedule.calendar: unknown calendar 'NYES'"),
        ("schedule.open = '24:00'", 1, "schedule.open: expected a time"),
        ("[schedule]\nopen = '22:00'", 2, "schedule.open: open (22:00:00) must be before close"),
        ("schedule.weekdays = []", 1, "schedule.weekdays: must not be empty"),
        ("schedule.weekdays = [\n'mon',\n'fry']", 3, "schedule.weekdays: 'fry' is not supported"),
        ("schedule.extra_holidays = ['1/2/2030']", 1, "schedule.extra_holidays: expected a date"),
        ("offers.ttl_seconds = 0", 1, "offers.ttl_seconds: must be above 0 and at most 86,400"),
        ("offers.ttl_seconds = nan", 1, "offers.ttl_seconds: must be above 0"),
        ("offers.ttl_seconds = true", 1, "offers.ttl_seconds: expected a number"),
        ("pricing.default_price = -1", 1, "pricing.default_price: must be 0 or more"),
        ("pricing.default_price = 1e6", 1, "pricing.default_price: must be 0 or more and below"),
        ("pricing.default_price = 1e-7", 1, "pricing.default_price: must have at most six"),
        ("pricing.default_price = nan", 1, "pricing.default_price: 'NaN' is not a price"),
        ("limits.message_bytes = 4194305", 1, "limits.message_bytes: must be from 128 to 4,194"),
        (SOURCE + "max_age_hours = -1", 4, "inventory.max_age_hours: must be 0 (off) or more"),
        (SESSION + "version = 'FIX.4.3'", 4, "sessions.version: 'FIX.4.3' is not supported"),
        (GATEWAY, 4, "sessions.version: a FIX.4.4 session needs logon_users or client_cert"),
        (GATEWAY + "allow_addresses = ['127.0.0.1']", 4, "sessions.version: a FIX.4.4 session"),
        (
            GATEWAY + "price_in_cents = true\nlogon_users = ['ann']\n" + USER_WITH_VARIABLE,
            5,
            "sessions.price_in_cents: FIX.4.4 prices are always in dollars",
        ),
        ("limits.resting_orders = -1", 1, "limits.resting_orders: must be from 0 to 1,000,000"),
        ("limits.subscribed_securities = -1", 1, "limits.subscribed_securities: must be from 0"),
        ("[[accounts]]\nname = 'A'\nsell_back = 1", 3, "accounts.sell_back: expected true or"),
        (SESSION.replace('["A"]', '"A"'), 3, "sessions.accounts: expected a [list]"),
        (SESSION * 2, 5, "sessions.comp_id: duplicate 'OMS0', first given on line 2"),
        (SOURCE * 2, 5, "inventory.source: duplicate 'house', first given on line 2"),
        (USER_WITH_VARIABLE * 2, 6, "users.name: duplicate 'ann', first given on line 2"),
        ("[[accounts]]\nname = 'A'\n" * 2, 4, "accounts.name: duplicate 'A'"),
        (USER.replace("ann", "a,b"), 2, "users.name: must not contain a comma"),
        (USER, 1, "users: user 'ann' needs password_env or password_hash"),
        (USER_WITH_VARIABLE + f"password_hash = '{HASH}'", 5, "users.password_hash: give"),
        (USER_WITH_VARIABLE, 4, "users.password_env: the environment variable ANN_PASSWORD is not"),
        ("[fix]\ncomp_id = DESK\n", 2, "comp_id: not valid TOML: Invalid value (text needs"),
        ("[fix]\nlisten = 1\nlisten = 2\n", 3, "listen: not valid TOML: This key is already set"),
        ("data_dir =\xa0'd'", 1, "data_dir: not valid TOML: Invalid value (the line has a no-"),
        ("\nusers = [\n", 2, "users: not valid TOML"),
    ],
)
def test_a_mistake_is_named_by_file_line_key_and_cause(path, text, line, expected):
    assert complaint_about(path, text).startswith(f"{path}, line {line}: {expected}")


@pytest.mark.parametrize(
    "line",
    [
        'password = "hunter2"',
        'password_env = "hunter2"',
        'password_env = "hunter2!"',
        'password_hash = "hunter2"',
        'password_hash = ["hunter2"]',
        "password_hash = hunter2",
        f'password_hash = "{HASH.replace("argon2id", "argon2i")}"',
    ],
)
def test_no_message_quotes_a_password_or_hash(path, line):
    message = complaint_about(path, USER + line).removeprefix(str(path))
    assert message.startswith(", line 4")
    assert "hunter2" not in message


def test_a_missing_file_is_named(path):
    with pytest.raises(UserError, match=r"locates\.toml: cannot read .*No such file"):
        load_config(path)


def test_a_legacy_code_page_is_refused_at_its_line(path):
    path.write_bytes('[fix]\ncomp_id = "DÉSK"'.encode("cp1252"))
    with pytest.raises(UserError, match="line 2: not UTF-8"):
        load_config(path)


def test_passwords_are_needed_only_when_they_are_read(path):
    path.write_text(USER_WITH_VARIABLE + USER.replace("ann", "bob") + f"password_hash = '{HASH}'")
    config = load_config(path)
    assert read_passwords(config, {"ANN_PASSWORD": "a,b"}) == {"ann": "a,b"}
    with pytest.raises(UserError, match="ANN_PASSWORD is empty"):
        read_passwords(config, {"ANN_PASSWORD": ""})
