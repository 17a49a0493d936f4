"""Tonne-years, contracts, the confidence deduction, and several areas."""

import pytest
from pytest import approx

from tests.engine.car_mexico.support import SOURCE, area, lines, period, project, refusal, run, series, stated, yearly
from tests.support.cases import codes


def test_a_complete_report_has_no_check():
    assert yearly(1100)[0].checks == []


def test_without_a_contract_a_hundred_tonnes_earn_one_credit_a_year():
    outcomes = run(project(), *(period(year, stated(1100), 0) for year in (2020, 2021, 2022)))
    assert series(outcomes, "credits_gross") == [1, 1, 1]
    assert series(outcomes, "verified_removals_tco2e") == approx([99, 98, 97])


def test_a_first_verification_after_two_years_gives_32_credits_and_leaves_68_verified_removals():
    first, second = run(project(), period(2021, stated(1100)), period(2022, stated(1100)))
    assert (first.figures["credits_gross"], first.figures["verified_removals_tco2e"]) == (32, approx(68))
    assert codes(first, "finding") == {"long-period"}
    assert second.figures["credits_gross"] == 1


def test_a_contract_that_runs_down_earns_nothing_more_until_it_is_extended():
    outcomes = run(project(), *(period(2020 + n, stated(1100), years) for n, years in enumerate((30, 29, 50))))
    assert series(outcomes, "credits_gross") == [31, 0, 53 - 31]
    assert not any(codes(outcome, "blocker") for outcome in outcomes)


def test_a_shortened_contract_is_blocked_and_the_earned_share_does_not_fall():
    _, second = run(project(), period(2020, stated(1100)), period(2021, stated(1200), 10))
    assert codes(second, "blocker") == {"contract-shortened"}
    assert second.figures["entitlement_tco2e"] == approx(31 + 11)


def test_held_and_contracted_years_stop_at_a_hundred():
    outcomes = run(project(), period(2020, stated(1100), 100), period(2021, stated(1100), 100))
    assert series(outcomes, "credits_gross") == [100, 0]
    assert series(outcomes, "verified_removals_tco2e") == [0, 0]


@pytest.mark.parametrize(
    ("start", "end", "years"),
    [
        ("2020-01-01", "2020-06-30", 182 / 366),
        ("2019-04-01", "2020-09-30", 1 + 183 / 365),
        ("2020-02-29", "2021-02-28", 1),
    ],
)
def test_years_held_are_anniversaries_plus_days(start, end, years):
    (outcome,) = run(project(start=start), period(end, stated(11000), 0))
    assert outcome.figures["entitlement_tco2e"] == approx(100 * years)


def test_credits_take_the_vintage_of_the_year_in_which_their_tonnes_period_ended():
    periods = (period(f"{2021 + n}-03-31", stated(stock)) for n, stock in enumerate((1100, 1400, 1500)))
    last = run(project(start="2020-04-01"), *periods)[-1]
    assert [(vintage.year, vintage.gross) for vintage in last.vintages] == [(2021, 1), (2022, 3), (2023, 31)]


def test_the_crediting_period_needs_renewal_after_30_years():
    def blockers(*periods):
        return [codes(outcome, "blocker") for outcome in run(project(), *periods)]

    recent = stated(1100, oldest_plot_on="2049-01-01")
    assert blockers(period(2049, recent), period(2050, recent)) == [set(), {"crediting-period"}]
    assert blockers(period(2050, recent, renewal_source=SOURCE), period(2051, recent)) == [set(), set()]
    assert refusal(project(), period(2049, recent, renewal_source=SOURCE)).field == "periods.0.renewal_source"


@pytest.mark.parametrize(("error", "deduction"), [(5, 0), (5.49, 0), (5.5, 1), (12.4, 7), (20, 15), (20.01, 100)])
def test_one_area_deducts_whole_percents_above_5(error, deduction):
    (outcome,) = yearly(stated(2000, error))
    assert outcome.figures["removals_tco2e"] == approx(2000 - 20 * deduction - 1000)
    assert codes(outcome, "blocker") == ({"sampling-error"} if deduction == 100 else set())


@pytest.mark.parametrize(("areas", "target"), [(2, 7), (3, 8), (9, 14), (14, 19), (15, 20), (40, 20)])
def test_an_aggregate_raises_the_target_error_and_deducts_in_tenths(areas, target):
    (outcome,) = run(project(), period(2020, stated(2000, 19.25), aggregate_areas=areas, aggregate_source=SOURCE))
    assert lines(outcome, "confidence_deduction_pct") == {"a": approx(max(0, 19.3 - target))}


