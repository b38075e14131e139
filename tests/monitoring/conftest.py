import pytest

from durability.conftest import shim  # noqa: F401
from harness.certificates import Certificates


@pytest.fixture(scope="package")
def certificates(tmp_path_factory):
    return Certificates(tmp_path_factory.mktemp("certificates"))
