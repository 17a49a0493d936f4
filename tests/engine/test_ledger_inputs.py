"""What the registry adds to a period, whatever its protocol."""

import tomllib
from datetime import date
from typing import Annotated

import pytest

from quantification.cases import FolderSources, differences, parse_case, run_case
from quantification.errors import InputError
from quantification.protocols.inputs import Ask, Day, InputModel, PeriodInputs
from quantification.protocols.shapes import shapes_of
from tests.support.paths import EXAMPLES


def with_inputs(name, **inputs):
    case = tomllib.loads((EXAMPLES / f"{name}.toml").read_text())
    case["periods"][1] |= inputs
    return parse_case(case)


@pytest.mark.parametrize("name", ["urban-census", "planting-area", "preservation-60-acres", "mexico-table-5-5"])
def test_every_protocol_takes_the_day_of_first_issuance(name):
    case = with_inputs(name, first_issued_on="2000-01-31")
    assert case.periods[1].first_issued_on == date(2000, 1, 31)
    assert differences(case, run_case(case, FolderSources(EXAMPLES))) == []
    with pytest.raises(InputError, match="first_issued_on: This must be a date"):
        with_inputs(name, first_issued_on="31/01/2000")


def test_only_lost_credits_can_be_reinstated():
    with pytest.raises(InputError, match="credits_reinstated: 5 credits cannot be reinstated: only 0"):
        run_case(with_inputs("preservation-60-acres", credits_reinstated=5), FolderSources(EXAMPLES))


def test_only_a_periods_form_leaves_them_out():
    class Facts(InputModel):
        first_issued_on: Annotated[Day, Ask("Day of the first felling licence")]

    assert ([shape.name for shape in shapes_of(Facts)], shapes_of(PeriodInputs)) == (["first_issued_on"], ())
