import pytest

from tests.engine.arb_urban.support import Town


@pytest.fixture
def town(tmp_path):
    return Town(tmp_path)
