"""The nested-plot inventory. On 10 ha, a large tree on every plot stands for 250 and a small one for 1,000."""

import pytest
from pytest import approx

from quantification.protocols.car_mexico.names import species_key
from quantification.protocols.car_mexico.tables import EQUATIONS, PLOTS
from quantification.reference.table import shipped
from tests.engine.car_mexico.support import (
    LINEAR,
    SOURCE,
    TONNES_PER_CM,
    area,
    lines,
    period,
    plot_rows,
    project,
    refusal,
    report,
    run,
    series,
    tree,
    write,
)
from tests.support.cases import codes

LARGE_CM, SMALL_CM = 250 * TONNES_PER_CM, 1000 * TONNES_PER_CM
LARGE_KG = 250 / 1000 * 0.5 * 3.67


def forest(baseline=0, equations=LINEAR, **facts):
    return project(area(baseline=baseline, **facts), equations=equations)


@pytest.fixture
def measure(tmp_path):
    """Runs one period for each list of rows, or for each report given as a dict, from 2020 on."""

    def measure(*years, facts=None, using=run, extra=None, **options):
        periods = []
        for year, given in enumerate(years, 2020):
            fields = dict(given) if isinstance(given, dict) else {"plots": given}
            if "plots" in fields:
                fields["plots"] = write(tmp_path / f"{year}.csv", fields["plots"])
            periods.append(period(year, report(**fields), **(extra or {}).get(year, {})))
        return using(facts or forest(), *periods, folder=tmp_path, **options)

    return measure


def same(*trees, plots=30, day="2020-12-31"):
    return plot_rows([trees] * plots, day)


GROWN = {"method": "grown"}


@pytest.mark.parametrize(
    ("one", "tonnes"),
    [
        (tree(30), 30 * LARGE_CM),
        (tree(29.9), 29.9 * SMALL_CM),
        (tree(5), 5 * SMALL_CM),
        (tree(4.9), 0),
        (tree(40, height_m=2.9), 0),
        (tree(40, height_m=3), 40 * LARGE_CM),
        (tree(10, height_m=2), 10 * SMALL_CM),
        (tree(vigor=3), 40 * LARGE_CM),
        (tree(vigor=4), 30 * LARGE_CM),
        (tree(vigor=5), 20 * LARGE_CM),
        (tree(defect_top_pct=100, defect_mid_pct=50, defect_bottom_pct=25), 24 * LARGE_CM),
        (tree(vigor=5, defect_bottom_pct=50), 14 * LARGE_CM),
    ],
)
def test_one_tree_on_every_plot(measure, one, tonnes):
    (outcome,) = measure(same(one))
    assert outcome.figures["stock_tco2e"] == approx(tonnes)
    assert not codes(outcome, "blocker") | codes(outcome, "finding")


def test_an_empty_plot_counts_as_zero(measure):
    (outcome,) = measure(plot_rows([[tree()]] * 29 + [[]]))
    assert outcome.figures["stock_tco2e"] == approx(40 * LARGE_CM * 29 / 30)
    # One 0 among n equal values has a standard error of 1 / (n − 1) of the mean.
    assert outcome.figures["sampling_error_pct"] == approx(164.5 / 29)


def test_the_blank_spreadsheets_own_labels_are_read(tmp_path):
    labels = {column.name: column.label for column in PLOTS.columns}
    one = tree(defect_top_pct=100, defect_mid_pct=50, defect_bottom_pct=25, increment_mm=25)
    rows = [{labels[name]: value for name, value in row.items()} for row in same(one, day="2016-12-31")]
    table = {"file": write(tmp_path / "p.csv", rows, list(labels.values())), "dbh_unit": "cm", "height_unit": "m"}
    (outcome,) = run(forest(), period(2020, report(plots=table)), folder=tmp_path)
    assert outcome.figures["stock_tco2e"] == approx(44 * 0.6 * LARGE_CM)


