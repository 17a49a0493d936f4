"""Section 10.1. The made-up table X1 has 2, 20 and 40 t C an acre at ages 5, 25 and 35."""

import math

import pytest
from pytest import approx

from quantification.forestry.forest_allometry import FOREST_EQUATIONS, FOREST_SPECIES, ForestEquations
from quantification.reference.table import shipped
from tests.engine.cfc_planting.support import GTR, breakdown, refused, said, traced
from tests.engine.cfc_preservation.support import WOOD, by_plots, by_table, measured
from tests.support.cases import codes

STAND = {"acres": 10, "table": "X1", "age": 25}
HEADER = "plot,species,dbh_cm,status"
# Dry kg to t CO2e.
CO2E = 0.5 * 3.67 / 1000


def stock(outcome):
    return outcome.figures["accounting_stock_tco2e"]


@pytest.mark.parametrize(("age", "carbon"), [(5, 2), (25, 20), (28, 26), (200, 40)])
def test_a_table_is_interpolated_and_ends_at_its_last_row(folder, age, carbon):
    period = by_table(STAND | {"age": age}, canopy=0.85, canopy_source="LiDAR")
    (outcome,) = folder.run(WOOD, period, references=GTR)
    assert (stock(outcome), codes(outcome, "blocker")) == (approx(10 * carbon * 3.67 * 0.85 * 0.8), set())


@pytest.mark.parametrize(("change", "words"), [({"age": 4}, "starts at age 5"), ({"table": "X9"}, "loaded: X1, X2")])
def test_a_table_must_be_loaded_and_reach_the_age(folder, change, words):
    with refused("periods.0.stock.stands.0.table", words):
        folder.run(WOOD, by_table(STAND | change), references=GTR)


def test_cores_give_their_median_age(folder):
    cored = {"acres": 10, "table": "X1", "core_ages": [10] * 14 + [29, 31] + [300] * 14}
    (outcome,) = folder.run(WOOD, by_table(cored), references=GTR)
    assert (traced(outcome, "stand_age"), stock(outcome)) == ([30], approx(10 * 30 * 3.67 * 0.8))


@pytest.mark.parametrize(("cores", "enough"), [([29], False), ([30], True), ([20, 19], False), ([20, 20], True)])
def test_one_stand_needs_30_cores_and_several_20_each(folder, cores, enough):
    stands = [{"acres": 10 / len(cores), "table": "X1", "core_ages": [25] * count} for count in cores]
    (outcome,) = folder.run(WOOD, by_table(*stands), references=GTR)
    assert codes(outcome, "blocker") == (set() if enough else {"too-few-cores"})


def test_a_printed_value_needs_its_table_and_age(folder):
    (cited,) = folder.run(WOOD, by_table(STAND | {"tco2e_per_acre": 100}))
    assert (stock(cited), cited.stated[0].source) == (800, "GTR NE-343, table X1, age 25")
    (bare,) = folder.run(WOOD, by_table({"acres": 10, "tco2e_per_acre": 100}))
    assert codes(bare, "blocker") == {"stand-source"}


@pytest.mark.parametrize("acres", [9.9, 10.1])
def test_stands_cover_the_project_area(folder, acres):
    (outcome,) = folder.run(WOOD, by_table(STAND | {"acres": acres}), references=GTR)
    assert codes(outcome, "blocker") == {"stand-acres"}


@pytest.mark.parametrize(
    ("hits", "points", "blockers"),
    [
        (12, 15, {"canopy-precision"}),  # √(0.16 / 14) = 10.7%
        (16, 20, set()),  # √(0.16 / 19) = 9.2%
        (79, 100, {"minimum-canopy"}),
    ],
)
def test_canopy_points_need_an_error_under_ten_points(folder, hits, points, blockers):
    period = by_table(STAND, cover_from="point-counts", tree_points=hits, total_points=points)
    (outcome,) = folder.run(WOOD, period, references=GTR)
    assert (codes(outcome, "blocker"), stock(outcome)) == (blockers, approx(734 * hits / points * 0.8))


def test_later_canopy_loss_is_a_reversal_and_not_ineligibility(folder):
    later = by_table(STAND, day="2025-01-01", canopy=0.5, canopy_source="LiDAR")
    outcome = folder.run(WOOD, by_table(STAND), later, references=GTR)[-1]
    assert (codes(outcome, "blocker"), codes(outcome, "finding")) == (set(), {"reversal"})


@pytest.mark.parametrize(("mean", "error", "accounting"), [(100, 10, 90), (100, 150, 0)])
def test_an_inventory_counts_its_mean_less_one_error(folder, mean, error, accounting):
    assert stock(folder.run(WOOD, measured(mean, error, method="i-tree"))[0]) == accounting


def test_an_error_of_0_goes_to_the_verifier(folder):
    assert codes(folder.run(WOOD, measured(100, 0))[0], "finding") == {"no-sampling-error"}


