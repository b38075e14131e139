"""The accounts of the shared server, each with one trait, as tags for an order."""

from harness.config import ACCOUNT, OTHER_ACCOUNT

ACCOUNTS = [
    {"name": ACCOUNT, "sell_back": True},
    {"name": OTHER_ACCOUNT, "sell_back": True},
    {"name": "PLAIN", "threshold_securities": False},
    {"name": "MARKED", "tier": "retail"},
    {"name": "ROUND", "round_lot": 100},
    {"name": "CAPPED", "max_shares_per_security": 300, "max_shares_on_hold": 1},
    {"name": "THRIFTY", "max_daily_spend": "50"},
]
TIERS = [{"name": "retail", "markup_percent": 10}]
NAMES = [account["name"] for account in ACCOUNTS]

OTHER = {1: OTHER_ACCOUNT}
PLAIN = {1: "PLAIN"}
MARKED = {1: "MARKED"}
ROUND = {1: "ROUND"}
CAPPED = {1: "CAPPED"}
THRIFTY = {1: "THRIFTY"}
