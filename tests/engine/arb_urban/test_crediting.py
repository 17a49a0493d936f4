"""The projects start at 100 t C, and every 10 t C gained is 36.7 t CO2e."""

import pytest

from quantification.errors import InputError
from tests.engine.arb_urban.support import CITY, GAIN, SMALL_LOSS, UTILITY, check, figure, line, vintages, without
from tests.support.cases import codes


def growing(town, *yearly_inputs):
    return [town.census(2010 + age, 110 + 10 * age, **inputs) for age, inputs in enumerate(yearly_inputs)]


def test_a_measurement_is_split_evenly_from_commencement_with_ties_to_the_older(town):
    first, second = town.run(UTILITY, town.census(2012, 130), town.census(2014, 140))
    assert vintages(first) == {2010: 37, 2011: 37, 2012: 36}
    assert vintages(second) == {2013: 18, 2014: 18}


def test_with_no_date_the_project_commences_in_its_first_year(town):
    (outcome,) = town.run(without(UTILITY, "commencement_date"), town.census(2012, 130))
    assert vintages(outcome) == {2012: 110}


def test_the_rolling_average_has_at_most_five_years(town):
    gains = [{"planted": planted, "removed": 0} for planted in (600, 100, 200, 300, 400, 500)]
    assert figure(town.run(CITY, *growing(town, *gains)), "net_tree_gain") == [600, 350, 300, 300, 320, 300]


def test_a_negative_year_is_held_though_the_average_is_positive_and_keeps_its_vintage(town):
    outcomes = town.run(CITY, *growing(town, GAIN, SMALL_LOSS, {"planted": 7, "removed": 7}))
    assert [vintages(outcome) for outcome in outcomes] == [{2010: 36}, {}, {2011: 37, 2012: 37}]
    assert figure(outcomes, "held_tco2e") == pytest.approx([0, 36.7, 0])


def test_a_positive_year_is_held_until_the_average_is_back_at_zero(town):
    gains = [GAIN, {"planted": 0, "removed": 600}, {"planted": 199, "removed": 0}, {"planted": 1, "removed": 0}]
    assert figure(town.run(CITY, *growing(town, *gains)), "credits_gross") == [36, 0, 0, 110]


@pytest.mark.parametrize(("bad_years", "oldest"), [(5, 2011), (6, 2012)])
def test_a_year_can_be_held_for_five_years_and_no_longer(town, bad_years, oldest):
    *_, last = town.run(CITY, *growing(town, GAIN, *[SMALL_LOSS] * bad_years, GAIN))
    assert last.figures["credits_gross"] == 256 - 36
    assert sorted(vintages(last)) == list(range(oldest, oldest + 6))
    assert line(last, "forfeited_tco2e").value == pytest.approx(36.7 * (bad_years - 5))


def test_a_utility_is_exempt(town):
    (outcome,) = town.run(UTILITY, town.census(2010, 110, **SMALL_LOSS))
    assert outcome.figures["credits_gross"] == 36
    assert not codes(outcome, "blocker")


def test_each_year_of_one_measurement_has_its_own_outcome(town):
    earlier = [{"year": 2010, "new_sites": 1, **GAIN}, {"year": 2011, "leakage_confirmed": True, **GAIN}]
    (outcome,) = town.run(CITY, town.census(2012, 130, earlier_years=earlier, **SMALL_LOSS))
    assert vintages(outcome) == {2010: 36}
    assert (line(outcome, "held_tco2e").value, line(outcome, "forfeited_tco2e").value) == pytest.approx((36.7, 36.7))
    assert not codes(outcome, "blocker")


def test_skipping_a_year_does_not_hide_its_tree_gain(town):
    _, outcome = town.run(CITY, town.census(2010, 110, **GAIN), town.census(2012, 130, **GAIN))
    assert check(outcome, "tree-gain").message == "Not shown: the trees planted and removed in 2011."


def test_confirmed_leakage_loses_the_year_for_good_and_delays_held_ones(town):
    outcomes = town.run(CITY, *growing(town, GAIN, SMALL_LOSS, GAIN | {"leakage_confirmed": True}, GAIN))
    assert [vintages(outcome) for outcome in outcomes] == [{2010: 36}, {}, {}, {2011: 37, 2013: 37}]


def test_a_loss_in_a_year_of_leakage_still_counts(town):
    periods = town.census(2010, 120), town.census(2011, 110, leakage_confirmed=True), town.census(2012, 130)
    assert figure(town.run(UTILITY, *periods), "credits_gross") == [73, 0, 110 - 73]


def test_a_loss_is_retired_once_and_its_regrowth_earns_nothing(town):
    stocks = [130, 110, 110, 105, 130, 140]
    outcomes = town.run(UTILITY, *(town.census(2010 + age, stock) for age, stock in enumerate(stocks)))
    assert figure(outcomes, "credits_to_retire") == [0, 110 - 36, 0, 36 - 18, 0, 0]
    assert [vintages(outcome) for outcome in outcomes] == [{2010: 110}, {}, {}, {}, {}, {2015: 36}]


def test_no_more_is_retired_than_was_issued(town):
    outcomes = town.run(UTILITY, town.census(2010, 110), town.census(2011, 5))
    assert figure(outcomes, "credits_to_retire") == [0, 36]


def test_a_project_that_loses_every_tree_retires_every_credit(town):
    outcomes = town.run(UTILITY, town.census(2010, 110), town.census(2011, {"dbh_cm": "", "status": "vacant"}))
    assert figure(outcomes, "credits_to_retire") == [0, 36]