def test_spanish_headers_give_the_same_stock(tmp_path):
    text = "Sitio;Fecha;No. de árbol;Especie;Diámetro normal (cm);Altura total (m);Vigor;Defecto superior (%);"
    text += "Defecto medio (%);Defecto inferior (%);Incremento radial (mm);Latitud;Longitud\n"
    text += "".join(f"{n};31/12/2020;1;PINUS PATULA;40,5;20,1;4;100;0;50;;19,5;-98,5\n" for n in range(1, 31))
    (tmp_path / "sitios.csv").write_text(text, encoding="cp1252")
    (outcome,) = run(forest(), period(2020, report(plots="sitios.csv")), folder=tmp_path)
    assert outcome.figures["stock_tco2e"] == approx(40.5 * 0.6 * 0.75 * LARGE_CM)
    assert outcome.checks == []


@pytest.mark.parametrize(
    ("one", "facts", "kg", "row"),
    [
        (tree(), {}, 0.0357 * 40**2.6916, "Pinus patula"),
        (tree(species="Pinus teocote"), {}, 0.058 * 40**1.838 * 20**0.919, "Pinus"),
        (tree(species="Rhizophora mangle", height_m=None), {}, 0.7726806 * 40**1.731, "Rhizophora mangle"),
        (tree(species="Bursera simaruba"), {"forest_type": "tropical-dry"}, 0.1358777 * 40**2.32, "tropical-dry"),
        (
            tree(species="Bursera simaruba", wood_density=0.4),
            {"forest_type": "tropical"},
            0.0673 * (0.4 * 40**2 * 20) ** 0.976,
            "tropical",
        ),
    ],
)
def test_the_table_gives_the_species_then_the_genus_then_the_forest_type(measure, one, facts, kg, row):
    (outcome,) = measure(same(one), facts=forest(equations=[], **facts))
    assert outcome.figures["stock_tco2e"] == approx(kg * LARGE_KG)
    assert [figure.key for figure in outcome.provisional] == [row]
    assert not codes(outcome, "finding")


def test_a_loaded_table_uses_every_coefficient(measure):
    table = "taxon,constant,a,b,c,d,e,f,dbh_min_cm,dbh_max_cm,source,status,provisional\n"
    table += "PINUS sp.,5,0.5,2,,,0.2,-0.03,5,35,x,x,no\n"
    (outcome,) = measure(same(tree()), facts=forest(equations=[]), references={"mexico-equations": table})
    # ln 40 = 3.688879, and exp(0.2 × 13.607832 − 0.03 × 50.197651) = exp(1.215637) = 3.372441.
    assert outcome.figures["stock_tco2e"] == approx((5 + 800 * 3.372441) * LARGE_KG)
    assert codes(outcome, "note") == {"outside-equation-range", "no-defects"}


def test_every_shipped_equation_has_its_own_name():
    rows = shipped(EQUATIONS).rows
    assert len({species_key(row["taxon"]) for row in rows}) == len(rows)
    assert all(row["provisional"] for row in rows)


@pytest.mark.parametrize(
    ("in_equation", "in_file"),
    [("pinus  PATULA", "Pinus patula Schiede"), ("Acer rubrum", "red maple"), ("Palo Dulcé", "palo dulce")],
)
def test_an_equation_meets_its_species_however_each_is_written(measure, in_equation, in_file):
    equations = [{"species": in_equation, "a": 20, "b": 1, "source": SOURCE}, *LINEAR]
    (outcome,) = measure(same(tree(species=in_file)), facts=forest(equations=equations))
    assert outcome.figures["stock_tco2e"] == approx(80 * LARGE_CM)


def test_an_equation_added_with_a_report_stays_and_a_change_of_equation_is_a_finding(measure):
    added = {2021: {"new_equations": [{"species": "Pinus patula", "a": 20, "b": 1, "source": SOURCE}]}}
    outcomes = measure(same(tree()), GROWN, GROWN, extra=added)
    assert series(outcomes, "stock_tco2e") == approx([40 * LARGE_CM, 80 * LARGE_CM, 80 * LARGE_CM])
    assert [codes(outcome, "finding") for outcome in outcomes] == [set(), {"equation-changed"}, set()]


