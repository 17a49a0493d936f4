"""Losses: by vintage, the year of grace, termination, and what the ledger did between periods."""

from pytest import approx

from tests.engine.car_mexico.support import area, lines, period, project, refusal, run, series, stated, yearly
from tests.support.cases import codes


def test_the_newest_vintage_is_lost_first():
    lost = yearly(1100, 1150, 1075)[-1]
    assert lines(lost, "vintage_reversed_credits") == {
        "a, vintage 2021, from 2021-01-01": approx(15),
        "a, vintage 2020, from 2020-01-01": approx(7.5),
    }
    assert lost.figures["verified_removals_tco2e"] == approx(75 * 0.68)


def test_a_loss_costs_the_contract_years_of_the_period_before():
    _, lost = run(project(), period(2020, stated(1100), 20), period(2021, stated(1050), 60))
    assert (lost.figures["credits_to_retire"], lost.figures["credits_gross"]) == (10, 0)


def test_a_loss_that_no_contract_secures_retires_nothing_and_stops_earning():
    outcomes = run(project(), *(period(2020 + n, stated(stock), 0) for n, stock in enumerate((2000, 1400, 1400))))
    assert series(outcomes, "credits_to_retire") == [0, 0, 0]
    assert series(outcomes, "credits_gross") == [10, 0, 8]
    assert "unsecured-loss" in codes(outcomes[1], "note")


def test_regrowth_is_a_new_vintage():
    regrown = yearly(1200, 1100, 1200)[-1]
    assert [(vintage.year, vintage.gross) for vintage in regrown.vintages] == [(2020, 2), (2022, 31)]


def test_fractions_of_retired_credits_are_rounded_up_once():
    assert series(yearly(1100, 1095, 1090), "credits_to_retire") == [0, 2, 1]


def test_a_reversal_must_be_explained():
    _, lost = run(project(), period(2020, stated(1100)), period(2021, stated(1050), loss_explanation=None))
    assert codes(lost, "blocker") == {"loss-explanation"}


def test_other_areas_go_on_earning_during_a_loss():
    _, second = run(
        project(area(), area("b")),
        period(2020, stated(1100), areas={"b": stated(1100)}),
        period(2021, stated(1050), areas={"b": stated(1200)}),
    )
    assert (second.figures["credits_to_retire"], second.figures["credits_gross"]) == (15, 32)


def test_a_loss_beyond_all_vintages_is_carried_over_while_the_stock_is_above_the_baseline():
    # Deducted by 10%: 1,080, then 945 from a stock of 1,050, then 1,170.
    outcomes = yearly(stated(1200, 15), stated(1050, 15), stated(1300, 15))
    assert series(outcomes, "credits_to_retire") == [0, 24, 0]
    assert series(outcomes, "carryover_tco2e") == approx([0, -55, 0])
    assert outcomes[2].figures["removals_tco2e"] == approx(170)


def test_a_stock_below_the_baseline_terminates_the_project():
    lost = yearly(1100, 999)[-1]
    assert lost.state.terminated and "terminated" in codes(lost, "finding")
    assert lost.figures["credits_to_retire"] == 30
    later = refusal(project(), *(period(2020 + n, stated(stock)) for n, stock in enumerate((1100, 999, 1200))))
    assert "terminated" in later.message


def test_nothing_terminates_at_the_baseline_or_before_any_credit():
    assert not yearly(1100, 1000)[-1].state.terminated
    assert series(yearly(900, 950, 1100), "credits_gross") == [0, 0, 31]


def test_termination_compares_the_whole_project_and_takes_every_vintage():
    def after(stock):
        first = period(2020, stated(1100), areas={"b": stated(1100)})
        return run(project(area(), area("b")), first, period(2021, stated(stock), areas={"b": stated(1150)}))[-1]

    goes_on, ends = after(900), after(800)
    assert not goes_on.state.terminated and "area-below-baseline" in codes(goes_on, "finding")
    assert goes_on.figures["credits_to_retire"] == 30
    assert ends.state.terminated
    # The 50 t that b has just grown were never credited, so they cost nothing.
    assert (ends.figures["credits_to_retire"], ends.figures["credits_gross"]) == (60, 0)


def test_a_loss_from_a_larger_deduction_is_held_and_returns_to_its_vintage_when_cured():
    outcomes = yearly(2000, stated(2000, 10), 2000)
    assert series(outcomes, "credits_to_retire") == [0, 0, 0]
    assert series(outcomes, "removals_tco2e") == approx([1000, -100, 0])
    assert series(outcomes, "credits_gross") == [310, 0, 20]
    assert codes(outcomes[1], "finding") == {"loss-held"}


