from pathlib import Path

import pytest

from tests.support.browser import chromium
from tests.support.server import demo_server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Shared by all tests, so each gives its trees a place of their own. It has the demo's accounts alone."""
    with demo_server(tmp_path_factory.mktemp("server"), history=False) as running:
        yield running


@pytest.fixture
def browser():
    with chromium() as running:
        yield running


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The main job runs on the embedded defaults too. The other walks would double the time for little."""
    for item in items:
        if item.path.parent == Path(__file__).parent and item.path.stem not in ("test_main_job", "test_serve"):
            item.add_marker(pytest.mark.long)
