"""Eligibility, timing, bad input, duties, and the example and demo cases."""

from datetime import date

import pytest

from quantification.cases import FolderSources, differences, load_case, run_case
from quantification.protocols.cfc_planting import PROTOCOL
from quantification.protocols.cfc_planting.inputs import Period, Project, State
from quantification.protocols.inputs import parse
from tests.engine.cfc_planting.support import FIELD, PARK, STREET, assert_demo_is_ready, cover, refused, visit
from tests.support.cases import codes
from tests.support.paths import EXAMPLES

PLANTED = {"milestone": 0}


@pytest.mark.parametrize("name", ["table-4", "mortality", "clustered", "area"])
def test_examples(name):
    case = load_case(EXAMPLES / f"planting-{name}.toml")
    assert all(case.expected)
    assert differences(case, run_case(case, FolderSources(EXAMPLES))) == []


@pytest.mark.parametrize("name", ["single-tree", "clustered", "area"])
def test_demos(name):
    assert_demo_is_ready(EXAMPLES / "demo" / f"planting-{name}.toml")


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"climate_zone": None}, "climate-zone"),
        ({"planting_date": None}, "planting-date"),
        ({"planted_10_feet_apart": None}, "spacing"),
        ({"planted_10_feet_apart": False}, "spacing"),
        ({"acres": None}, "project-area"),
    ],
)
def test_a_missing_or_broken_fact_blocks_but_keeps_the_figures(folder, change, code):
    (outcome,) = folder.run(PARK | change, folder.sites(BDL=100))
    assert (codes(outcome, "blocker"), outcome.figures["credits_gross"]) == ({code}, 28)


@pytest.mark.parametrize(
    ("observed_on", "blockers", "reportable_from"),
    [
        ("2003-04-30", {"milestone-early"}, date(2004, 5, 1)),
        ("2003-05-01", set(), date(2004, 5, 1)),
        ("2004-08-01", set(), date(2004, 8, 1)),
        (None, {"observed-on"}, date(2004, 5, 1)),
    ],
)
def test_a_milestone_is_never_early(folder, observed_on, blockers, reportable_from):
    period = cover(4, 0.1) | {"observed_on": observed_on}
    assert codes(folder.run(FIELD, PLANTED, period)[-1], "blocker") == blockers
    assert PROTOCOL.name_period(parse(Project, FIELD), parse(Period, period)).reportable_from == reportable_from


@pytest.mark.parametrize("milestones", [[4], [0, 0], [0, 6], [0, 4, 6, 4], [0, 4, 6, 14, 26, 26], [0, 5]])
def test_milestones_go_in_order(folder, milestones):
    with refused(f"periods.{len(milestones) - 1}.milestone"):
        folder.run(FIELD, *(cover(milestone, 1) if milestone else PLANTED for milestone in milestones))


@pytest.mark.parametrize(
    ("project", "field"),
    [
        (FIELD | {"acres": -1}, "acres"),
        (FIELD | {"acres": None}, "acres"),
        (FIELD | {"acres": float("nan")}, "acres"),
        (FIELD | {"tilled_years": 11}, "tilled_years"),
        (FIELD | {"gtr_table": "X1"}, "co2_index_tco2e_per_acre"),
        (FIELD | {"deduction": 0.1}, "deduction"),
        (FIELD | {"planting_date": "9999-01-01"}, "planting_date"),
        (STREET | {"deduction": 20}, "deduction"),
        (STREET | {"tilled_years": 5}, "tilled_years"),
        (STREET | {"co2_index_kg": {"XXL": 1}}, "co2_index_kg.XXL"),
        (STREET | {"mortality": 0.1}, "mortality"),
    ],
)
def test_bad_project_facts_name_their_field(folder, project, field):
    with refused(f"project.{field}"):
        folder.run(project, PLANTED)


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({}, "canopy"),
        ({"canopy": 2.8}, "canopy"),
        ({"canopy": 0.1, "sample": "sample.csv"}, "sample"),
        ({"canopy": 0.1, "trees": "trees.csv"}, "trees"),
        ({"canopy": 0.1, "tree_points": 5}, "tree_points"),
        ({"canopy": 0.1, "price_low_usd": 50}, "price_low_usd"),
        ({"cover_from": "point-counts", "tree_points": 5}, "total_points"),
        ({"cover_from": "point-counts", "tree_points": 5, "total_points": 4}, "tree_points"),
        ({"cover_from": "point-counts", "tree_points": 1, "total_points": 1}, "total_points"),
        ({"cover_from": "point-file"}, "canopy_points"),
        ({"cover_from": "trees-per-acre"}, "plots"),
    ],
)
def test_bad_period_inputs_name_their_field(folder, inputs, field):
    with refused(f"periods.1.{field}"):
        folder.run(FIELD, PLANTED, visit(4, **inputs))


def test_missing_tables_name_their_field(folder):
    with refused("periods.0.trees"):
        folder.run(STREET, PLANTED)
    with refused("periods.0.trees", "absent.csv"):
        folder.run(STREET, PLANTED | {"trees": "absent.csv"})
    with refused("periods.1.sample"):
        folder.run(STREET, folder.sites(BDL=5), visit(4))


def test_duties_follow_the_state():
    project, accepted_on = parse(Project, FIELD), date(2000, 8, 31)
    due = {duty.key: duty.due for duty in PROTOCOL.deadlines(project, State(), accepted_on)}
    assert due["design-document"] == due["implementation-agreement"] == date(2001, 2, 28)
    assert [due[f"monitoring-{year}"] for year in (1, 25)] == [date(2001, 8, 31), date(2025, 8, 31)]
    assert "monitoring-26" not in due
    later = PROTOCOL.deadlines(project, State(milestone=6), accepted_on)
    assert {duty.key: duty.due for duty in later if duty.kind != "monitoring"} == {
        "milestone-14": date(2015, 5, 1),
        "milestone-26": date(2027, 5, 1),
    }
    assert [PROTOCOL.next_period(project, State(milestone=m)) for m in (None, 6, 26)] == [
        PLANTED,
        {"milestone": 14},
        {},
    ]


def test_the_registry_draws_sixty_plot_centres_only_where_trees_are_counted():
    project, state = parse(Project, FIELD), State(milestone=0)
    (design,) = PROTOCOL.samples(project, Period(milestone=4, cover_from="trees-per-acre"), state)
    assert (design.key, design.unit, design.size) == ("plots", "point", 60)
    assert PROTOCOL.samples(project, Period(milestone=4), state) == []
