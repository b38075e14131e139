"""The accounts that trade. FIX 4.2 desks all use the first."""

from harness.config import ACCOUNT, OTHER_ACCOUNT, Config

MARKUP_PERCENT = {ACCOUNT: 0, OTHER_ACCOUNT: 0, "RETAIL": 10}
ACCOUNTS = tuple(MARKUP_PERCENT)


def account_tables(barred_from_selling: str | None = None) -> Config:
    return {
        "tiers": [{"name": it, "markup_percent": MARKUP_PERCENT[it]} for it in ACCOUNTS],
        "accounts": [
            {"name": it, "tier": it, "sell_back": it != barred_from_selling} for it in ACCOUNTS
        ],
    }


def marked_up(price: int, account: str) -> int:
    return (price * (100 + MARKUP_PERCENT[account]) + 50) // 100
