import pytest
from django.utils import translation

from registry.core import guards
from tests.support.world import World


@pytest.fixture
def world(db):
    return World()


@pytest.fixture
def committing_world(transactional_db):
    """For tests with threads or processes, whose writes must really commit."""
    yield World()
    # Emptying the tables afterwards is just what the triggers refuse. They return with the flush's post_migrate.
    guards.lift()


@pytest.fixture(autouse=True)
def _language_ends_with_its_test():
    """A request leaves its language active in the thread."""
    yield
    translation.deactivate()
