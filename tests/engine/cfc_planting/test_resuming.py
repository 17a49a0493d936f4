"""A state from an earlier registry is typed by hand."""

from quantification.credits import CreditHistory
from quantification.protocols.cfc_planting.inputs import Project, State
from quantification.protocols.cfc_planting.resuming import complete
from quantification.protocols.inputs import parse
from quantification.protocols.resuming import Past
from tests.engine.cfc_planting.support import FIELD


def problems(claimed, planting, **state):
    past = Past(CreditHistory(claimed=claimed), 2000)
    complete(parse(Project, FIELD), parse(State, {"milestone": 0, "planting": planting, **state}), past)
    return {problem.field: problem.message for problem in past.problems}


def test_an_area_takes_no_sites():
    assert problems(100, {"index_tco2e_per_acre": 100}) == {}
    assert list(problems(100, {"index_tco2e_per_acre": 100, "sites": {"BDL": 5}})) == ["planting.sites"]


def test_a_total_that_disagrees_with_the_ranges_is_quoted_in_full():
    found = problems(1_234_567, {"index_tco2e_per_acre": 100}, earned_tco2e=1_234_568.5)
    assert "This is 1,234,568.5, but" in found["earned_tco2e"]
