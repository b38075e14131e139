"""Drives the server from outside, as an OMS and an operator do. Imports nothing from it."""

import pytest

pytest.register_assert_rewrite(
    "harness.command",
    "harness.oms",
    "harness.postgres",
    "harness.refusals",
    "harness.server",
    "harness.wire",
)
