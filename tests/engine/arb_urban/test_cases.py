"""Whole cases, and what the protocol declares to the registry."""

import json
from datetime import date

import pandas as pd
import pytest
import shapely

from quantification.cases import FolderSources, differences, load_case, run_case
from quantification.engine import protocol_state
from quantification.protocols.arb_urban import PROTOCOL
from quantification.protocols.arb_urban.state import State
from quantification.protocols.inputs import parse
from quantification.protocols.shapes import shapes_of
from tests.engine.arb_urban.support import PROTOCOL_ID, UTILITY, line
from tests.support.cases import codes, explained, quantify
from tests.support.paths import EXAMPLES, real_file

DEMOS = [EXAMPLES / "demo" / f"urban-{name}.toml" for name in ("city-census", "utility-sample")]


def run(path):
    case = load_case(path)
    return case, explained(run_case(case, FolderSources(path.parent)))


def due_dates(outcomes):
    state = protocol_state(PROTOCOL, outcomes[-1].state) if outcomes else State()
    duties = PROTOCOL.deadlines(parse(PROTOCOL.project_model, UTILITY), state, date(2010, 6, 1))
    return {duty.key: duty.due for duty in duties}


@pytest.mark.parametrize("name", ["hackberry", "census", "sample"])
def test_examples(name):
    assert differences(*run(EXAMPLES / f"urban-{name}.toml")) == []


@pytest.mark.parametrize("path", DEMOS, ids=lambda path: path.stem)
def test_demos_can_be_issued(path):
    case, outcomes = run(path)
    assert len(outcomes) >= 3
    assert outcomes[0].figures["credits_gross"] > 0
    assert not any(codes(outcome, "blocker") or outcome.provisional for outcome in outcomes)
    (feature,) = json.loads(path.with_suffix(".geojson").read_text())["features"]
    for period in case.periods:
        rows = pd.read_csv(path.parent / (period.trees or period.sample).file)
        assert shapely.contains_xy(shapely.geometry.shape(feature["geometry"]), rows.longitude, rows.latitude).all()


@pytest.mark.parametrize("path", DEMOS, ids=lambda path: path.stem)
def test_every_finding_has_a_place_on_the_checklist(path):
    case, outcomes = run(path)
    states = [State(), *(protocol_state(PROTOCOL, outcome.state) for outcome in outcomes)]
    for period, state, outcome in zip(case.periods, states, outcomes, strict=False):
        items = PROTOCOL.checklist(case.project, period, state)
        documents = [
            *(PROTOCOL.application_documents(case.project) if state == State() else []),
            *PROTOCOL.period_documents(case.project, period, state),
        ]
        assert 8 <= len(items) <= 16
        assert {found.code for found in outcome.checks} <= {code for item in items for code in item.checks}
        assert {document.key for document in documents} <= {key for item in items for key in item.documents}


def test_a_utility_can_submit_san_franciscos_street_trees():
    trees = {"file": str(real_file("trees-san-francisco-dpw.csv")), "dbh_unit": "in"}
    period = {"year": 2020, "trees": trees, "fuel": [{"fuel": "diesel-2", "gallons": 500}]}
    (outcome,) = quantify(PROTOCOL_ID, UTILITY | {"planned_sites": 10_000}, period)
    assert line(outcome, "project_sites").value == 9593
    assert outcome.figures["credits_gross"] > 0
    assert not codes(outcome, "blocker")
    # Some trees have no place of their own, but too few to bring the average under 5 m.
    assert line(outcome, "mean_spacing_m").inputs["trees"] < 9593
    assert "spacing-unknown" not in codes(outcome, "finding")


def test_every_choice_has_words():
    shapes = [*shapes_of(PROTOCOL.project_model), *shapes_of(PROTOCOL.period_model)]
    for shape in [*shapes, *(child for rows in shapes if rows.kind == "rows" for child in rows.children)]:
        assert set(shape.choices) == set(shape.ask.labels), shape.name


def test_a_year_can_be_reported_once_it_is_over():
    name = PROTOCOL.name_period(parse(PROTOCOL.project_model, UTILITY), parse(PROTOCOL.period_model, {"year": 2012}))
    assert (name.label, name.reportable_from) == ("2012", date(2013, 1, 1))


def test_reports_are_yearly_and_verification_is_due_after_the_sixth_year():
    yearly = {f"annual-report-{year}": date(year + 1, 10, 1) for year in range(2010, 2016)}
    assert due_dates([]) == yearly | {"verification-2015": date(2016, 10, 1)}


def test_a_report_moves_the_deadlines_and_a_lost_tree_adds_one(town):
    due = due_dates(town.run(UTILITY, town.census(2010, 60, 60), town.census(2011, 60)))
    assert (due["verification-2017"], due["replant-2011"]) == (date(2018, 10, 1), date(2012, 12, 31))
    assert "annual-report-2011" not in due


def test_monitoring_ends_100_years_after_the_last_issuance(town):
    credited = town.census(2010, 120)
    assert set(due_dates(town.run(UTILITY, credited, town.census(2110, 120)))) == {
        "annual-report-2111",
        "verification-2111",
    }
    assert due_dates(town.run(UTILITY, credited, town.census(2111, 120))) == {}


@pytest.mark.parametrize("path", DEMOS, ids=lambda path: path.stem)
def test_every_amount_says_whether_it_is_a_stock(path):
    lines = [line for outcome in run(path)[1] for line in outcome.trace]
    amounts = [line for line in lines if line.unit.startswith(("t C", "kg", "gallons", "credits"))]
    assert amounts
    assert {line.name for line in amounts if not line.basis} == set()
