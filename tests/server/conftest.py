import pytest

from tests.support.browser import chromium
from tests.support.server import demo_server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Shared by all tests, so each gives its trees a place of their own. It has the demo's accounts alone."""
    with demo_server(tmp_path_factory.mktemp("server"), history=False) as running:
        yield running


@pytest.fixture(scope="module")
def launched():
    """No longer than a module, since Django refuses queries while Playwright's event loop runs."""
    with chromium() as running:
        yield running


@pytest.fixture
def browser(launched):
    yield launched
    for context in launched.contexts:
        context.close()
