"""Leakage, harvests, site preparation, deferred inventories, and the forest-cover safeguard."""

import pytest
from pytest import approx

from tests.engine.car_mexico.support import (
    SOURCE,
    area,
    lines,
    period,
    project,
    refusal,
    report,
    run,
    series,
    stated,
    write,
    yearly,
)
from tests.support.cases import codes

# 600 m³ of conifer logs are 1,000 m³ of tree and 530 t; 600 m³ of hardwood are 750 t.
CONIFER_600, HARDWOOD_600 = 530 * 0.5 * 3.67, 750 * 0.5 * 3.67


def managed(years=range(2014, 2020), start="2020-01-01"):
    history = [{"year": year, "conifer_m3": 300 + 600 * (year % 2), "hardwood_m3": 600} for year in years]
    return project(area(activity="improved-forest-management", harvest_history=history), start=start)


def cut(stock, *years, conifer=600):
    return stated(stock, harvests=[{"year": year, "conifer_m3": conifer} for year in years])


@pytest.mark.parametrize("activity", ["restoration", "reforestation", "agroforestry", "silvopastoral"])
def test_leakage_comes_off_gains_after_the_deduction_and_never_softens_a_loss(activity):
    facts = project(area(activity=activity, leakage_risk=0.25))
    outcomes = yearly(stated(2000, 15), stated(1900, 15), facts=facts)
    assert series(outcomes, "secondary_tco2e") == approx([-200, 0])
    assert series(outcomes, "removals_tco2e") == approx([600, -90])


def test_log_volumes_become_tonnes_and_a_fifth_of_the_shortfall_is_deducted():
    (outcome,) = yearly(cut(5000, 2020), facts=managed())
    assert lines(outcome, "baseline_harvest_tco2e") == {"a": approx(CONIFER_600 + HARDWOOD_600)}
    assert outcome.figures["secondary_tco2e"] == approx(-0.2 * HARDWOOD_600)


def test_a_period_from_april_to_march_uses_the_calendar_year_that_ends_in_it():
    facts = managed(range(2011, 2017), "2017-04-01")
    assert run(facts, period("2018-03-31", cut(5000, 2017)))[0].figures["secondary_tco2e"] == approx(
        -0.2 * HARDWOOD_600
    )
    assert refusal(facts, period("2018-03-31", cut(5000, 2018))).field == "periods.0.areas.a.harvests"


def test_a_first_period_under_a_year_compares_no_harvest():
    facts = managed(start="2020-04-01")
    outcomes = run(facts, period(2020, stated(3000)), period(2021, cut(5000, 2021)))
    assert series(outcomes, "secondary_tco2e") == approx([0, -0.2 * HARDWOOD_600])
    assert refusal(facts, period(2020, cut(3000, 2020))).field == "periods.0.areas.a.harvests"


def test_a_long_period_owes_the_baseline_harvest_of_each_year():
    (outcome,) = run(managed(), period(2021, cut(5000, 2020, 2021)))
    assert outcome.figures["secondary_tco2e"] == approx(-0.4 * HARDWOOD_600)


def test_a_missing_harvest_is_refused():
    assert refusal(managed(), period(2020, stated(5000))).field == "periods.0.areas.a.harvests"


@pytest.mark.parametrize(
    ("years", "level"),
    [((2018, 2019), "finding"), ((2014, 2015, 2017, 2018, 2019), "blocker"), (range(2013, 2020), "blocker")],
)
def test_the_harvest_baseline_is_the_six_years_before_the_start(years, level):
    assert "harvest-history" in codes(yearly(cut(5000, 2020), facts=managed(years))[0], level)
    assert "harvest-history" not in codes(yearly(cut(5000, 2020), facts=managed())[0], level)


def planted(**facts):
    return project(area(activity="reforestation", hectares=100, baseline=0, **facts))


def shrubs(before, after, **fields):
    part = {"assessment_area": "tropical", "hectares": 100, "standard_error_pct": 2}
    images = {"before_image_on": "2019-12-01", "after_image_on": "2020-05-01"}
    parts = {"shrubs_before": [part | {"cover": before}], "shrubs_after": [part | {"cover": after}]}
    return {"intensity": "manual", **images, **parts, **fields}


@pytest.mark.parametrize(("intensity", "tonnes"), [("light", 1.8), ("medium", 4.1), ("heavy", 8.7)])
def test_machines_count_once(intensity, tonnes):
    outcomes = yearly(100, 200, facts=planted(site_preparation={"intensity": intensity, "hectares": 50}))
    assert series(outcomes, "secondary_tco2e") == approx([-tonnes, 0])


def test_site_preparation_can_come_with_a_report_and_take_its_ratio_from_the_table():
    first, second = yearly(stated(100, site_prepared=True, site_preparation=shrubs(0.3, 0.1)), 200, facts=planted())
    assert series([first, second], "shrub_change_tco2e") == approx([-100 * 1.8 * 20, 0])
    assert [figure.key for figure in first.provisional] == ["shrubs / Tropical"]
    again = stated(100, site_prepared=True, site_preparation=shrubs(0.3, 0.1))
    assert refusal(planted(), period(2020, again), period(2021, again)).field == "periods.1.areas.a.site_prepared"


