"""The example and demo cases, and what the registry builds from the protocol's declarations."""

import json
from datetime import date

import pytest
from pyproj import Geod
from shapely.geometry import shape

from quantification.cases import FolderSources, differences, load_case, run_case
from quantification.engine import protocol_state, screen
from quantification.protocols.car_mexico import PROTOCOL
from quantification.protocols.car_mexico.period_inputs import Period
from quantification.protocols.car_mexico.project_inputs import Project
from quantification.protocols.car_mexico.state import State
from quantification.protocols.inputs import parse
from quantification.protocols.shapes import fixed_scopes, slots_of
from tests.engine.car_mexico.support import area, period, project, refusal, report, run, stated
from tests.support.cases import codes, explained
from tests.support.paths import EXAMPLES, real_file

CASES = ("canopy", "plots", "reforestation", "reversal", "table-5-2", "table-5-5")
DEMOS = [EXAMPLES / "demo" / f"mexico-{name}.toml" for name in ("ejido-plots", "ranch-canopy")]


def replay(path):
    case = load_case(path)
    return case, explained(run_case(case, FolderSources(path.parent)))


def state_after(facts, *periods):
    return protocol_state(PROTOCOL, run(facts, *periods)[-1].state) if periods else State()


@pytest.mark.parametrize("name", CASES)
def test_example(name):
    assert differences(*replay(EXAMPLES / f"mexico-{name}.toml")) == []


@pytest.mark.parametrize("path", DEMOS, ids=lambda path: path.stem)
def test_a_demo_can_be_issued_and_fits_its_boundary(path):
    case, outcomes = replay(path)
    for outcome in outcomes:
        assert not codes(outcome, "blocker") and not outcome.provisional and outcome.figures["credits_gross"] > 0
    features = json.loads(path.with_suffix(".geojson").read_text(encoding="utf-8"))["features"]
    drawn = {
        each["properties"]["name"]: Geod(ellps="WGS84").geometry_area_perimeter(shape(each["geometry"]))[0] / 10_000
        for each in features
    }
    areas = [*case.project.areas, *(added for given in case.periods for added in given.new_areas)]
    assert drawn == pytest.approx({each.name: each.hectares for each in areas}, abs=0.01)


@pytest.mark.parametrize("path", [*DEMOS, *(EXAMPLES / f"mexico-{name}.toml" for name in CASES)], ids=lambda p: p.stem)
def test_every_check_and_document_has_its_place_on_the_checklist(path):
    case, outcomes = replay(path)
    states = [State(), *(protocol_state(PROTOCOL, outcome.state) for outcome in outcomes)]
    for given, state, outcome in zip(case.periods, states, outcomes, strict=False):
        items = PROTOCOL.checklist(case.project, given, state)
        raised = {check.code for check in outcome.checks}
        if state.end:
            raised -= {check.code for check in screen(PROTOCOL, case.project)}
        assert raised <= {code for item in items for code in item.checks}
        documents = {document.key for document in PROTOCOL.period_documents(case.project, given, state)}
        assert documents <= {key for item in items for key in item.documents}


def slots(facts, state, inputs):
    parsed = parse(Project, facts)
    entries = {name: PROTOCOL.entries(parsed, state, inputs, name) for name in ("areas", "forest_cover")}
    return [slot.name for slot in slots_of(Period, inputs, fixed=fixed_scopes(parsed, state), entries=entries)]


def test_the_form_offers_only_the_uploads_that_fit():
    facts = project(area(), area("b", "small-urban", baseline=None))
    start = PROTOCOL.next_period(parse(Project, facts), State())
    assert slots(facts, State(), start) == ["areas.a.plots", "areas.b.baseline_points"]
    drafted = {
        "new_areas": [{"name": "c", "activity": "restoration"}, {"hectares": 3}],
        "areas": start["areas"] | {"a": {"method": "stated"}},
        "forest_cover": {"current": {"method": "upload"}},
    }
    assert slots(facts, State(), drafted) == ["areas.b.baseline_points", "areas.c.plots", "forest_cover.current.table"]
    assert "forest_cover.current.table" not in slots(facts, State(), drafted | {"verification": "desk"})


def test_the_next_form_continues_the_last_period():
    part = {"assessment_area": "Urbana", "hectares": 10, "ratio": 161}
    first = period(
        "2020-09-30",
        stated(1100),
        areas={"b": report(canopy=[part | {"cover": 0.7}])},
        new_areas=[area("b", "small-urban")],
        aggregate_areas=4,
    )
    assert PROTOCOL.next_period(parse(Project, project()), state_after(project(), first)) == {
        "end": "2021-09-30",
        "contract_years": 29,
        "aggregate_areas": 4,
        "areas": {"a": {"method": "stated"}, "b": {"method": "canopy", "canopy": [part]}},
    }


def due_dates(facts, *periods):
    duties = PROTOCOL.deadlines(parse(Project, facts), state_after(facts, *periods), date(2020, 3, 1))
    return {duty.title: str(duty.due) for duty in duties}


def test_deadlines_follow_the_state():
    assert due_dates(project(area(baseline=None)))["a: measure the first plots"] == "2022-01-01"
    cover = {"start": {"points": 900, "forest_points": 600}, "current": {"points": 900, "forest_points": 500}}
    first = period(2020, stated(2000), forest_cover=cover)
    second = period(2021, stated(2000, 10, excluded_plots=[{"plot": "7"}]))
    assert due_dates(project(area(activity="restoration")), first, second) == {
        "Yearly monitoring report to 2022-12-31": "2023-12-31",
        "Renew the 30-year crediting period": "2049-12-31",
        "Restore the project area's forest cover": "2026-12-31",
        "a: remeasure the oldest plots": "2032-06-01",
        "a: remeasure the excluded plots": "2022-12-31",
        "a: restore the sampling error": "2022-12-31",
    }


def test_each_area_has_one_draw_from_the_25_m_grid():
    facts = parse(Project, project(area(plots_to_draw=60), area("b", hectares=3), area("c")))
    given = parse(Period, period(2020, areas={"a": {"method": "plots"}, "b": {"method": "plots"}, "c": stated(1)}))
    assert [(draw.size, draw.grid_m) for draw in PROTOCOL.samples(facts, given, State())] == [(60, 25), (48, 25)]
    case, outcomes = replay(DEMOS[0])
    (again,) = PROTOCOL.samples(case.project, case.periods[2], protocol_state(PROTOCOL, outcomes[1].state))
    assert (again.key, again.area, again.permanent) == ("areas.El Pinar.plots", "El Pinar", True)


def test_a_real_inventory_of_another_design_is_refused_for_lack_of_vigor():
    file = real_file("plots-mexico-las-alazanas-siplafor.xlsx")
    table = {"file": file.name, "sheet": "F02", "dbh_unit": "cm", "height_unit": "m"}
    assert "igor" in str(refusal(project(), period(2020, report(plots=table)), folder=file.parent))


@pytest.mark.parametrize("path", DEMOS, ids=lambda path: path.stem)
def test_every_amount_says_whether_it_is_a_stock(path):
    lines = [line for outcome in replay(path)[1] for line in outcome.trace]
    amounts = [line for line in lines if line.unit.startswith(("t C", "kg", "gallons", "credits"))]
    assert amounts
    assert {line.name for line in amounts if not line.basis} == set()
