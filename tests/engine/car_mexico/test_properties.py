"""What holds for any history."""

import tempfile
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from quantification.cases import FolderSources, parse_case
from quantification.engine import Carried, run_period
from tests.engine.car_mexico.support import (
    PLOT_COLUMNS,
    area,
    period,
    plot_rows,
    project,
    report,
    run,
    stated,
    tree,
    write,
)
from tests.support.paths import EXAMPLES

TWO_AREAS = project(area(), area("b", "restoration", leakage_risk=0.2))
# Never below the baseline, so that no history ends early.
STOCKS = st.builds(stated, st.floats(1000, 3000), st.sampled_from([4, 4, 9, 14.5, 20]))
YEARS = st.lists(st.tuples(STOCKS, STOCKS, st.sampled_from([0, 10, 30, 100])), min_size=1, max_size=8)
TREES = st.builds(
    tree,
    st.integers(4, 90),
    st.sampled_from(["Pinus teocote", "Quercus rugosa", "Abies religiosa"]),
    height_m=st.integers(2, 35),
    vigor=st.integers(1, 5),
    increment_mm=st.none() | st.integers(0, 40),
)


def periods_of(years):
    return [period(2020 + n, a, contract, areas={"b": b}) for n, (a, b, contract) in enumerate(years)]


@settings(derandomize=True, max_examples=100, deadline=None)
@given(YEARS)
def test_credits_are_whole_and_tonnes_are_conserved(years):
    issued = retired = 0
    for outcome in run(TWO_AREAS, *periods_of(years)):
        figures = outcome.figures
        credits = [figures[f"credits_{name}"] for name in ("gross", "pool", "operator", "to_retire")]
        assert all(isinstance(count, int) and count >= 0 for count in credits)
        assert credits[0] == credits[1] + credits[2] == sum(vintage.gross for vintage in outcome.vintages)
        issued, retired = issued + credits[0], retired + credits[3]
        assert retired <= issued <= figures["entitlement_tco2e"] + 1e-6
        # The area without leakage: its vintages and carry-over are exactly its stock above the baseline.
        state = outcome.state.protocol["areas"]["a"]
        stored = sum(layer["tonnes"] for layer in state["layers"]) + state["carryover_tco2e"]
        assert stored == approx(state["deducted_tco2e"] - 1000, abs=1e-4)


@settings(derandomize=True, max_examples=25, deadline=None)
@given(YEARS)
def test_period_by_period_through_json_equals_all_at_once_in_any_order_of_areas(years):
    periods = periods_of(years)
    del periods[0]["loss_cause"], periods[0]["loss_explanation"]
    turned = TWO_AREAS | {"areas": TWO_AREAS["areas"][::-1]}
    case = parse_case({"protocol": "car-mexico-2019", "project": turned, "periods": periods})
    carried = Carried()
    for inputs, expected in zip(case.periods, run(TWO_AREAS, *periods), strict=True):
        outcome = run_period(case.protocol, case.project, inputs, carried, FolderSources(EXAMPLES))
        assert (outcome.figures, outcome.vintages, outcome.state) == (
            expected.figures,
            expected.vintages,
            expected.state,
        )
        carried = Carried.model_validate_json(outcome.state.model_dump_json())


@settings(derandomize=True, max_examples=10, deadline=None)
@given(st.lists(st.lists(TREES, max_size=5), min_size=3, max_size=8).filter(any), st.randoms())
def test_row_order_and_units_do_not_matter(plots, random):
    def figures(rows, columns=PLOT_COLUMNS):
        with tempfile.TemporaryDirectory() as folder:
            inputs = period(2020, report(plots=write(Path(folder) / "plots.csv", rows, columns)))
            return run(project(area(baseline=None)), inputs, folder=Path(folder))[0].figures

    rows = plot_rows(plots, "2020-06-01")
    expected = figures(rows)
    assert figures(random.sample(rows, len(rows))) == expected
    units = {"dbh_cm": ("dbh_in", 2.54), "height_m": ("height_ft", 0.3048)}
    imperial = [
        dict((units[key][0], value / units[key][1]) if key in units else (key, value) for key, value in row.items())
        for row in rows
    ]
    assert figures(imperial, [units.get(name, [name])[0] for name in PLOT_COLUMNS]) == approx(expected)