def test_a_gain_in_shrubs_is_not_credited():
    assert yearly(100, facts=planted(site_preparation=shrubs(0.1, 0.3)))[0].figures["shrub_change_tco2e"] == 0


def test_reforestation_must_say_whether_the_site_was_prepared():
    assert "site-preparation" in codes(yearly(100, facts=planted())[0], "blocker")
    assert "site-preparation" not in codes(yearly(stated(100, site_prepared=False), facts=planted())[0], "blocker")


def test_a_deferred_inventory_earns_nothing_until_it_is_verified():
    facts = project(
        area(activity="reforestation", baseline=50, site_preparation={"intensity": "heavy", "hectares": 10})
    )
    deferred = report(method="deferred")
    outcomes = run(
        facts, period(2020, deferred), period(2021, deferred, verification="desk"), period(2022, stated(1050))
    )
    assert series(outcomes, "removals_tco2e") == approx([-1.74, -1.74, 998.26])
    assert series(outcomes, "credits_gross") == [0, 0, 309]
    assert not any("inventory-deferred" in codes(outcome, "blocker") for outcome in outcomes)


def test_an_inventory_cannot_be_deferred_past_the_second_full_verification_or_by_others():
    deferred = report(method="deferred")
    assert "inventory-deferred" in codes(yearly(deferred, deferred, facts=planted())[1], "blocker")
    assert refusal(planted(), period(2020, stated(10)), period(2021, deferred)).field == "periods.1.areas.a.method"
    assert refusal(project(), period(2020, deferred)).field == "periods.0.areas.a.method"


RURAL = project(area(activity="restoration"))


def points(forest, total=1000, **fields):
    return {"forest_points": forest, "points": total, **fields}


def covers(*current):
    """Yearly outcomes from 600 forest points in 1,000. None is a desk verification."""
    periods = [period(2020, stated(1100), forest_cover={"start": points(600), "current": points(600)})]
    for year, sample in enumerate(current, 2021):
        fields = {"verification": "desk"} if sample is None else {"forest_cover": {"current": sample}}
        periods.append(period(year, stated(1100), **fields))
    return [{(check.level, check.code) for check in outcome.checks} for outcome in run(RURAL, *periods)[1:]]


FINDING, BLOCKER = {("finding", "forest-cover")}, {("blocker", "forest-cover")}


def test_a_full_verification_of_a_rural_project_needs_its_forest_cover():
    assert codes(yearly(1100, facts=RURAL)[0], "blocker") == {"forest-cover"}
    urban = period(2020, stated(1100), forest_cover={"current": points(600)})
    assert refusal(project(), urban).field == "periods.0.forest_cover.current"


def test_a_decline_above_5_percent_must_be_made_good_in_six_periods():
    assert covers(points(570)) == [set()]
    assert covers(points(569), *[None] * 6, points(600)) == [FINDING] * 6 + [BLOCKER, set()]
    assert covers(points(569), points(590), points(600)) == [FINDING, FINDING, set()]


def test_forest_lost_to_nature_goes_to_the_verifier_and_starts_no_clock():
    assert covers(points(500, natural_loss_points=90), None) == [{("finding", "forest-cover-natural")}, set()]


@pytest.mark.parametrize(
    ("forest", "total", "enough"), [(41, 66, True), (40, 66, False), (36, 60, False), (2, 2, False)]
)
def test_land_cover_needs_a_standard_error_under_a_tenth_of_the_mean(forest, total, enough):
    # √(q / (p (n − 1))) is 0.0969 for 41 of 66, exactly 0.1 for 40 of 66, and 0.1063 for 36 of 60.
    assert (("blocker", "forest-cover-precision") not in covers(points(forest, total))[0]) == enough


def test_land_cover_points_can_be_uploaded(tmp_path):
    rows = [{"Punto": n, "Clave de cobertura": "FO" if n < 150 else "OT"} for n in range(200)]
    upload = {"method": "upload", "table": write(tmp_path / "cover.csv", rows, list(rows[0]))}
    given = period(2020, stated(1100), forest_cover={"start": points(800), "current": upload})
    assert lines(run(RURAL, given, folder=tmp_path)[0], "forest_cover_decline") == {"": approx(0.05 / 0.8)}


def test_converted_harvests_need_their_sources():
    facts = project(
        area(activity="improved-forest-management", baseline_harvest_tco2e=10, baseline_harvest_source=SOURCE)
    )
    assert "harvest-source" in codes(yearly(stated(1100, harvest_tco2e=10), facts=facts)[0], "blocker")
    sourced = stated(1100, harvest_tco2e=10, harvest_source=SOURCE)
    assert "harvest-source" not in codes(yearly(sourced, facts=facts)[0], "blocker")