@pytest.mark.parametrize(
    ("bad", "column"),
    [
        (tree(species="Taxodium mucronatum"), "Species"),
        (tree(species="Quercus rugosa", height_m=None), "Height"),
        (tree(vigor=None), "Vigor"),
        (tree(vigor=6), "igor"),
        (tree(None), "Diameter"),
        (tree(tree=1), "Tree number"),
        (tree(measured_on="2020-12-30"), "Date measured"),
    ],
)
def test_a_bad_tree_is_refused_with_its_row(measure, bad, column):
    facts = forest(equations=[], forest_type="temperate")
    problem = measure(plot_rows([[tree(), bad], [tree()]]), facts=facts, using=refusal)
    assert (problem.field, problem.file) == ("periods.0.areas.a.plots", "2020.csv")
    assert problem.row == (2 if column == "Date measured" else 3) and column in problem.column


def test_missing_heights_and_coordinates_go_to_the_verifier(measure):
    (outcome,) = measure(same(tree(height_m=None, latitude=None, longitude=None)))
    assert codes(outcome, "finding") == {"heights-missing", "plot-coordinates"}


@pytest.mark.parametrize(
    ("given", "code"),
    [
        (same(tree(), plots=29), "plot-count"),
        (same(tree(), day="2008-12-30"), "plot-age"),
        (same(tree(), day=None), "plot-age"),
        (same(tree(), day="2023-01-01"), "plot-dates"),
        ({"plots": same(tree(), day=None), "measured_on": "2008-12-31"}, None),
    ],
)
def test_plots_must_be_30_and_at_most_12_years_old(measure, given, code):
    assert codes(measure(given)[0], "blocker") == {code} - {None}


def excluding(*plots, **fields):
    return {"excluded_plots": [{"plot": str(plot)} for plot in plots], **fields}


def test_up_to_5_percent_of_plots_stay_out_of_the_mean_and_the_error(measure):
    rows = plot_rows([[tree(90)]] * 2 + [[tree()]] * 38)
    (outcome,) = measure(excluding(1, 2, plots=rows))
    assert (outcome.figures["stock_tco2e"], outcome.figures["sampling_error_pct"]) == approx((40 * LARGE_CM, 0))
    assert not codes(outcome, "blocker")
    assert codes(measure(excluding(1, 2, 3, plots=rows))[0], "blocker") == {"plots-excluded"}
    assert measure(excluding(41, plots=rows), using=refusal).field == "periods.0.areas.a.excluded_plots.0.plot"


def test_an_excluded_plot_must_be_remeasured_by_the_next_period(measure):
    def blockers(third):
        return codes(measure(same(tree()), excluding(1, **GROWN), third)[-1], "blocker")

    assert blockers(GROWN) == blockers(excluding(1, **GROWN)) == {"excluded-plots-due"}
    assert blockers(plot_rows([[tree(35, measured_on="2022-05-01")]] + [[tree()]] * 29)) == set()


def test_a_plot_cannot_leave_the_sample(measure):
    assert codes(measure(same(tree(), plots=31), same(tree()))[1], "blocker") == {"plots-removed"}


def test_a_plot_cannot_leave_by_way_of_an_exclusion(measure):
    outcomes = measure(same(tree(), plots=31), excluding(31, plots=same(tree())), GROWN)
    assert [codes(outcome, "blocker") for outcome in outcomes] == [set(), set(), {"plots-removed"}]


@pytest.mark.parametrize("second", [same(tree(41)), same(tree(), day="2021-12-31")])
def test_new_diameters_and_a_new_date_go_together(measure, second):
    assert codes(measure(same(tree()), second)[1], "finding") == {"plot-data-changed"}


# 31 December 2016 is four years of 365.25 days before the first period's end.
FOUR_YEARS_AGO = "2016-12-31"


