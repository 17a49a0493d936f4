import pytest

from quantification.errors import InputError
from tests.engine.arb_urban.support import CITY, GAIN, SMALL_LOSS, UTILITY, check, figure, line, without
from tests.support.cases import codes

M_PER_DEGREE_AT_38N = 110_996
DEAD = {"dbh_cm": 50, "status": "dead"}
ALIVE = {"dbh_cm": 50, "status": "alive"}


def with_ids(*ids):
    return [{"tree_id": tree_id, "dbh_cm": 50} for tree_id in ids]


def along_a_street(*metres):
    return [{"dbh_cm": 50, "latitude": 38 + position / M_PER_DEGREE_AT_38N} for position in metres]


@pytest.mark.parametrize(
    ("project", "blockers"),
    [
        (CITY, set()),
        (CITY | {"commencement_date": "2006-12-31"}, {"tree-gain"}),
        (CITY | {"commencement_date": "2006-12-30"}, {"tree-gain", "commencement"}),
        (CITY | {"required_by_law": True}, {"required-by-law"}),
        (CITY | {"natural_forest": True}, {"natural-forest"}),
        (CITY | {"expected_sites_per_year": 20}, {"expected-tree-gain"}),
        (CITY | {"planned_sites": 1}, {"planned-sites"}),
        (without(CITY, "initial_stock_source"), {"starting-stock"}),
        (
            {"entity": "campus", "initial_stock_tc": 100, "initial_stock_source": "Survey"},
            {"commencement", "planned-sites", "required-by-law", "natural-forest", "expected-tree-gain"},
        ),
    ],
)
def test_eligibility_blocks_a_submission_but_not_the_figures(town, project, blockers):
    (outcome,) = town.run(project, town.census(2010, 55, 55, **GAIN))
    assert codes(outcome, "blocker") == blockers
    assert all(found.clause and found.remedy for found in outcome.checks if found.level == "blocker")
    assert outcome.figures["credits_gross"] == 36


@pytest.mark.parametrize(
    ("project", "field"),
    [
        (without(UTILITY, "initial_stock_tc"), "initial_stock_tc"),
        (UTILITY | {"initial_stock_tc": -1}, "initial_stock_tc"),
        (UTILITY | {"initial_stock_from": "inventory"}, "initial_stock_tc"),
        (UTILITY | {"baseline_planted": 5}, "baseline_planted"),
        (UTILITY | {"entity": "charity"}, "entity"),
        (UTILITY | {"commencement_date": "9999-01-01"}, "commencement_date"),
    ],
)
def test_bad_project_facts_name_their_field(town, project, field):
    with pytest.raises(InputError) as raised:
        town.run(project, town.census(2010, 110))
    assert [problem.field for problem in raised.value.problems] == [f"project.{field}"]


@pytest.mark.parametrize(("sites", "blocked"), [(5, False), (6, True)])
def test_new_sites_cannot_pass_the_rolling_gain(town, sites, blocked):
    # The gains are 2 and 5, so the average allows 3 more.
    first, second = town.run(
        CITY, town.census(2010, 50, 50, planted=2, removed=0), town.census(2011, *[50] * sites, planted=5, removed=0)
    )
    assert not codes(first, "blocker")
    assert line(second, "new_sites").value == sites - 2
    assert ("new-sites" in codes(second, "blocker")) == blocked


@pytest.mark.parametrize(
    ("ids", "inputs", "blocked"), [("ac", {}, False), ("abc", {}, True), ("ac", {"new_sites": 1}, True)]
)
def test_a_negative_year_allows_a_moved_site_but_no_new_one(town, ids, inputs, blocked):
    _, outcome = town.run(
        CITY, town.census(2010, *with_ids(*"ab"), **GAIN), town.census(2011, *with_ids(*ids), **SMALL_LOSS, **inputs)
    )
    assert ("new-sites" in codes(outcome, "blocker")) == blocked


@pytest.mark.parametrize(
    ("first_year", "message"),
    [(GAIN, "Not shown: the year in which 2"), (SMALL_LOSS | {"new_sites": 2}, "2 new sites in 2010")],
)
def test_a_long_report_must_place_its_new_sites_in_years_that_allow_them(town, first_year, message):
    (outcome,) = town.run(CITY, town.census(2011, 50, 50, earlier_years=[{"year": 2010, **first_year}], **GAIN))
    assert message in check(outcome, "new-sites").message


@pytest.mark.parametrize(
    ("metres", "mean", "level"),
    [((0, 5, 10), 5, None), ((0, 4, 10), 14 / 3, "blocker"), ((0, 2, 4, 1004), 251.5, "finding")],
)
def test_spacing_averages_five_metres(town, metres, mean, level):
    (outcome,) = town.run(UTILITY, town.census(2010, *along_a_street(*metres)))
    assert line(outcome, "mean_spacing_m").value == pytest.approx(mean, abs=0.02)
    assert next((found.level for found in outcome.checks if found.code == "spacing"), None) == level


