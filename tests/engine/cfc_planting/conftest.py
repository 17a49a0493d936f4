import pytest

from tests.engine.cfc_planting.support import Folder


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path, "cfc-planting-11")