def test_an_aggregate_needs_a_source_and_holds_the_projects_own_areas():
    assert codes(run(project(), period(2020, stated(1100), aggregate_areas=2))[0], "blocker") == {"aggregate-source"}
    three = period(2020, areas={name: stated(1100) for name in "abc"}, aggregate_areas=2)
    assert refusal(project(*map(area, "abc")), three).field == "periods.0.aggregate_areas"


def test_only_areas_with_plots_count_toward_the_target():
    facts = project(area(), area("b"), area("c", "small-urban"), area("d", "reforestation"))
    others = {"b": stated(1000, 6.9), "c": {"canopy": [{"hectares": 10, "cover": 0.5, "ratio": 200}]}}
    (outcome,) = run(facts, period(2020, stated(2000, 9.34), areas=others | {"d": {"method": "deferred"}}))
    assert lines(outcome, "confidence_deduction_pct") == {"a": approx(2.3), "b": 0}
    assert outcome.figures["deducted_stock_tco2e"] == approx(1954 + 1000 + 1000)


def test_the_deduction_changes_only_at_a_full_verification():
    outcomes = run(
        project(),
        period(2020, stated(2000, 10)),
        period(2021, stated(2000, 4), verification="desk"),
        period(2022, stated(2000, 4)),
    )
    assert series(outcomes, "deducted_stock_tco2e") == approx([1900, 1900, 2000])
    assert series(outcomes, "removals_tco2e") == approx([900, 0, 100])


def test_a_first_inventory_needs_a_full_verification():
    (outcome,) = run(project(), period(2020, stated(2000, 10), verification="desk"))
    assert codes(outcome, "blocker") == {"full-verification"}
    assert outcome.figures["deducted_stock_tco2e"] == approx(1900)


def test_areas_fractions_are_summed_before_rounding():
    (outcome,) = run(project(area(), area("b")), period(2020, stated(1002), areas={"b": stated(1002)}))
    assert outcome.figures["credits_gross"] == 1


def test_one_areas_shortfall_is_its_own_to_make_up():
    outcomes = run(
        project(area(), area("b")),
        period(2020, stated(1100), areas={"b": stated(960)}),
        period(2021, stated(1100), areas={"b": stated(1140)}),
    )
    assert series(outcomes, "credits_gross") == [31, 1 + 43]
    assert series(outcomes, "carryover_tco2e") == approx([-40, 0])


def test_an_added_area_has_its_own_start_and_baseline_and_stays():
    added = area("b", baseline=5000, start="2021-07-02")
    outcomes = run(
        project(),
        period(2020, stated(1000)),
        period(2021, stated(1000), areas={"b": stated(6000)}, new_areas=[added]),
        period(2022, stated(1000), areas={"b": stated(6000)}),
    )
    assert series(outcomes, "baseline_tco2e") == [1000, 6000, 6000]
    assert series(outcomes, "entitlement_tco2e") == approx([0, 300 + 1830 / 365, 310 + 1830 / 365])


def test_an_added_area_is_screened_like_the_first():
    added = area("b", additional=False, baseline_source=None)
    (outcome,) = run(project(), period(2020, stated(1000), areas={"b": stated(1000)}, new_areas=[added]))
    assert codes(outcome, "blocker") == {"additionality", "baseline-source"}


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"plot_count": 29}, "plot-count"),
        ({"plot_count": None}, "plot-count"),
        ({"oldest_plot_on": "2008-12-30"}, "plot-age"),
        ({"oldest_plot_on": None}, "plot-age"),
        ({"stock_source": None}, "stock-source"),
        ({"excluded_plots": [{"plot": name} for name in "123"]}, "plots-excluded"),
        ({"deep_ripped_hectares": 0.11}, "deep-ripping"),
        ({"deep_ripped_hectares": None}, "deep-ripping"),
        ({"plot_count": 30, "oldest_plot_on": "2008-12-31", "deep_ripped_hectares": 0.1}, None),
    ],
)
def test_a_broken_rule_blocks_the_report_but_leaves_the_figures(fields, code):
    (outcome,) = yearly(stated(1100, **fields))
    assert codes(outcome, "blocker") == {code} - {None}
    assert outcome.figures["credits_gross"] == 31


@pytest.mark.parametrize("answer", [True, None])
def test_broadcast_fertiliser_must_be_ruled_out(answer):
    assert codes(run(project(), period(2020, stated(1100), broadcast_fertiliser=answer))[0], "blocker") == {
        "fertiliser"
    }
