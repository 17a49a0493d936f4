"""The forms that are generated from a protocol's input models."""

from functools import partial

import pytest
from django.conf import settings
from django.http import QueryDict
from django.urls import reverse

from quantification.cases import FolderSources, load_case, run_case
from quantification.engine import Carried, entries_of, protocol_state
from quantification.protocols.inputs import parse
from quantification.protocols.shapes import fixed_scopes, shapes_of
from registry.core.inputforms.form import InputsForm
from registry.reporting.models import Period
from tests.support.paths import EXAMPLES
from tests.support.world import browser_of
from verification.demo.replay import split_tables

CASES = sorted([*EXAMPLES.glob("*.toml"), *settings.DEMO_CASES.glob("*.toml")])


def as_a_browser_posts(form):
    post = QueryDict(mutable=True)
    for control in form.root.walk():
        if control.kind == "entry":
            post[f"{control.name}._key"] = control.value
        elif control.kind == "values":
            post.setlist(control.name, control.value)
        elif not control.children and control.kind not in ("rows", "group", "entries"):
            post[control.name] = control.value
    return post


def assert_survives_the_form(model, data, **context):
    form = InputsForm(model, as_a_browser_posts(InputsForm(model, None, initial=data, **context)), **context)
    assert form.problems == []
    assert parse(model, form.data) == parse(model, data)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_every_case_can_be_entered_in_the_forms(path):
    case = load_case(path)
    protocol, model = case.protocol, case.protocol.period_model
    assert_survives_the_form(protocol.project_model, case.project.model_dump(mode="json", exclude_unset=True))
    starts = [Carried(), *(outcome.state for outcome in run_case(case, FolderSources(path.parent)))]
    keyed = [shape.name for shape in shapes_of(model) if shape.kind == "entries"]
    for period, start in zip(case.periods, starts, strict=False):
        state = protocol_state(protocol, start)

        entries = partial(entries_of, protocol, case.project, state)
        inputs = split_tables(period)[0]
        # An entry that holds nothing but a table has nothing to type.
        inputs |= {name: {key: entry for key, entry in inputs.get(name, {}).items() if entry} for name in keyed}
        assert_survives_the_form(model, inputs, fixed=fixed_scopes(case.project, state), entries=entries)


@pytest.mark.parametrize(
    ("typed", "cause"), [("1,5", "is not a number"), ("-3", "greater than"), ("nan", "not a number")]
)
def test_a_bad_entry_is_marked_where_it_is_and_every_entry_stays(world, typed, cause):
    entered = {
        "period.year": "2020",
        "period.fuel.0.fuel": "",
        "period.fuel.7.fuel": "propane",
        "period.fuel.7.gallons": typed,
    }
    response = browser_of(world.operator).post(reverse("period-new", args=[world.project().id]), entered)
    controls = {control.name: control for control in response.context["inputs"].root.walk()}
    assert [name for name, control in controls.items() if control.errors] == ["period.fuel.0.gallons"]
    assert cause in controls["period.fuel.0.gallons"].errors[0]
    assert [controls[f"period.{name}"].value for name in ("year", "fuel.0.fuel", "fuel.0.gallons")] == [
        "2020",
        "propane",
        typed,
    ]
    assert not Period.objects.exists()


def test_a_field_that_no_longer_applies_is_left_out(world):
    entered = {
        "period.year": "2020",
        "period.method": "census",
        "period.strata.0.key": "elm",
        "period.strata.0.value": "5",
    }
    browser_of(world.operator).post(reverse("period-new", args=[world.project().id]), entered)
    assert Period.objects.get().inputs == {"year": 2020, "method": "census"}
