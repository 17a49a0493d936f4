"""States as staff type them for a project that moves in. The baseline is 1,000 t CO2e."""

import pytest

from quantification.cases import FolderSources
from quantification.credits import CreditHistory
from quantification.engine import Carried, run_period
from quantification.errors import InputError
from quantification.protocols.car_mexico import PROTOCOL
from quantification.protocols.car_mexico.period_inputs import Period
from quantification.protocols.car_mexico.project_inputs import Project
from quantification.protocols.car_mexico.state import State
from quantification.protocols.inputs import parse
from quantification.protocols.resuming import Past
from tests.engine.car_mexico.support import area, period, project, report, stated
from tests.support.paths import EXAMPLES

FACTS = parse(Project, project(area(activity="reforestation")))
LEVEL = {"method": "plots", "deducted_tco2e": 1000, "deduction_pct": 0}
VINTAGE = {"year": 2020, "first_day": "2020-01-01", "tonnes": 100, "share": 0}


def resumed(of_area, **fields):
    past = Past(CreditHistory(), last_vintage=None)
    given = parse(State, {"end": "2020-12-31", "contract_years": 30, "areas": {"a": of_area}} | fields)
    state = PROTOCOL.resumption.complete(FACTS, given, past)
    if past.problems:
        raise InputError.of(past.problems)
    return Carried(protocol=state.model_dump(mode="json"))


def next_year(carried, of_area):
    return run_period(PROTOCOL, FACTS, parse(Period, period(2021, of_area)), carried, FolderSources(EXAMPLES))


@pytest.mark.parametrize(
    ("of_area", "key"),
    [
        (LEVEL | {"carryover_tco2e": 55}, "carryover_tco2e"),
        (LEVEL | {"deducted_tco2e": 900}, "carryover_tco2e"),
        (LEVEL | {"deducted_tco2e": 900, "carryover_tco2e": -50}, "carryover_tco2e"),
        (LEVEL | {"deduction_pct": -5}, "deduction_pct"),
        (LEVEL | {"layers": [VINTAGE, VINTAGE | {"tonnes": -100}]}, "layers.1.tonnes"),
        (LEVEL | {"deducted_tco2e": 1100, "layers": [VINTAGE | {"share": 31}]}, "layers.0.share"),
        (LEVEL | {"deducted_tco2e": 1100, "layers": [VINTAGE | {"first_day": "2002-01-01"}]}, "layers.0.first_day"),
        (LEVEL | {"deducted_tco2e": 1100, "layers": [VINTAGE | {"year": 2022}]}, "layers.0.year"),
        (LEVEL | {"method": "canopy"}, "canopy.estimators"),
        ({"method": "deferred", "baseline_tco2e": 1000}, "baseline_tco2e"),
    ],
)
def test_a_figure_that_would_earn_unbacked_credits_is_refused(of_area, key):
    with pytest.raises(InputError) as caught:
        resumed(of_area)
    assert [problem.field for problem in caught.value.problems] == [f"areas.a.{key}"]


@pytest.mark.parametrize("given", [{"contract_years": -30}, {"renewals": 1000}, {"end": "9999-12-31"}])
def test_impossible_years_are_refused(given):
    with pytest.raises(InputError) as caught:
        resumed(LEVEL, **given)
    assert [problem.field for problem in caught.value.problems] == list(given)


@pytest.mark.parametrize("of_area", [LEVEL | {"deducted_tco2e": 900, "carryover_tco2e": -100}, {"method": "deferred"}])
def test_only_the_stock_above_the_baseline_earns(of_area):
    assert next_year(resumed(of_area), stated(1100)).figures["credits_gross"] == 31


def test_plots_that_stayed_with_the_earlier_registry_cannot_be_grown():
    with pytest.raises(InputError, match="no uploaded inventory to grow"):
        next_year(resumed(LEVEL), report(method="grown"))