def test_a_held_loss_is_retired_after_a_year():
    outcomes = yearly(2000, *[stated(2000, 10)] * 3)
    assert series(outcomes, "credits_to_retire") == [0, 0, 30, 0]
    assert series(outcomes, "credits_gross") == [310, 0, 0, 27]


def test_only_the_uncured_part_of_a_held_loss_is_retired():
    assert yearly(2000, stated(2000, 10), stated(2000, 7))[-1].figures["credits_to_retire"] == 12


def test_growth_does_not_cure_a_held_loss():
    outcomes = yearly(2000, stated(2000, 10), stated(2200, 10), stated(2200, 10))
    assert series(outcomes, "credits_to_retire") == [0, 0, 30, 0]
    assert outcomes[-1].figures["entitlement_tco2e"] == approx(310 + 900 * 0.03 + 190 * 0.32)


def test_the_grace_lasts_a_year_however_short_the_periods():
    later = (period(end, stated(2000, 10)) for end in ("2021-12-31", "2022-06-30", "2022-12-31"))
    assert series(run(project(), period(2020, stated(2000)), *later), "credits_to_retire") == [0, 0, 0, 30]


def test_a_real_loss_has_no_grace_even_with_a_larger_deduction():
    # 1,900 × 0.95 = 1,805, which is 195 t down.
    assert yearly(2000, stated(1900, 10))[-1].figures["credits_to_retire"] == 59


def test_cured_tonnes_bear_no_second_leakage():
    facts = project(area(activity="restoration", leakage_risk=0.2))
    cured = yearly(2000, stated(2000, 10), 2000, facts=facts)[-1]
    assert (cured.figures["secondary_tco2e"], cured.figures["credits_to_retire"]) == (approx(0), 0)
    assert cured.figures["entitlement_tco2e"] == approx(800 * 0.33)


def test_a_loss_compensated_between_periods_is_not_owed_again():
    _, lost = run(project(), period(2020, stated(1100)), period(2021, stated(1050), credits_compensated=10))
    assert lost.figures["credits_to_retire"] == 5


def test_compensation_waits_for_a_loss_that_the_inventory_shows_later():
    outcomes = run(
        project(),
        period(2020, stated(1100)),
        period(2021, stated(1100), credits_compensated=15),
        period(2022, stated(1040)),
    )
    assert "compensated-ahead" in codes(outcomes[1], "finding")
    assert series(outcomes, "credits_to_retire") == [0, 0, 18 - 15]


def test_a_dispute_that_lowers_a_reported_loss_credits_no_tonne_twice():
    # The report charged 15 credits for 50 t. The dispute found 30 of them, which is 9 credits.
    def after(stock):
        disputed = period(2022, stated(stock), credits_reinstated=9)
        return run(
            project(), period(2020, stated(1100)), period(2021, stated(1050)), disputed, period(2023, stated(stock))
        )

    found, missing = after(1080), after(1050)
    assert series(found, "credits_to_retire") == series(missing, "credits_to_retire") == [0, 15, 9, 0]
    assert found[2].figures["entitlement_tco2e"] == approx(31 + 50 * 0.02 + 30 * 0.31)
    assert missing[2].figures["entitlement_tco2e"] == approx(31 + 50 * 0.02)
    assert ["loss-charged-again" in codes(outcome, "note") for outcome in found] == [False, False, True, False]
    assert "loss-explanation" not in codes(found[2], "blocker")


def test_a_dispute_that_lowers_a_loss_which_no_report_showed_charges_nothing():
    outcomes = run(
        project(),
        period(2020, stated(1100)),
        period(2021, stated(1100), credits_compensated=15),
        period(2022, stated(1100), credits_reinstated=9),
        period(2023, stated(1050)),
    )
    assert series(outcomes, "credits_to_retire") == [0, 0, 0, 15 - 6]
    assert "loss-charged-again" not in codes(outcomes[2], "note")


def test_disallowed_credits_never_come_back():
    _, second = run(project(), period(2020, stated(1100)), period(2021, stated(1100), credits_disallowed=20))
    assert second.figures["credits_gross"] == 1


def test_no_more_is_retired_than_was_issued_and_the_rest_does_not_fall_on_later_credits():
    outcomes = run(
        project(),
        period(2020, stated(1100)),
        period(2021, stated(1000), credits_disallowed=20),
        period(2022, stated(1100)),
        period(2023, stated(1100)),
        period(2024, stated(1050)),
    )
    assert series(outcomes, "credits_to_retire") == [0, 11, 0, 0, 15]
