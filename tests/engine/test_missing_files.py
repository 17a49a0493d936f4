"""A file that is not there is named with its field, under every protocol."""

import pytest

from quantification.cases import FolderSources, load_case, run_case
from quantification.errors import InputError
from tests.support.paths import EXAMPLES


@pytest.mark.parametrize(
    ("name", "field"),
    [
        ("urban-census", "trees"),
        ("planting-mortality", "trees"),
        ("demo/preservation-plot-inventory", "stock.plots"),
        ("demo/mexico-ranch-canopy", "areas.Los Potreros.canopy_points"),
    ],
)
def test_a_missing_file_names_its_field(tmp_path, name, field):
    with pytest.raises(InputError, match="no such file") as refusal:
        run_case(load_case(EXAMPLES / f"{name}.toml"), FolderSources(tmp_path))
    assert refusal.value.problems[0].field == f"periods.0.{field}"
