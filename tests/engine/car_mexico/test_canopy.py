"""The canopy method."""

import pytest
from pytest import approx

from quantification.cases import parse_case
from quantification.engine import run_period
from tests.engine.car_mexico.support import (
    SOURCE,
    area,
    given,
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
from tests.support.cases import SourcesWithTables, codes

STREETS = project(area(activity="small-urban", hectares=50, baseline=800))


def canopy(cover=0.11, error=0.5, year=2020, image=None, **fields):
    usual = {"hectares": 50, "cover": cover, "standard_error_pct": error, "ratio": 161, "ratio_source": SOURCE}
    return report(canopy=[given(**usual | fields)], image_on=image or f"{year}-07-01")


def points_file(path, **counts):
    """`counts` maps an assessment area to its tree points and all its points."""
    rows = [
        {"Área de evaluación": name, "Cobertura": "Árbol" if index < hits else "Sin árbol"}
        for name, (hits, total) in counts.items()
        for index in range(total)
    ]
    return write(path, rows, list(rows[0]))


def test_a_canopy_stock_has_no_confidence_deduction():
    (outcome,) = yearly(canopy(error=0.55), facts=STREETS)
    assert outcome.figures["deducted_stock_tco2e"] == approx(885.5)
    assert outcome.checks == []


def test_ratios_from_the_table_give_table_c11_and_are_provisional():
    parts = [
        {"assessment_area": "subtropical dry forest", "hectares": 35, "cover": 0.18},
        {"assessment_area": "Subtropical Mountain Systems", "hectares": 65, "cover": 0.35},
    ]
    (outcome,) = yearly(report(canopy=parts), facts=project(area(activity="agroforestry", hectares=100)))
    assert outcome.figures["stock_tco2e"] == approx(11437)
    assert len(outcome.provisional) == 2


def test_a_cover_of_almost_nothing_is_blocked_with_no_count_of_points():
    (outcome,) = yearly(canopy(cover=1e-320), facts=STREETS)
    assert [check.remedy for check in outcome.checks if check.code == "canopy-precision"] == ["Sample more points."]


def test_an_assessment_area_that_the_table_lacks_is_named():
    problem = refusal(STREETS, period(2020, canopy(ratio=None, assessment_area="Tropical")))
    assert problem.field == "periods.0.areas.a.canopy.0.assessment_area" and "Mexico Urban Forest" in problem.message


def test_an_area_keeps_its_first_ratio_when_the_table_changes(tmp_path):
    listed = {"ratio": None, "ratio_source": None, "assessment_area": "Mexico Urban Forest"}
    periods = [period(year, canopy(year=year, **listed)) for year in (2020, 2021)]
    case = parse_case({"protocol": "car-mexico-2019", "project": STREETS, "periods": periods})
    table = "vegetation,assessment_area,ratio,source,status,provisional\nurban-trees,Mexico Urban Forest,200,x,x,no\n"
    sources = SourcesWithTables(tmp_path, {"mexico-ratio-estimators": table})
    second = run_period(case.protocol, case.project, case.periods[1], run(STREETS, periods[0])[0].state, sources)
    assert second.figures["stock_tco2e"] == approx(885.5)
    assert codes(second, "note") == {"ratio-kept"}


@pytest.mark.parametrize(
    ("first", "code"),
    [
        # 5% of a cover of 11% is 0.55 points. A cover of 0 has no mean, and is held to 5 points.
        (canopy(error=0.56), "canopy-precision"),
        (canopy(0, error=5.01), "canopy-precision"),
        (canopy(image="2020-01-01"), "canopy-image"),
        (canopy(error=None), "canopy-precision"),
        (canopy(hectares=55), "assessment-areas"),
        (canopy(ratio_source=None), "ratio-source"),
        (canopy(image="2019-12-30"), "canopy-image"),
        (canopy(image="2021-01-01"), "canopy-image"),
    ],
)
def test_first_period_rules(first, code):
    assert codes(yearly(first, facts=STREETS)[0], "blocker") == {code}


@pytest.mark.parametrize(
    ("second", "code"),
    [
        (canopy(0.12, 0.51, 2021), "canopy-precision-fell"),
        (canopy(0.12, 0.5, 2021, ratio=170), "ratio-changed"),
        (canopy(0.12, 0.5, 2020), "canopy-image"),
        (stated(2000), "method-changed"),
        (canopy(0.12, 0.5, 2021, ratio_source=None), None),
    ],
)
def test_later_periods_keep_the_precision_ratio_and_method_of_the_first(second, code):
    assert codes(yearly(canopy(), second, facts=STREETS)[1], "blocker") == {code} - {None}


def test_with_no_new_image_the_last_inventory_stands():
    second = yearly(canopy(), canopy(), facts=STREETS)[1]
    assert [(check.level, check.code) for check in second.checks] == [("finding", "canopy-image")]


def test_an_imprecise_sample_is_told_how_many_points_it_needs():
    # √(0.2 × 0.8 / (n − 1)) ≤ 5% × 0.2 from n = 1,601.
    (check,) = yearly(canopy(0.2, error=2), facts=STREETS)[0].checks
    assert "about 1,601" in check.remedy


def test_precision_is_held_to_the_first_period_not_the_last():
    outcomes = yearly(canopy(error=0.5), canopy(error=0.4, year=2021), canopy(error=0.5, year=2022), facts=STREETS)
    assert not codes(outcomes[-1], "blocker")


@pytest.mark.parametrize("activity", ["large-urban", "restoration", "reforestation"])
def test_other_activities_cannot_use_the_canopy_method(activity):
    facts = project(area(activity=activity))
    assert refusal(facts, period(2020, canopy())).field == "periods.0.areas.a.canopy"
    assert refusal(facts, period(2020, report(method="canopy"))).field == "periods.0.areas.a.method"


def test_uploaded_points_give_the_cover_of_each_assessment_area_and_the_baseline(tmp_path):
    parts = [
        {"assessment_area": "Seco", "hectares": 40, "ratio": 4},
        {"assessment_area": "Alto", "hectares": 60, "ratio": 3},
    ]
    first = report(
        canopy=parts,
        canopy_points=points_file(tmp_path / "now.csv", seco=(30, 150), ALTO=(80, 200)),
        baseline_points=points_file(tmp_path / "then.csv", Seco=(15, 150), Alto=(70, 200)),
        baseline_image_on="2018-12-31",
    )
    facts = project(area(activity="silvopastoral", hectares=100, baseline=None))
    outcomes = yearly(first, report(canopy=parts, canopy_points="now.csv"), facts=facts, folder=tmp_path)
    assert series(outcomes, "baseline_tco2e") == approx([40 * 58.4 + 60 * 123.4] * 2)
    assert series(outcomes, "removals_tco2e") == approx([40 * 40 + 60 * 15, 0])
    assert lines(outcomes[1], "canopy_error_pct")["a, Seco"] == approx(100 * (0.2 * 0.8 / 149) ** 0.5)
    assert any("baseline image of 2018-12-31" in check.message for check in outcomes[0].checks)


def test_a_few_points_that_agree_are_no_precise_sample(tmp_path):
    uploaded = canopy(None, None, assessment_area="x") | {"canopy_points": points_file(tmp_path / "p.csv", x=(19, 19))}
    assert codes(yearly(uploaded, facts=STREETS, folder=tmp_path)[0], "blocker") == {"canopy-precision"}


def test_a_point_in_an_unlisted_assessment_area_is_refused_with_its_row(tmp_path):
    file = points_file(tmp_path / "p.csv", x=(1, 3), y=(1, 3))
    uploaded = canopy(None, None, assessment_area="x") | {"canopy_points": file}
    problem = refusal(STREETS, period(2020, uploaded), folder=tmp_path)
    assert (problem.field, problem.file, problem.row) == ("periods.0.areas.a.canopy_points", "p.csv", 5)
