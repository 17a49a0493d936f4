from copy import deepcopy
from types import SimpleNamespace

import pytest
from django.db import transaction

from tests.registry.access.table import route_modules
from tests.support.world import World


@pytest.fixture(scope="module")
def furnished(django_db_setup, django_db_blocker):
    """Built once for a module, in a transaction around those of its tests."""
    with django_db_blocker.unblock(), transaction.atomic():
        world, scene = World(), SimpleNamespace()
        for module in route_modules():
            if hasattr(module, "furnish"):
                module.furnish(world, scene)
        yield world, scene
        transaction.set_rollback(True)


@pytest.fixture
def own_copy(furnished, db):
    return deepcopy(furnished)


@pytest.fixture
def world(own_copy):
    return own_copy[0]


@pytest.fixture
def scene(own_copy):
    return own_copy[1]
