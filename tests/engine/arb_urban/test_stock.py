import pytest

from quantification.errors import InputError
from tests.engine.arb_urban.support import NO_FUEL, TONNE_A_CM, UTILITY, check, figure, line, without
from tests.support.cases import codes

FROM_INVENTORY = without(UTILITY, "initial_stock_tc", "initial_stock_source") | {"initial_stock_from": "inventory"}
VACANT = {"species": "", "dbh_cm": "", "status": "vacant"}


def red_maple_tc(dbh_cm):
    return 0.1970 * dbh_cm**2.1933 * 0.8 * 0.64 / 1000


def test_dead_trees_count_and_stumps_and_vacant_sites_do_not(town):
    trees = [{"dbh_cm": 60, "status": "alive"}, {"dbh_cm": 50, "status": "dead"}, {"dbh_cm": 70, "status": "stump"}]
    (outcome,) = town.run(UTILITY, town.census(2010, *trees, VACANT))
    assert outcome.figures["carbon_stock_tc"] == pytest.approx(110)
    assert outcome.figures["sequestration_tco2e"] == pytest.approx(36.7)


def test_stems_combine_as_in_the_protocols_example(town):
    stems = {f"DBH {number} (cm)": dbh for number, dbh in enumerate([12.2, 13.2, 3.8, 22.1], 1)}
    (outcome,) = town.run(UTILITY, town.census(2010, stems))
    assert outcome.figures["carbon_stock_tc"] == pytest.approx(28.74, abs=0.005)


def test_the_result_shows_the_trees_in_doubt(town):
    trees = [{"species": "Acer rubrum", "dbh_cm": dbh} for dbh in (35, 36, 50)]
    trees += [{"species": "", "dbh_cm": 20}, {"species": "Phoenix canariensis", "dbh_cm": 60}]
    (outcome,) = town.run(UTILITY, town.census(2010, *trees), equations=None)
    shown = {name: line(outcome, f"{name}_tc") for name in ("outside_range", "unknown_species", "palms_without_height")}
    assert [(found.inputs["trees"], found.value) for found in shown.values()] == [
        (2, pytest.approx(red_maple_tc(36) + red_maple_tc(50))),
        (1, pytest.approx(0.05654 * 20**2.580671 * 0.48 * 0.64 / 1000)),
        (1, 0),
    ]
    assert {"outside-range", "unknown-species", "palms-without-height"} <= codes(outcome, "note")


def test_a_provisional_equation_is_marked_only_where_used(town):
    (outcome,) = town.run(UTILITY, town.census(2010, 120), equations=TONNE_A_CM.replace(",no\n", ",yes\n"))
    assert [row.key for row in outcome.provisional] == ["General Broadleaf / dbh"]


def test_a_starting_inventory_is_the_base_of_every_period(town):
    outcomes = town.run(
        FROM_INVENTORY, town.census(2010, 15, 25, initial_trees=town.table([10, 20])), town.census(2011, 20, 30)
    )
    assert figure(outcomes, "initial_stock_tc") == pytest.approx([30, 30])
    assert figure(outcomes, "stored_tco2e") == pytest.approx([36.7, 73.4])
    assert "starting-stock" not in codes(outcomes[0], "finding")


@pytest.mark.parametrize("species", ["", "Phoenix canariensis"])
def test_a_gap_in_the_starting_inventory_takes_the_higher_equation(town, species):
    start = town.table([{"species": species, "dbh_cm": 40}, 40])
    (outcome,) = town.run(FROM_INVENTORY, town.census(2010, 40, 40, initial_trees=start), equations=None)
    assert outcome.figures["initial_stock_tc"] == pytest.approx(2 * 0.280285 * 40**2.310647 * 0.56 * 0.64 / 1000)
    assert line(outcome, "initial_in_doubt_tc").inputs["trees"] == 1


@pytest.mark.parametrize("start", [[10], [10, 9999]])
def test_a_tree_missing_from_the_starting_inventory_is_a_finding(town, start):
    (outcome,) = town.run(FROM_INVENTORY, town.census(2010, 15, 25, initial_trees=town.table(start)))
    assert "starting-stock" in codes(outcome, "finding")


def test_a_starting_stock_of_zero_is_a_finding(town):
    (outcome,) = town.run(UTILITY | {"initial_stock_tc": 0}, town.census(2010, 15))
    assert check(outcome, "starting-stock").level == "finding"


def test_the_starting_inventory_belongs_to_the_first_report_of_a_project_that_chose_it(town):
    start = town.table([10])
    with_start = [town.census(year, 15, initial_trees=start) for year in (2010, 2011)]
    for project, periods in [
        (FROM_INVENTORY, [town.census(2010, 15)]),
        (FROM_INVENTORY, with_start),
        (UTILITY, with_start[:1]),
    ]:
        with pytest.raises(InputError, match=rf"periods\.{len(periods) - 1}\.initial_trees"):
            town.run(project, *periods)


