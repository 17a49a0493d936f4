import pytest
from pytest import approx

from tests.engine.cfc_planting.support import bars, issued_by_year, scheduled
from tests.engine.cfc_preservation.support import WOOD, by_table, measured, zoned


def commercial(acres):
    return zoned({"use": "non-residential", "acres": acres})


def test_the_waterfall_goes_from_the_measured_stock_to_this_year_s_release(folder):
    later = {"date": "2021-01-15", "disturbed_soil_acres": 4}
    outcome = folder.run(commercial(60), measured(10_000, 1000), later)[-1]
    # 8,100 t of biomass and 50 acres × 120 t of soil, less 28.8% and 57.1%, are 8,341.2 t. Two thirds are released.
    assert bars(outcome) == approx(
        {
            "Carbon stock of the forest": 10_000,
            "Deduction for uncertainty": -1000,
            "Trees that development would have left": -900,
            "Soil carbon saved from paving": 6480,
            "Soil disturbed": -480,
            "Development that moves elsewhere": -5758.8,
            "Not yet released": -2780.4,
            "Credited before": -2849,
            "Part of a tonne, carried forward": -0.8,
        }
    )


def test_the_baseline_is_what_development_would_have_left(folder):
    homes = WOOD | {"zones": [{"use": "residential", "acres": 10, "dwellings": 1}]}
    (outcome,) = folder.run(homes, by_table({"acres": 10, "tco2e_per_acre": 200}))
    # 80% of 2,000 t counts. One dwelling clears 2 acres, and a tenth of the other 8.
    (point,) = outcome.pictures.stocks
    assert (point.year, point.stock_tco2e, point.baseline_tco2e) == approx((2020, 1600, 1600 * 0.72))


@pytest.mark.parametrize("acres", [20, 20.5, 60, 70, 200, 500])
@pytest.mark.parametrize("remeasured", [10_000, 14_000, 1000])
def test_the_schedule_is_what_later_years_bring_if_the_stock_holds(folder, acres, remeasured):
    unchanged = [{"date": f"{year}-01-15"} for year in range(2022, 2032)]
    outcomes = folder.run(commercial(acres), measured(10_000), measured(remeasured, day="2021-01-15"), *unchanged)
    for done in range(1 if remeasured == 10_000 else 2, len(outcomes)):
        assert scheduled(outcomes[done - 1]) == issued_by_year(outcomes[done:])


def test_the_schedule_counts_from_the_ledger_s_first_issuance(folder):
    issued = {"first_issued_on": "2021-02-01"}
    periods = [{"date": day} | issued for day in ("2021-06-01", "2022-02-01", "2023-02-01")]
    outcomes = folder.run(commercial(60), measured(10_000, 1000), *periods)
    assert scheduled(outcomes[1]) == issued_by_year(outcomes[2:]) == {2022: 2849, 2023: 2849}
