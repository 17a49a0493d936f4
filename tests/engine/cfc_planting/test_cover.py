"""Canopy and trees per acre. The field is 10 acres at 100 t an acre."""

import pytest
from pytest import approx

from tests.engine.cfc_planting.support import FIELD, GTR, PARK, cover, gross, refused, said, traced, visit
from tests.support.cases import codes
from tests.support.paths import real_file

PLANTED = {"milestone": 0}
BY_TABLE = FIELD | {"co2_index_tco2e_per_acre": None, "gtr_table": "x-1"}
PRINTED = {
    "live_tree_carbon": [{"age": 35, "tc_per_acre": 20}, {"age": 25, "tc_per_acre": 10}],
    "live_tree_carbon_source": "Made up",
}


def counted(milestone, tree_points, total_points):
    return visit(milestone, cover_from="point-counts", tree_points=tree_points, total_points=total_points)


@pytest.mark.parametrize(("tilled_years", "tco2e"), [(2, 1000), (3, 1233)])
def test_soil_needs_three_tilled_years(folder, tilled_years, tco2e):
    assert folder.run(FIELD | {"tilled_years": tilled_years}, PLANTED)[0].figures["projected_tco2e"] == approx(tco2e)


@pytest.mark.parametrize(("acres", "blockers"), [(5, {"area-too-small"}), (5.01, set())])
def test_an_area_is_more_than_five_acres(folder, acres, blockers):
    assert codes(folder.run(FIELD | {"acres": acres}, PLANTED)[0], "blocker") == blockers


def test_a_loaded_table_gives_its_non_soil_carbon_at_age_25(folder):
    (outcome,) = folder.run(BY_TABLE, PLANTED, references=GTR)
    assert (outcome.figures["projected_tco2e"], outcome.provisional) == (approx(10 * 20 * 3.67), [])
    assert folder.run(BY_TABLE | {"gtr_table": "X2"}, PLANTED, references=GTR)[0].provisional[0].key == "X2 / 25"


def test_no_table_is_shipped(folder):
    with refused("periods.0", "is not loaded (loaded: none)"):
        folder.run(BY_TABLE, PLANTED)


def test_targets_met_release_each_tranche_and_no_more(folder):
    outcomes = folder.run(FIELD, PLANTED, cover(4, 0.028), cover(6, 0.9), cover(14, 0.46), cover(26, 1))
    assert gross(outcomes) == [100, 300, 300, 100, 200]
    assert all(not codes(outcome, "blocker") and not codes(outcome, "finding") for outcome in outcomes)


def test_a_shortfall_shrinks_only_its_own_tranche_and_is_no_reversal(folder):
    outcomes = folder.run(FIELD, PLANTED, cover(4, 0.028), cover(6, 0.023), cover(14, 0.46), cover(26, 0.9))
    assert gross(outcomes) == [100, 300, 0, 100, 400]
    assert outcomes[2].figures["credits_to_retire"] == 0
    assert codes(outcomes[2], "finding") == {"projection-below-issued"}


def test_the_total_never_passes_the_current_projection(folder):
    # Year 6 projects 500: its tranche of 150 would make 550.
    assert gross(folder.run(FIELD, PLANTED, cover(4, 0.028), cover(6, 0.0575))) == [100, 300, 100]


def test_a_shortfall_at_year_26_is_a_reversal(folder):
    outcome = folder.run(FIELD, PLANTED, cover(4, 0.1), cover(6, 0.2), cover(14, 0.5), cover(26, 0.6505))[-1]
    assert (outcome.figures["credits_to_retire"], outcome.figures["credits_gross"]) == (800 - 650, 0)


@pytest.mark.parametrize(
    ("period", "blockers"),
    [
        (counted(4, 50, 100), {"canopy-precision"}),  # √(0.25 / 99) = 5.03%
        (counted(4, 51, 102), set()),  # √(0.25 / 101) = 4.98%
        (counted(4, 20, 20), {"canopy-precision"}),
        (counted(4, 21, 21), set()),
        (cover(4, 0.5) | {"canopy_standard_error": 0.05}, {"canopy-precision"}),
        (cover(4, 0.5) | {"canopy_standard_error": 0.049}, set()),
        (visit(4, canopy=0.5), {"canopy-source"}),
    ],
)
def test_the_standard_error_must_be_under_five_points(folder, period, blockers):
    assert codes(folder.run(FIELD, PLANTED, period)[-1], "blocker") == blockers


