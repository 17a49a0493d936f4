from types import SimpleNamespace

import pytest

from tests.registry.access.table import route_modules


@pytest.fixture
def scene(world):
    scene = SimpleNamespace()
    for module in route_modules():
        if hasattr(module, "furnish"):
            module.furnish(world, scene)
    return scene
