import pytest

from tests.support.browser import chromium
from tests.support.server import demo_server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with demo_server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def browser():
    with chromium() as running:
        yield running
