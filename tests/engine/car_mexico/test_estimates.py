import itertools
import math

import pytest

from quantification.errors import InputError
from quantification.protocols.car_mexico import PROTOCOL
from quantification.protocols.car_mexico.project_inputs import ACTIVITIES
from tests.support.cases import estimated

EXAMPLE = PROTOCOL.estimator.example
PARK = {"activity": "large-urban", "hectares": 100, "contract_years": 30}


def to_date(estimate):
    return list(itertools.accumulate(year.operator + year.pool for year in estimate.years))


def by_equation_5_5(removals, contract):
    return [
        math.floor(round(sum(tonnes * (now - then + contract) / 100 for then, tonnes in enumerate(removals[:now])), 6))
        for now in range(1, len(removals) + 1)
    ]


def plot_file(diameters, increment="10", species="Pinus patula"):
    rows = (f"{plot},2015-05-01,{species},{dbh},20,1,{increment}" for plot, dbh in enumerate(diameters, 1))
    return "\n".join(["plot,measured_on,species,dbh_cm,height_m,vigor,increment_mm", *rows])


def test_example_follows_equation_5_5(tmp_path):
    estimate = estimated(PROTOCOL, EXAMPLE, tmp_path)
    # An error of 6% takes 1% off the stock.
    assert to_date(estimate) == by_equation_5_5([102_000 * 0.99 - 100_000, *[2000 * 0.99] * 19], 30)
    assert estimate.to_pool == math.ceil(0.08 * to_date(estimate)[-1])
    assert [year.year for year in estimate.years] == list(range(2030, 2050))


def test_leakage_and_no_contract(tmp_path):
    facts = {"activity": "reforestation", "leakage_risk": 0.24, "contract_years": 0, "stock_tco2e_per_ha": 0}
    estimate = estimated(PROTOCOL, EXAMPLE | facts | {"sampling_error_pct": 5}, tmp_path)
    assert to_date(estimate) == by_equation_5_5([2000 * 0.76] * 20, 0)


def test_a_large_deduction_delays_the_credits_and_says_so(tmp_path):
    estimate = estimated(PROTOCOL, EXAMPLE | {"sampling_error_pct": 15}, tmp_path)
    # 0.9 × (200 + 4 × years) passes 200 in the sixth year.
    assert to_date(estimate) == by_equation_5_5([0] * 5 + [800] + [1800] * 14, 30)
    assert "growth must first make it up" in estimate.remarks[0]


@pytest.mark.parametrize("activity", ACTIVITIES)
def test_every_activity_has_an_estimate(tmp_path, activity):
    risk = {} if activity in ("improved-forest-management", "large-urban", "small-urban") else {"leakage_risk": 0}
    assert estimated(PROTOCOL, EXAMPLE | {"activity": activity} | risk, tmp_path).years[0].operator == 303 - 25


def test_plots_are_grown_by_their_cores_from_the_start(tmp_path):
    estimate = estimated(PROTOCOL, EXAMPLE | PARK, tmp_path, plots=plot_file([40] * 30))
    days = [0, *(365 * years - 1 + (years + 1) // 4 for years in range(1, 11))]
    # The shipped equation of Pinus patula, and 2 × 10 mm / 5 years of diameter.
    stock = [0.0357 * (40 + 0.4 * day / 365.25) ** 2.6916 / 1000 * 0.5 * 3.67 * 25 * 100 for day in days]
    assert to_date(estimate) == by_equation_5_5([now - then for then, now in itertools.pairwise(stock)], 30)
    assert f"a stock of {stock[0] / 100:.1f} t CO2e/ha" in estimate.remarks[0]
    assert len(estimate.remarks) == 1
    assert estimate.is_provisional


def test_too_few_plots_earn_nothing_and_it_says_why(tmp_path):
    estimate = estimated(PROTOCOL, PARK, tmp_path, plots=plot_file([30, 40, 60]))
    assert estimate.to_operator == 0
    assert "above 20%" in estimate.remarks[1]


def test_credits_from_fewer_than_30_plots_come_with_a_warning(tmp_path):
    estimate = estimated(PROTOCOL, PARK, tmp_path, plots=plot_file([40] * 29))
    assert estimate.to_operator > 0
    assert "at least 30 plots, and your file has 29" in estimate.remarks[1]


def test_forest_type_gives_other_species_an_equation(tmp_path):
    file = plot_file([40] * 30, species="Cedrela odorata")
    with pytest.raises(InputError, match="Cedrela odorata") as caught:
        estimated(PROTOCOL, PARK, tmp_path, plots=file)
    assert caught.value.problems[0].field == "forest_type"
    assert estimated(PROTOCOL, PARK | {"forest_type": "tropical-moist"}, tmp_path, plots=file).to_operator > 0


@pytest.mark.parametrize(
    ("facts", "files", "field"),
    [
        (PARK, {}, "stock_tco2e_per_ha"),
        (EXAMPLE | {"activity": "restoration"}, {}, "leakage_risk"),
        (EXAMPLE | {"sampling_error_pct": 21}, {}, "sampling_error_pct"),
        (PARK, {"plots": plot_file([40, 41], increment="")}, "plots"),
        (PARK, {"plots": plot_file([40, ""])}, "plots"),
    ],
)
def test_bad_facts_are_named(tmp_path, facts, files, field):
    with pytest.raises(InputError) as caught:
        estimated(PROTOCOL, facts, tmp_path, **files)
    assert [problem.field for problem in caught.value.problems] == [field]
