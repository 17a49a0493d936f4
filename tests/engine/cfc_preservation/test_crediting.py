"""Zones, soil, release, growth and loss. With a stock of 1,000 t the wood earns 640.8 + 463.32 = 1,104.12 t."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from quantification.protocols.cfc_preservation import PROTOCOL
from tests.engine.cfc_planting.support import (
    assert_credits_are_sound,
    gross,
    one_period_at_a_time,
    refused,
    seeded,
    traced,
)
from tests.engine.cfc_preservation.support import WOOD, by_plots, by_table, measured, zoned
from tests.support.cases import codes

HOMES = {"use": "residential", "acres": 9, "dwellings": 4}
SHOPS = {"use": "non-residential", "acres": 10}


def retired(outcomes):
    return [outcome.figures["credits_to_retire"] for outcome in outcomes]


@pytest.mark.parametrize(
    ("zone", "biomass", "soil_acres"),
    [
        (SHOPS, 900, 9),
        (SHOPS | {"existing_impervious_acres": 2}, 900, 7),  # 10.4: 9 − 2. 12.4: 8 × 0.9.
        (SHOPS | {"impervious_limit": 1, "existing_impervious_acres": 2}, 900, 7.2),
        (SHOPS | {"impervious_limit": 0.1, "existing_impervious_acres": 2}, 900, 0),
        (SHOPS | {"use": "farmland", "impervious_limit": 0.05}, 900, 0.5),
        (SHOPS | {"use": "vegetated"}, 900, 0),
        (HOMES, 900, 4.5),  # 2.25 acres a dwelling is where the two limits meet.
        (HOMES | {"dwellings": 1, "impervious_limit": 0.8}, 300, 4.5),
        (HOMES | {"dwellings": 0, "impervious_limit": 0}, 100, 0),
        (HOMES | {"dwellings": 90, "existing_impervious_acres": 1}, 900, 3.5),
    ],
)
def test_a_zone_sets_the_biomass_and_soil_avoided(folder, zone, biomass, soil_acres):
    figures = folder.run(zoned(zone), measured(1100))[0].figures
    assert (figures["avoided_biomass_tco2e"], figures["avoided_soil_tco2e"]) == approx((biomass, soil_acres * 120))
    assert figures["attributed_tco2e"] == approx(biomass * 0.712 + soil_acres * 120 * 0.429)


@pytest.mark.parametrize(
    ("acres", "shares"),
    [
        ([20], [1, 1, 1, 1]),
        ([0.1] * 200, [1, 1, 1, 1]),
        ([25], [0.8, 1, 1, 1]),
        ([200], [0.1, 0.2, 0.5, 1]),
        ([1000], [0.1, 0.2, 0.5, 1]),
    ],
)
def test_release_follows_acreage_and_whole_years(folder, acres, shares):
    later = [{"date": day} for day in ("2021-01-15", "2025-01-14", "2040-01-01")]
    outcomes = folder.run(zoned(*(SHOPS | {"acres": each} for each in acres)), measured(1100), *later)
    assert [traced(outcome, "released_share")[0] for outcome in outcomes] == approx(shares)


@pytest.mark.parametrize(
    ("issued_on", "shares"),
    [("2023-03-01", [0.2, 0.2, 0.2, 0.4]), ("2019-07-01", [0.2, 0.6, 1, 1])],
    ids=["a backdated request", "a ledger date before the request"],
)
def test_releases_count_from_the_later_of_the_request_and_the_issuance(folder, issued_on, shares):
    later = {"date": "2022-06-01", "first_issued_on": issued_on}, {"date": "2024-02-29"}, {"date": "2024-03-01"}
    outcomes = folder.run(zoned(SHOPS | {"acres": 100}), measured(1100), *later)
    assert [traced(outcome, "released_share")[0] for outcome in outcomes] == approx(shares)


def test_the_anniversary_of_29_february_is_1_march(folder):
    periods = measured(1100, day="2020-02-29"), {"date": "2021-02-28"}, {"date": "2021-03-01"}
    outcomes = folder.run(zoned(SHOPS | {"acres": 40}), *periods)
    assert [traced(outcome, "released_share")[0] for outcome in outcomes] == [0.5, 0.5, 1]


def test_growth_bears_the_same_share_and_deduction_and_adds_no_soil(folder):
    outcomes = folder.run(WOOD, measured(1100), measured(1600, day="2025-01-01"))
    assert gross(outcomes) == [1104, 320]  # 500 × 0.9 × 0.712 = 320.4
    assert outcomes[1].vintages[0].year == 2025


@pytest.mark.parametrize(("mean", "findings"), [(1000, {"gain-from-method"}), (1001, set())])
def test_a_gain_from_changing_method_alone_is_a_finding(folder, mean, findings):
    first = by_table({"acres": 10, "tco2e_per_acre": 100})
    assert codes(folder.run(WOOD, first, measured(mean, 50, day="2021-01-01"))[-1], "finding") == findings


def test_a_raised_limit_adds_soil_credit_from_then_on(folder):
    raised = {"date": "2021-01-01", "raised_limits": [{"zone": 1, "impervious_limit": 0.8}]}
    outcomes = folder.run(zoned(SHOPS | {"impervious_limit": 0.5}), measured(1100), raised, {"date": "2022-01-01"})
    assert [outcome.figures["avoided_soil_tco2e"] for outcome in outcomes] == [600, 960, 960]
    assert codes(outcomes[1], "blocker") == {"limit-source"}


def test_disturbed_soil_adds_up_and_is_a_reversal(folder):
    disturbed = [{"date": f"{year}-01-01", "disturbed_soil_acres": acres} for year, acres in ((2023, 1), (2026, 9))]
    outcomes = folder.run(WOOD, measured(1100), *disturbed)
    assert [outcome.figures["avoided_soil_tco2e"] for outcome in outcomes] == [1080, 960, 0]
    assert retired(outcomes) == [0, 1104 - 1052, 1052 - 640]


def test_a_loss_is_compensated_once_and_regrowth_earns_only_above_the_mark(folder):
    stocks = {2023: 600, 2026: 600, 2029: 1100, 2032: 1200}
    outcomes = folder.run(WOOD, measured(1100), *(measured(mean, day=f"{year}-01-01") for year, mean in stocks.items()))
    assert retired(outcomes) == [0, 1104 - 783, 0, 0, 0]
    assert gross(outcomes) == [1104, 0, 0, 0, 64]


def test_a_loss_that_unreleased_credits_cover_is_no_reversal(folder):
    # 60 acres earn 6,408 + 2,779.92 t, a third of it at once; then 640.8 + 2,779.92 remain, two thirds released.
    outcomes = folder.run(zoned(SHOPS | {"acres": 60}), measured(10_100), measured(1100, day="2021-01-15"))
    assert (gross(outcomes), retired(outcomes)) == ([3062, 0], [0, 0])


def test_after_a_loss_between_periods_nothing_is_released_on_the_old_measurement(folder):
    project, first, ruled = zoned(SHOPS | {"acres": 60}), measured(10_100), {"credits_compensated": 283}
    assert codes(folder.run(project, first, {"date": "2021-01-15"} | ruled)[-1], "blocker") == {"stock-outdated"}
    # Only the soil's 2,779.92 t remain, which back the 3,062 − 283 credits that stand.
    anew = folder.run(project, first, measured(100, day="2021-01-15", **ruled), {"date": "2022-01-15"})
    assert (gross(anew), retired(anew)) == ([3062, 0, 0], [0, 0, 0])
    assert not any(codes(outcome, "blocker") for outcome in anew)


@pytest.mark.parametrize(("day", "to_retire"), [("2119-03-01", 321), ("2119-03-02", 0)])
def test_a_loss_after_the_commitment_is_no_reversal(folder, day, to_retire):
    assert retired(folder.run(WOOD, measured(1100), measured(600, day=day))) == [0, to_retire]


def test_no_credits_before_the_application(folder):
    assert codes(folder.run(WOOD, measured(1100, day="2019-05-31"))[0], "blocker") == {"before-commencement"}


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"date": "2020-01-15"}, "date"),
        ({"date": "2019-12-31"}, "date"),
        ({"disturbed_soil_acres": 11}, "disturbed_soil_acres"),
        ({"raised_limits": [{"zone": 2, "impervious_limit": 1}]}, "raised_limits.0.zone"),
        ({"raised_limits": [{"zone": 1, "impervious_limit": 0.9}]}, "raised_limits.0.impervious_limit"),
    ],
)
def test_a_bad_period_names_its_field(folder, inputs, field):
    with refused(f"periods.1.{field}"):
        folder.run(WOOD, measured(1100), {"date": "2021-01-01"} | inputs)


ACRES = {"acres": st.floats(0.5, 150), "impervious_limit": st.floats(0, 1) | st.none()}
ZONE = st.fixed_dictionaries({"use": st.just("non-residential"), **ACRES}) | st.fixed_dictionaries(
    {"use": st.just("residential"), "dwellings": st.integers(0, 80), **ACRES}
)


@settings(seeded, max_examples=60)
@given(zones=st.lists(ZONE, min_size=1, max_size=4), stocks=st.lists(st.floats(0, 50_000), min_size=1, max_size=6))
def test_credits_are_sound_and_never_stand_above_what_is_attributed(folder, zones, stocks):
    periods = [measured(mean, day=f"{2020 + 2 * index}-01-15") for index, mean in enumerate(stocks)]
    outcomes = folder.run(zoned(*zones), *periods)
    assert_credits_are_sound(outcomes, pool_percent=10)
    assert all(o.state.credits.standing <= o.figures["attributed_tco2e"] + 1e-6 for o in outcomes)
    assert one_period_at_a_time(PROTOCOL, zoned(*zones), periods, folder.path) == outcomes
    assert [o.figures for o in folder.run(zoned(*reversed(zones)), *periods)] == [o.figures for o in outcomes]


TREE = st.tuples(st.integers(1, 5), st.sampled_from(["Quercus alba", "Pinus taeda", "Acer rubrum"]), st.integers(2, 40))


@seeded
@given(trees=st.lists(TREE, min_size=1, max_size=30), data=st.data())
def test_row_order_and_units_do_not_matter(folder, trees, data):
    trees = [*trees, (6, "Acer rubrum", 10)]

    def run(unit, rows):
        return folder.run(WOOD, by_plots(folder.table(f"plot,species,DBH ({unit})", rows)))[0]

    plain = run("in", trees)
    assert run("in", data.draw(st.permutations(trees))) == plain
    assert run("cm", [(plot, name, round(inches * 2.54, 2)) for plot, name, inches in trees]).figures == approx(
        plain.figures
    )
