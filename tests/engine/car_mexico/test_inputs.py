"""Bad input names its field."""

import pytest

from tests.engine.car_mexico.support import LINEAR, area, period, project, refusal, report, stated

FIRST = period(2020, stated(1100))
COVER = {"hectares": 10, "cover": 0.2, "ratio": 2}


def planted(**work):
    return area(activity="reforestation", site_preparation={"intensity": "manual"} | work)


@pytest.mark.parametrize(
    ("bad", "field"),
    [
        (area(hectares=-1), "hectares"),
        (area(baseline=float("nan")), "baseline_tco2e"),
        (area(name="Sta. Ana"), "name"),
        (area(activity="orchard"), "activity"),
        (area(acres=3), "acres"),
        (area(leakage_risk=0.1), "leakage_risk"),
        (area(activity="restoration", leakage_risk=1.1), "leakage_risk"),
        (area(activity="restoration", leakage_risk=None), "leakage_risk"),
        (area(activity="improved-forest-management"), "harvest_history"),
        (area(activity="improved-forest-management", harvest_history=[{"year": 2019}] * 2), "harvest_history.1.year"),
        (planted(intensity="heavy"), "site_preparation.hectares"),
        (planted(intensity="heavy", hectares=11), "site_preparation"),
        (planted(shrubs_before=[COVER]), "site_preparation.shrubs_after"),
        (planted(shrubs_before=[COVER], shrubs_after=[COVER | {"ratio": 3}]), "site_preparation.shrubs_after"),
    ],
)
def test_bad_area(bad, field):
    assert refusal(project(bad), FIRST).field == f"project.areas.0.{field}"


def test_names_and_species_cannot_repeat():
    assert refusal(project(area("Peña"), area("pena")), FIRST).field == "project.areas.1.name"
    twice = [*LINEAR, LINEAR[0] | {"species": "PINUS spp."}]
    assert refusal(project(equations=twice), FIRST).field == "project.equations.2.species"
    again = FIRST | {"new_equations": LINEAR[:1]}
    assert refusal(project(equations=LINEAR), again).field == "periods.0.new_equations.0.species"


@pytest.mark.parametrize(
    ("bad", "field"),
    [
        (period(2020, stated(1200)), "end"),
        (period("2020-06-30", stated(1200)), "end"),
        (period("9999-12-31", stated(1200)), "end"),
        (period(2021, stated(1200), 101), "contract_years"),
        (period(2021), "areas.a"),
        (period(2021, stated(1200), areas={"b": stated(1)}), "areas.b"),
        (period(2021, stated(-1)), "areas.a.stock_tco2e"),
        (period(2021, stated(1200, None)), "areas.a.sampling_error_pct"),
        (period(2021, stated(1200, plots="files/plots.csv")), "areas.a.stock_tco2e"),
        (period(2021, stated(1200, harvest_tco2e=5)), "areas.a.harvest_tco2e"),
        (period(2021, report(method="plots")), "areas.a.plots"),
        (period(2021, report(plots="absent.csv")), "areas.a.plots"),
        (period(2021, report(method="grown")), "areas.a.method"),
        (period(2021, report(canopy=[COVER | {"cover": 18}])), "areas.a.canopy.0.cover"),
        (period(2021, stated(1200), new_areas=[area("A")]), "new_areas.0.name"),
        (period(2021, stated(1200), new_areas=[area("b", start="2020-12-31")]), "new_areas.0.start"),
    ],
)
def test_bad_period(bad, field):
    assert refusal(project(), FIRST, bad).field == f"periods.1.{field}"


def test_a_period_cannot_end_before_the_start():
    assert refusal(project(), period(2019, stated(1100))).field == "periods.0.end"


def test_an_area_with_no_cited_baseline_needs_an_upload():
    assert refusal(project(area(baseline=None)), FIRST).field == "periods.0.areas.a.method"
    streets = project(area(activity="small-urban", baseline=None))
    assert refusal(streets, period(2020, report(canopy=[COVER]))).field == "periods.0.areas.a.baseline_points"
