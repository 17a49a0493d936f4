import pytest

from tests.engine.arb_urban.support import CITY, GAIN, SMALL_LOSS, UTILITY
from tests.support.cases import steps_of

GROWTH = "Change in carbon stock in this period"
CARRIED, BROUGHT = "Part of a tonne, carried forward", "Part of a tonne from earlier periods"
HELD, HELD_BEFORE = "Tonnes now held for a negative net tree gain", "Tonnes held in earlier periods"


def test_waterfall_takes_each_deduction_from_the_growth(town):
    # Mean 20 and standard error 1 t C a site: an error of 8.2%, and so a deduction of 10%.
    emissions = {
        "fuel": [{"fuel": "motor-gasoline", "gallons": 1000}],
        "equipment": [{"type": "chain-saw", "hours": 1000, "hp": 2}],
        "default_emissions": True,
    }
    (outcome,) = town.run(CITY, town.sample(2010, {"a": (10, [19, 21])}, **emissions, **GAIN))
    assert steps_of(outcome) == pytest.approx(
        {
            GROWTH: 367,
            "Deduction for sampling error": -36.7,
            "Vehicle emissions in this period": -8.78,
            "Equipment emissions in this period": -0.429,
            "Emissions by the default factor in this period": -0.0417,
            CARRIED: -0.0493,
            "Credits for this period": 321,
        }
    )


def test_a_loss_and_its_regrowth_are_steps_of_their_own(town):
    _, loss, regrowth = town.run(UTILITY, town.census(2010, 110), town.census(2011, 106), town.census(2012, 120))
    fraction = {BROUGHT: 0.7}
    assert steps_of(loss) == pytest.approx(
        {GROWTH: -14.68, "Loss that later growth must make up": 14.68, CARRIED: -0.7, "Credits for this period": 0}
        | fraction
    )
    assert steps_of(regrowth) == pytest.approx(
        {GROWTH: 51.38, "Making up an earlier loss": -14.68, CARRIED: -0.4, "Credits for this period": 37} | fraction
    )


def test_held_tonnes_come_back_and_forfeited_ones_do_not(town):
    held, leaked, released = town.run(
        CITY,
        town.census(2010, 200, **SMALL_LOSS),
        town.census(2011, 210, **GAIN, leakage_confirmed=True),
        town.census(2012, 310, **GAIN),
    )
    assert steps_of(held) == pytest.approx({GROWTH: 367, HELD: -367, "Credits for this period": 0})
    assert steps_of(leaked) == pytest.approx(
        {GROWTH: 36.7, HELD_BEFORE: 367, "Forfeited: leakage": -36.7, HELD: -367, "Credits for this period": 0}
    )
    assert steps_of(released) == pytest.approx({GROWTH: 367, HELD_BEFORE: 367, "Credits for this period": 734})
    assert not held.pictures.schedule


@pytest.mark.parametrize(("year", "start"), [(2010, 2009), (2012, 2010)])
def test_stock_stands_against_the_starting_stock(town, year, start):
    outcomes = town.run(UTILITY, town.census(year, 110), town.census(2013, 120))
    points = [point for outcome in outcomes for point in outcome.pictures.stocks]
    assert [point.year for point in points] == [start, year, 2013]
    assert [point.stock_tco2e for point in points] == pytest.approx([367, 403.7, 440.4])
    assert [point.baseline_tco2e for point in points] == pytest.approx([367] * 3)