def test_adding_a_height_switches_the_equation_and_is_a_finding(town):
    linden = {"species": "Tilia cordata", "dbh_cm": 20}
    years = [linden, linden | {"dbh_cm": 21}, linden | {"dbh_cm": 22, "height_m": 9}]
    periods = [town.census(2010 + age, tree, 30) for age, tree in enumerate(years)]
    outcomes = town.run(UTILITY, *periods, equations=None)
    assert ["equation-switched" in codes(outcome, "finding") for outcome in outcomes] == [False, False, True]


def test_strata_are_weighted_by_their_sites_and_empty_sites_count_as_zero(town):
    strata = {"old": (10, [30, 30, 30, VACANT]), "young": (100, [9, 10, 11])}
    (outcome,) = town.run(UTILITY, town.sample(2010, strata))
    # Means 22.5 and 10; standard errors 15 / √4 and 1 / √3.
    assert outcome.figures["carbon_stock_tc"] == pytest.approx(1225)
    assert outcome.figures["sampling_error_pct"] == pytest.approx(164.5 * (75**2 + 100**2 / 3) ** 0.5 / 1225)
    assert outcome.figures["sequestration_tco2e"] == pytest.approx(1125 * 0.8 * 3.67)


@pytest.mark.parametrize(
    ("error_pct", "deduction_pct"),
    [(0, 0), (5.04, 0), (5.06, 10), (10.04, 10), (10.06, 20), (15.04, 20), (15.06, 30), (20.04, 30), (20.06, 100)],
)
def test_table_6_1_after_rounding_to_one_decimal(town, error_pct, deduction_pct):
    # Two values of 100 ± d have a standard error of d.
    spread = round(error_pct / 1.645, 4)
    (outcome,) = town.run(UTILITY, town.sample(2010, {"all": (2, [100 - spread, 100 + spread])}))
    assert outcome.figures["deduction_pct"] == deduction_pct
    assert outcome.figures["sequestration_tco2e"] == pytest.approx(3.67 * (100 - deduction_pct))
    assert ("sampling-error" in codes(outcome, "blocker")) == (deduction_pct == 100)


def test_a_deduction_is_never_won_back_and_spares_losses(town):
    outcomes = town.run(
        UTILITY,
        town.sample(2010, {"all": (2, [95, 105])}),
        town.census(2011, 100, 100),
        town.sample(2012, {"all": (2, [85, 95])}),
    )
    assert figure(outcomes, "sequestration_tco2e") == pytest.approx([330.3, 0, -73.4], abs=1e-9)
    assert figure(outcomes, "credits_gross") == [330, 0, 0]
    assert outcomes[2].figures["credits_to_retire"] == 330 - 293


@pytest.mark.parametrize(
    ("second", "flagged"),
    [({"planted_on": "2014-11-20"}, False), ({"planted_on": "2015-11-20"}, True), ({"species": "Acer"}, True)],
)
def test_a_stratum_holds_one_species_and_five_years(town, second, flagged):
    first = {"dbh_cm": 20, "planted_on": "2010-03-20"}
    (outcome,) = town.run(UTILITY, town.sample(2015, {"all": (9, [first, first | second])}))
    assert ("strata" in codes(outcome, "finding")) == flagged


@pytest.mark.parametrize(
    ("strata", "message"),
    [
        ({}, r'strata: .*"a"'),
        ({"a": 9, "b": 9}, r"strata\.b: .*at least 2"),
        ({"a": 2}, r"strata\.a: .*more than its 2 sites"),
        ({"a": -1}, r"strata\.a"),
    ],
)
def test_strata_must_match_the_sample(town, strata, message):
    with pytest.raises(InputError, match=message):
        town.run(UTILITY, town.sample(2010, {"a": (9, [10, 11, 12])}) | {"strata": strata})


def test_a_bad_row_refuses_a_sample(town):
    with pytest.raises(InputError, match="row 4"):
        town.run(UTILITY, town.sample(2010, {"a": (9, [10, 11, 9999])}))


@pytest.mark.parametrize(
    ("inputs", "named"),
    [
        ({}, r"periods\.0\.trees"),
        ({"method": "sample"}, r"periods\.0\.sample"),
        ({"trees": "absent.csv"}, r"absent\.csv"),
        ({"trees": "a.csv", "sample": "b.csv"}, r"periods\.0\.trees"),
        ({"method": "census", "strata": {"a": 9}}, r"periods\.0\.strata"),
    ],
)
def test_a_period_has_exactly_one_measurement(town, inputs, named):
    with pytest.raises(InputError, match=named):
        town.run(UTILITY, {"year": 2010, **NO_FUEL, **inputs})