def test_the_remedy_says_how_many_points_would_do(folder):
    assert "about 102 in all" in said(folder.run(FIELD, PLANTED, counted(4, 10, 20))[-1], "canopy-precision")


def test_a_point_file_gives_the_cover(folder):
    points = folder.table("Id,Cover Class", enumerate(["Tree"] * 7 + ["No Tree"] * 493, 1))
    outcome = folder.run(FIELD, PLANTED, visit(4, cover_from="point-file", canopy_points=points))[-1]
    assert outcome.figures["projected_tco2e"] == approx(1000 * 0.014 / 0.028)


def test_fifty_real_points_are_too_few(folder):
    points = str(real_file("canopy-lake-eymir-derived-points.csv"))
    outcome = folder.run(FIELD, PLANTED, visit(4, cover_from="point-file", canopy_points=points))[-1]
    assert traced(outcome, "canopy") == [0.58]
    assert "7.05%" in said(outcome, "canopy-precision")


def test_cobenefits_follow_the_expected_trees_and_the_cover(folder):
    assert "cobenefits-missing" in codes(folder.run(FIELD, PLANTED)[0], "note")
    first, second = folder.run(FIELD | {"expected_trees": {"BDL": 100}}, PLANTED, cover(4, 0.014))
    assert first.breakdowns[-1].rows[0][1] == approx(981)
    assert second.figures["cobenefits_usd_per_year"] == approx(first.figures["cobenefits_usd_per_year"] / 2)


@pytest.mark.parametrize(("counts", "share"), [([0, 6] * 30, 0.75), ([5] * 60, 1)])
def test_trees_per_acre_scale_live_tree_carbon_at_age_26(folder, counts, share):
    full = 10 * 11 * 3.67
    printed = folder.run(FIELD | {"tilled_years": 3}, PLANTED, folder.plots(4, counts, **PRINTED))[-1]
    assert (printed.figures["projected_tco2e"], codes(printed, "blocker")) == (approx(share * (full + 233)), set())
    loaded = folder.run(BY_TABLE, PLANTED, folder.plots(4, counts), references=GTR)[-1]
    assert loaded.figures["projected_tco2e"] == approx(share * full)


def test_plots_cannot_lift_the_original_projection(folder):
    project = FIELD | {"co2_index_tco2e_per_acre": 30}
    assert folder.run(project, PLANTED, folder.plots(4, [4] * 60, **PRINTED))[-1].figures["projected_tco2e"] == 300


def test_under_200_an_acre_blocks_at_year_6_only(folder):
    thin = [2] * 59 + [1]
    outcomes = folder.run(FIELD, PLANTED, folder.plots(4, thin, **PRINTED), folder.plots(6, thin, **PRINTED))
    assert codes(outcomes[1], "blocker") == set()
    assert "single-tree method" in said(outcomes[2], "understocked")
    at_200 = folder.run(FIELD, PLANTED, cover(4, 0.028), folder.plots(6, [2] * 60, **PRINTED))[-1]
    assert codes(at_200, "blocker") == set()
    assert at_200.figures["credits_to_retire"] == 400 - 201  # 0.5 × 403.7


def test_sixty_distinct_located_plots_are_needed(folder):
    assert codes(folder.run(FIELD, PLANTED, folder.plots(4, [4] * 59, **PRINTED))[-1], "blocker") == {"too-few-plots"}
    period = folder.plots(4, [], **PRINTED)
    unlocated = period | {"plots": folder.table("plot,live_trees", [(n, 4) for n in range(60)])}
    assert codes(folder.run(FIELD, PLANTED, unlocated)[-1], "finding") == {"plots-not-located"}
    with refused("periods.1.plots", "listed twice"):
        folder.run(FIELD, PLANTED, period | {"plots": folder.table("plot,live_trees", [(1, 4), (1, 4)])})


def test_plots_need_live_tree_carbon_and_an_area_project(folder):
    with refused("periods.1.live_tree_carbon"):
        folder.run(FIELD, PLANTED, folder.plots(4, [4] * 60))
    with refused("periods.1.cover_from", "Only area reforestation"):
        folder.run(PARK, folder.sites(BDL=5), folder.plots(4, [4] * 60, **PRINTED))