def test_cores_grow_each_class_by_its_own_mean_and_dead_trees_not_at_all(measure):
    # Vigor 1 and 2 average 15 mm, or 0.6 cm a year; vigor 3 has 5 mm, or 0.2 cm.
    trees = [
        tree(increment_mm=10),
        tree(vigor=2, increment_mm=20),
        tree(vigor=3, increment_mm=5),
        tree(),
        tree(vigor=4),
    ]
    (outcome,) = measure(same(*trees, day=FOUR_YEARS_AGO))
    assert outcome.figures["stock_tco2e"] == approx((3 * 42.4 + 40.8 + 30) * LARGE_CM)


def test_height_keeps_its_ratio_and_a_tree_stays_on_its_subplot(measure):
    equations = [{"species": "Pinus", "a": 1, "b": 1, "c": 1, "source": SOURCE}]
    (outcome,) = measure(
        same(tree(28, height_m=14, increment_mm=25), day=FOUR_YEARS_AGO), facts=forest(equations=equations)
    )
    assert outcome.figures["stock_tco2e"] == approx(32 * 16 * 4 * LARGE_KG)


def test_uncored_hardwoods_take_the_conifers_growth_scaled_plot_by_plot(measure):
    mixed, pure = [tree(40, increment_mm=25), tree(60, "Quercus rugosa")], [tree(100, "Quercus rugosa")]
    (outcome,) = measure(plot_rows([mixed, pure] * 15, FOUR_YEARS_AGO))
    assert outcome.figures["stock_tco2e"] == approx((44 + 66 + 100) / 2 * LARGE_CM)
    assert "no-increments" in codes(outcome, "note")


def test_the_baseline_is_back_cast_once_and_the_inventory_grows_on_without_a_new_file(measure):
    outcomes = measure(same(tree(increment_mm=25), day="2021-06-30"), GROWN, facts=forest(baseline=None))
    assert series(outcomes, "baseline_tco2e") == approx([(40 - 546 / 365.25) * LARGE_CM] * 2)
    assert series(outcomes, "stock_tco2e") == approx([(40 - 181 / 365.25) * LARGE_CM, (40 + 184 / 365.25) * LARGE_CM])
    assert not codes(outcomes[0], "blocker")


def test_trees_measured_after_the_period_need_increments(measure):
    assert codes(measure(same(tree(), day="2021-06-30"))[0], "finding") == {"no-increments"}


def test_a_baseline_inventory_is_within_two_years_of_the_start_unless_it_was_deferred(measure):
    late = same(tree(5, increment_mm=100), day="2022-01-02")
    assert "baseline-dates" in codes(measure(late, facts=forest(baseline=None))[0], "blocker")
    planted = forest(baseline=None, activity="reforestation")
    outcome = measure({"method": "deferred"}, late, facts=planted)[1]
    assert "baseline-dates" not in codes(outcome, "blocker")
    assert outcome.figures["baseline_tco2e"] == 0


def remeasured(plots):
    """Four years on, some plots' trees are 2 cm thicker and 4 m taller. The cores say 1 cm a year."""
    old = tree(40, increment_mm=25, measured_on=FOUR_YEARS_AGO)
    new = tree(42, height_m=24, measured_on="2020-12-31")
    return plot_rows([[new]] * plots + [[old]] * (30 - plots))


def test_remeasurement_replaces_cores_once_half_the_plots_have_it(measure):
    facts = forest(equations=[{"species": "Pinus", "a": 1, "b": 1, "c": 1, "source": SOURCE}])
    too_few = measure(remeasured(0), remeasured(14), facts=facts)[-1]
    assert list(lines(too_few, "diameter_growth_cm").values()) == approx([1])
    last = measure(remeasured(0), remeasured(14), remeasured(15), GROWN, GROWN, facts=facts)[-1]
    # By the end of 2024 both kinds of plot reach 44 cm and 28 m.
    assert last.figures["stock_tco2e"] == approx(44 * 28 * LARGE_KG)