def test_plots_give_the_mean_and_error_with_empty_plots_as_0(folder):
    rows = [
        (1, "Quercus alba", 30, "alive"),
        (1, "Pinus taeda", 30, "alive"),
        (2, "Acer rubrum", 30, "alive"),
        (2, "Acer rubrum", 50, "dead"),
        (3, "", "", "vacant"),
    ]
    (outcome,) = folder.run(WOOD, by_plots(folder.table(HEADER, rows)))
    # At 30 cm an oak weighs 526.6 kg, a pine 312.9 and a soft maple 460.3. A plot is a hundredth of the area.
    totals = [100 * CO2E * kg for kg in (526.6 + 312.9, 460.3, 0)]
    mean = sum(totals) / 3
    error = math.sqrt(sum((total - mean) ** 2 for total in totals) / 2 / 3)
    assert traced(outcome, "mean_tco2e") + traced(outcome, "standard_error_tco2e") == approx([mean, error], rel=2e-4)
    assert stock(outcome) == approx(mean - error, rel=2e-4)
    assert said(outcome, "dead-trees").startswith("1 ")


def test_no_equation_is_used_outside_its_range(folder):
    rows = [(1, "Liriodendron tulipifera", 120, ""), (2, "", 56, ""), (2, "Quercus alba", 2, "")]
    (outcome,) = folder.run(WOOD, by_plots(folder.table(HEADER, rows)))
    assert stock(outcome) == approx(100 * CO2E * math.exp(-2.48 + 2.4835 * math.log(56)))
    assert {"diameter-capped", "species-unknown"} <= codes(outcome, "note")


def test_plots_with_no_live_tree_hold_nothing(folder):
    rows = [(1, "", "", "vacant"), (2, "Quercus alba", 30, "dead")]
    assert stock(folder.run(WOOD, by_plots(folder.table(HEADER, rows)))[0]) == 0


@pytest.mark.parametrize(
    ("name", "group", "identified"),
    [
        ("Acer saccharum", "hard maple/oak/hickory/beech", True),
        ("Acer", "soft maple/birch", True),
        ("Quercus emoryi", "woodland juniper/oak/mesquite", True),
        ("Emory oak", "woodland juniper/oak/mesquite", True),
        ("Picea omorika", "spruce", True),
        ("Araucaria araucana", "pine", False),
        (None, "mixed hardwood", False),
    ],
)
def test_a_tree_takes_the_group_of_its_species_then_genus_then_wood(name, group, identified):
    forest = ForestEquations(shipped(FOREST_EQUATIONS), shipped(FOREST_SPECIES))
    row, found = forest.species_row(name)
    assert (forest.equation_of(row)["group"], found) == (group, identified)


def test_bad_plots_are_refused(folder):
    with refused("periods.0.stock.plots", "two plots"):
        folder.run(WOOD, by_plots(folder.table(HEADER, [(1, "Acer", 30, "")])))
    with refused("periods.0.stock.plot_acres", "more than the project's 10 acres"):
        folder.run(WOOD, by_plots(folder.table(HEADER, [(1, "Acer", 30, ""), (2, "Acer", 30, "")]), plot_acres=6))
    with refused("periods.0.stock.plots", "row 4"):
        rows = [(1, 1, "Acer", 30), (2, 1, "Acer", 30), (2, 1, "Acer", 30)]
        folder.run(WOOD, by_plots(folder.table("plot,tree_id,species,dbh_cm", rows)))


@pytest.mark.parametrize(
    ("period", "field"),
    [
        ({"date": "2020-01-15"}, "stock"),
        (measured(100, None), "stock.standard_error_tco2e"),
        (measured(-1), "stock.mean_tco2e"),
        (by_plots(None), "stock.plots"),
        (by_plots("absent.csv"), "stock.plots"),
        (by_table(), "stock.stands"),
        (by_table({"acres": 10}), "stock.stands.0.tco2e_per_acre"),
        (by_table({"acres": 10, "table": "X1"}), "stock.stands.0.age"),
        (by_table(STAND | {"core_ages": [30]}), "stock.stands.0.age"),
        (by_table(STAND, canopy=90), "stock.canopy"),
        (by_table(STAND, canopy_source="LiDAR"), "stock.canopy"),
        (by_table(STAND, canopy=1, mean_tco2e=5), "stock.mean_tco2e"),
    ],
)
def test_a_bad_stock_names_its_field(folder, period, field):
    with refused(f"periods.0.{field}"):
        folder.run(WOOD, period, references=GTR)


def test_cobenefits_keep_a_fifth_of_the_energy_effect_and_change_no_credits(folder):
    # A Midwest BDL of over 18 and up to 24 inches intercepts 9.81 m³ and saves 263.1 kWh.
    period = measured(1100)
    (without,) = folder.run(WOOD, period)
    period["stock"]["trees"] = [{"tree_type": "BDL", "dbh_in": 24, "count": 100}]
    (stated,) = folder.run(WOOD, period)
    (from_plots,) = folder.run(WOOD, by_plots(folder.table(HEADER, [(n, "Quercus alba", 50, "") for n in (1, 2)])))
    for outcome in (stated, from_plots):
        services = breakdown(outcome, "cobenefits")
        assert services["Rain intercepted"] == [approx(981), "m³", approx(981 * 7.1591)]
        assert services["Electricity saved on cooling"][0] == approx(26_310 * 0.2)
    assert stated.figures["credits_gross"] == without.figures["credits_gross"]
    assert codes(without, "note") == {"cobenefits-missing"}