def test_emissions_alone_are_no_reversal_but_must_be_made_up(town):
    fuel = [{"fuel": "diesel-2", "gallons": 1000}]
    outcomes = town.run(UTILITY, town.census(2010, 110), town.census(2011, 110, fuel=fuel), town.census(2012, 120))
    assert figure(outcomes, "credits_to_retire") == [0, 0, 0]
    assert figure(outcomes, "credits_gross") == [36, 0, 63 - 36]


def test_a_loss_falls_on_the_newest_held_tonnes(town):
    periods = growing(town, GAIN, SMALL_LOSS, SMALL_LOSS)
    *_, last = town.run(CITY, *periods, town.census(2013, 120, **GAIN))
    assert vintages(last) == {2011: 37}


def test_a_loss_over_several_years_counts_before_any_held_tonnes_are_released(town):
    later = town.census(2013, 110, earlier_years=[{"year": 2012, **GAIN}], **GAIN)
    assert figure(town.run(CITY, *growing(town, GAIN, SMALL_LOSS), later), "credits_gross") == [36, 0, 0]


def test_a_loss_is_split_evenly_over_its_years(town):
    _, outcome = town.run(UTILITY, town.census(2010, 130), town.census(2012, 110))
    (years,) = (table for table in outcome.breakdowns if table.name == "years")
    assert [row[1:3] for row in years.rows] == [[pytest.approx(-36.7), 0]] * 2


def test_an_early_year_releases_only_the_held_tonnes_that_outlast_the_loss(town):
    later = town.census(2014, 120, earlier_years=[{"year": 2013, **GAIN}], **SMALL_LOSS)
    *_, lost, regrown = town.run(
        CITY, *growing(town, GAIN, SMALL_LOSS, SMALL_LOSS), later, town.census(2015, 130, **GAIN)
    )
    assert (vintages(lost), line(lost, "held_tco2e").value) == ({2011: 37}, 0)
    assert vintages(regrown) == {2015: 37}


def test_held_tonnes_expire_as_they_would_with_a_census_every_year(town):
    def forfeited(*later):
        held = [town.census(year, 120, **SMALL_LOSS) for year in range(2011, 2016)]
        return line(town.run(CITY, town.census(2010, 110, **GAIN), *held, *later)[-1], "forfeited_tco2e").value

    yearly = forfeited(town.census(2016, 115, **SMALL_LOSS), town.census(2017, 110, **GAIN))
    at_once = forfeited(town.census(2017, 110, earlier_years=[{"year": 2016, **SMALL_LOSS}], **GAIN))
    assert (yearly, at_once) == pytest.approx((18.35, 18.35))


def test_held_tonnes_that_were_lost_cannot_regrow_into_credits_in_a_bad_year(town):
    periods = [*growing(town, GAIN, SMALL_LOSS), town.census(2012, 110, **GAIN), town.census(2013, 120, **SMALL_LOSS)]
    outcomes = town.run(CITY, *periods, town.census(2014, 120, **GAIN))
    assert [vintages(outcome) for outcome in outcomes] == [{2010: 36}, {}, {}, {}, {2013: 37}]


def test_disallowed_credits_never_return_and_a_compensated_loss_is_not_owed_again(town):
    later = town.census(2011, 110, credits_disallowed=10, credits_compensated=20)
    outcomes = town.run(UTILITY, town.census(2010, 130), later, town.census(2012, 140))
    assert figure(outcomes, "credits_to_retire") == [0, 100 - 20 - 36, 0]
    assert figure(outcomes, "credits_gross") == [110, 0, 36]


def test_crediting_ends_after_25_vintages_but_losses_are_still_owed(town):
    _, ending, after = town.run(UTILITY, town.census(2033, 110), town.census(2035, 130), town.census(2040, 110))
    assert vintages(ending) == {2034: 37}
    assert check(ending, "crediting-period").message.startswith("2035 earns no credits")
    assert after.figures["credits_to_retire"] == 37


def test_a_renewal_adds_25_years_and_staff_see_its_source(town):
    renewed = town.census(2035, 130, renewal_source="Decision 12")
    outcomes = town.run(UTILITY, town.census(2033, 110), renewed, town.census(2058, 130), town.census(2060, 150))
    assert [vintages(outcome) for outcome in outcomes[1:]] == [{2034: 37, 2035: 37}, {}, {2059: 36}]
    assert "Decision 12" in [stated.source for stated in outcomes[1].stated]


@pytest.mark.parametrize(("year", "late"), [(2015, False), (2016, True)])
def test_more_than_six_years_between_verifications_is_a_finding(town, year, late):
    (outcome,) = town.run(UTILITY, town.census(year, 110))
    assert ("verification-interval" in codes(outcome, "finding")) == late


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"year": 2011}, "year"),
        ({"year": 2010}, "year"),
        ({"earlier_years": [{"year": 2011}]}, "earlier_years.0.year"),
        ({"earlier_years": [{"year": 2013}]}, "earlier_years.0.year"),
        ({"earlier_years": [{"year": 2012}, {"year": 2012}]}, "earlier_years.1.year"),
        ({"planted": 5}, "removed"),
        ({"renewal_source": "Too soon"}, "renewal_source"),
        ({"spending": {"parties": 1}}, "spending.parties"),
    ],
)
def test_bad_years_name_their_field(town, inputs, field):
    with pytest.raises(InputError) as raised:
        town.run(UTILITY, town.census(2011, 110), town.census(2013, 120) | inputs)
    assert [problem.field for problem in raised.value.problems] == [f"periods.1.{field}"]


def test_no_report_precedes_commencement(town):
    with pytest.raises(InputError, match=r"periods\.0\.year: The project commenced in 2010"):
        town.run(UTILITY, town.census(2009, 110))
