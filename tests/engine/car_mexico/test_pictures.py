import pytest

from tests.engine.car_mexico.support import area, period, project, report, run, series, stated, yearly
from tests.support.cases import steps_of

GROWTH = "Change in carbon stock in this period"
LATER, EARLIER = "Left to earn in later years, at 1% a year", "Earned by earlier vintages for longer storage"
CREDITS, POOL, OPERATOR = "Credits for this period", "Credits to the pool", "Credits to the operator"


def test_waterfall_of_table_5_5():
    _, second = yearly(1100, 1400)
    assert steps_of(second) == pytest.approx(
        {GROWTH: 300, LATER: -207, EARLIER: 1, CREDITS: 94, POOL: -7, OPERATOR: 87}
    )


def test_growth_is_shown_before_the_deduction_and_leakage():
    facts = project(area(activity="restoration", leakage_risk=0.2))
    _, second = yearly(stated(2000, error=10), stated(3000, error=15), facts=facts)
    # 100 t were withheld, and now 300. The first vintage holds 900 × 0.8 t, and earned 223.2 credits.
    assert steps_of(second) == pytest.approx(
        {
            GROWTH: 1000,
            "Change in the confidence deduction": -200,
            "Leakage to crops and grazing elsewhere": -160,
            LATER: -640 * 0.69,
            EARLIER: 7.2,
            "Part of a tonne from earlier periods": 0.2,
            "Part of a tonne, carried forward": -0.8,
            CREDITS: 205,
            POOL: -17,
            OPERATOR: 188,
        }
    )


def test_one_areas_loss_leaves_the_others_credits():
    facts = project(area(), area("b"))
    _, second = run(
        facts,
        period(2020, stated(1100), areas={"b": stated(1100)}),
        period(2021, stated(950), areas={"b": stated(1300)}),
    )
    assert steps_of(second) == pytest.approx(
        {
            GROWTH: -150 + 200,
            "Loss taken from earlier vintages": 100,
            "Shortfall carried to the next period": 50,
            LATER: -138,
            EARLIER: 1,
            CREDITS: 63,
            POOL: -5,
            OPERATOR: 58,
        }
    )


def test_growth_and_deduction_are_one_bar_after_a_deduction_of_the_whole_stock():
    _, second = yearly(stated(2000, error=25), stated(2100, error=10))
    assert list(steps_of(second).items())[:2] == [
        ("Change in carbon stock after the confidence deduction", pytest.approx(2100 * 0.95)),
        ("Shortfall from earlier periods", -1000),
    ]


def stocks(outcome):
    return [(point.year, point.stock_tco2e, point.baseline_tco2e) for point in outcome.pictures.stocks]


def test_stock_is_before_the_deduction_and_starts_at_the_baseline():
    first, second = yearly(stated(2000, error=10), stated(3000, error=10))
    assert stocks(first) == [(2019, 1000, 1000), (2020, 2000, 1000)]
    assert stocks(second) == [(2021, 3000, 1000)]


def test_a_deferred_inventory_is_no_stock_of_zero():
    first, second = yearly(report(method="deferred"), 1500, facts=project(area(activity="reforestation")))
    assert stocks(first) == []
    assert stocks(second) == [(2020, 1000, 1000), (2021, 1500, 1000)]


@pytest.mark.parametrize("contract", [0, 30, 95])
def test_schedule_is_what_an_unchanged_stock_then_earns(contract):
    outcomes = run(
        project(), *(period(year, stated(1130 if year == 2020 else 1375), contract) for year in range(2020, 2050))
    )
    earned = dict(zip(range(2022, 2050), series(outcomes[2:], "credits_gross"), strict=True))
    scheduled = {release.year: release.credits for release in outcomes[1].pictures.schedule}
    assert scheduled == {year: credits for year, credits in earned.items() if credits}
    assert len(scheduled) == (4 if contract == 95 else 28)
    assert ("extended" in outcomes[1].pictures.schedule_assumes) == bool(contract)


def test_nothing_is_scheduled_while_a_loss_is_held_or_after_termination():
    for last in (stated(2000, error=15), stated(900)):
        first, second = yearly(2000, last)
        assert first.pictures.schedule
        assert not second.pictures.schedule