def test_missing_and_repeated_points_are_for_the_verifier(town):
    nowhere = {"dbh_cm": 50, "latitude": "", "longitude": ""}
    (outcome,) = town.run(UTILITY, town.census(2010, *along_a_street(0, 0, 20, 26), nowhere))
    assert line(outcome, "mean_spacing_m").value == pytest.approx(6, abs=0.02)
    assert "3 of 5 trees" in check(outcome, "spacing-unknown").message
    assert not codes(outcome, "blocker")


@pytest.mark.parametrize(
    ("dates", "findings"),
    [
        ({"planted_on": "2010-03-01", "measured_on": "2010-12-31"}, set()),
        ({"planted_on": "2010-02-28"}, {"planting-dates"}),
        ({"planted_on": "2011-01-15"}, {"planting-dates"}),
        ({"measured_on": "2011-01-15"}, {"measurement-dates"}),
    ],
)
def test_dates_outside_the_project_or_the_year(town, dates, findings):
    (outcome,) = town.run(UTILITY, town.census(2010, {"dbh_cm": 50, **dates}))
    assert codes(outcome, "finding") & {"planting-dates", "measurement-dates"} == findings


@pytest.mark.parametrize(
    ("censuses", "overdue"),
    [
        (["abc", "ab", "ab", "ab"], [0, 0, 1, 1]),
        (["abc", "ab", "abc"], [0, 0, 0]),
        (["abc", "ab", "abd"], [0, 0, 0]),
        # c is replanted in the year in which b is lost.
        (["abc", "ab", "ac"], [0, 0, 0]),
    ],
)
def test_a_site_empty_in_two_reports_running_is_overdue(town, censuses, overdue):
    outcomes = town.run(UTILITY, *(town.census(2010 + age, *with_ids(*ids)) for age, ids in enumerate(censuses)))
    assert figure(outcomes, "sites_unreplaced") == overdue
    assert ["unreplaced-trees" in codes(outcome, "finding") for outcome in outcomes] == list(map(bool, overdue))
    assert "empty-sites" in codes(outcomes[1], "note")


@pytest.mark.parametrize(("second", "overdue"), [([DEAD, ALIVE], 1), ([ALIVE, DEAD], 0)])
def test_a_dead_tree_left_standing_is_overdue(town, second, overdue):
    outcomes = town.run(UTILITY, town.census(2010, DEAD, ALIVE), town.census(2011, *second))
    assert figure(outcomes, "sites_unreplaced") == [0, overdue]


def test_without_ids_the_counts_are_compared(town):
    periods = [town.census(2010 + age, *with_ids(*[""] * trees)) for age, trees in enumerate([5, 2, 3])]
    assert figure(town.run(UTILITY, *periods), "sites_unreplaced") == [0, 0, 2]


def test_a_samples_empty_sites_are_scaled_to_the_stratum(town):
    strata = {"all": (100, [ALIVE, ALIVE, ALIVE, {"species": "", "dbh_cm": "", "status": "vacant"}])}
    outcomes = town.run(UTILITY, town.sample(2010, strata), town.sample(2011, strata))
    assert figure(outcomes, "sites_unreplaced") == [0, 25]
    assert figure(outcomes, "sites_planted_pct") == [7.5, 7.5]


@pytest.mark.parametrize(
    ("stated", "flagged"), [({}, True), ({"sites_unreplaced": 0}, False), ({"sites_unreplaced": 1}, True)]
)
def test_after_a_long_gap_the_operator_says_how_long_sites_stood_empty(town, stated, flagged):
    _, outcome = town.run(UTILITY, town.census(2010, 50, 50), town.census(2014, 50, **stated))
    assert ("unreplaced-trees" in codes(outcome, "finding")) == flagged


@pytest.mark.parametrize(
    ("spent", "flagged"),
    [
        ([900], [False]),
        ([899], [True]),
        ([950, 890], [False, True]),
        ([2000, 1700], [False, True]),
        ([2000, 1850, 1700], [False, False, False]),
    ],
)
def test_spending_is_held_against_the_initial_plan_and_the_year_before(town, spent, flagged):
    project = UTILITY | {"initial_spending": {"removal": 1000, "planting": 50}}
    budgets = [{"removal": amount, "planting": 5000} for amount in spent]
    outcomes = town.run(project, *(town.census(2010 + age, 110, spending=each) for age, each in enumerate(budgets)))
    assert ["leakage" in codes(outcome, "finding") for outcome in outcomes] == flagged
    assert outcomes[0].figures["credits_gross"] == 36


def test_leaving_spending_out_is_a_finding_too(town):
    both, one = {"removal": 1000, "planting": 50}, {"removal": 1000}
    outcomes = town.run(UTILITY, *(town.census(2010 + age, 110, spending=s) for age, s in enumerate([both, {}, one])))
    assert ["spending-untested" in codes(outcome, "finding") for outcome in outcomes] == [True, True, False]
    assert (
        "Tree planting: spending outside the project in 2012 is 100.0% below" in check(outcomes[2], "leakage").message
    )
