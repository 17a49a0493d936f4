"""The forms that are generated from a protocol's input models."""

from functools import partial
from typing import Annotated
from urllib.parse import urlencode

import pytest
from django.conf import settings
from django.http import QueryDict
from django.urls import reverse
from django.utils import translation
from hypothesis import given, strategies
from hypothesis import settings as hypothesis_settings

from quantification.cases import FolderSources, load_case, run_case
from quantification.engine import Carried, entries_of, protocol_state
from quantification.errors import InputError
from quantification.protocols import all_protocols, get_protocol
from quantification.protocols.inputs import SHARE, Ask, InputModel, Share, parse
from quantification.protocols.shapes import fixed_scopes, shapes_of
from registry.core.inputforms.form import InputsForm
from registry.reporting.models import Period
from registry.reporting.slots import slots_for
from tests.support import stories
from tests.support.paths import EXAMPLES
from tests.support.world import browser_of
from verification.demo.replay import split_tables

LANGUAGES = ("en", "es-mx", "es")
CASES = sorted([*EXAMPLES.glob("*.toml"), *settings.DEMO_CASES.glob("*.toml")])


def as_a_browser_posts(form):
    post = QueryDict(mutable=True)
    for control in form.root.walk():
        if control.kind == "root":
            post.setlist("_shown", control.value)
        elif control.kind == "entry":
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


class Numbers(InputModel):
    amount: Annotated[float | None, Ask("Amount")] = None
    trees: Annotated[int | None, Ask("Trees")] = None
    share: Annotated[Share | None, Ask("Share", unit=SHARE)] = None
    cores: Annotated[list[float], Ask("Cores")] = []
    prices: Annotated[dict[str, float], Ask("Prices")] = {}


def entered_in(language, field, text):
    with translation.override(language):
        form = InputsForm(Numbers, QueryDict(urlencode({f"project.{field}": text})))
        return "refused" if form.problems else form.data[field]


@pytest.mark.parametrize(
    ("field", "text", "with_a_point", "with_a_comma"),
    [
        ("amount", "12.5", 12.5, 12.5),
        ("amount", "12,5", "refused", 12.5),
        ("amount", "0,125", "refused", 0.125),
        ("amount", "1234,567", "refused", 1234.567),
        ("amount", "1,2340", "refused", 1.234),
        ("amount", "1.234", 1.234, "refused"),
        ("amount", "1,234", "refused", "refused"),
        ("amount", "-123,456", "refused", "refused"),
        ("amount", "1.234,5", "refused", "refused"),
        ("amount", "1,234.5", "refused", "refused"),
        ("amount", "1 234", "refused", "refused"),
        ("amount", "2e-3", 0.002, 0.002),
        ("amount", "9" * 400, "refused", "refused"),
        ("trees", "2,000", "refused", "refused"),
        ("trees", "2.000", 2, "refused"),
        ("share", "11,8 %", "refused", 0.118),
        ("cores", "12, 14", [12, 14], [12, 14]),
        ("cores", "1 234", [1, 234], "refused"),
        ("cores", "12,5\n14", "refused", [12.5, 14]),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_number_is_read_the_readers_way_or_not_at_all(field, text, with_a_point, with_a_comma):
    assert [entered_in(language, field, text) for language in LANGUAGES] == [with_a_point, with_a_point, with_a_comma]


THREE_DECIMALS = strategies.integers(-999_999, 999_999).map(lambda thousandths: thousandths / 1000)


@pytest.mark.parametrize("language", LANGUAGES)
@given(number=THREE_DECIMALS | strategies.floats(-1e12, 1e12), share=strategies.floats(0, 1))
@hypothesis_settings(deadline=None)
def test_what_a_form_shows_reads_back_as_the_very_same_number(language, number, share):
    data = {"amount": number, "trees": 1234, "share": share, "cores": [number, 1.234], "prices": {"a": number}}
    with translation.override(language):
        assert_survives_the_form(Numbers, data)


def test_a_protocols_limit_is_worded_in_spanish():
    with pytest.raises(InputError) as error:
        parse(Numbers, {"share": 1.5, "trees": "many", "colour": 1})
    with translation.override("es"):
        assert {problem.field: str(problem.message) for problem in error.value.problems} == {
            "colour": "No se conoce esta clave. Revise cómo está escrita.",
            "trees": "Debe ser un número entero válido.",
            "share": "Debe ser menor o igual que 1.",
        }


def every_shape(shapes):
    for shape in shapes:
        yield shape
        if shape.kind in ("group", "rows", "entries"):
            yield from every_shape(shape.children)


# Numbers that are no quantities: years, places in a list, and coefficients.
UNITLESS = {"year", "zone", "a", "b", "c"}


@pytest.mark.parametrize("protocol", all_protocols(), ids=lambda protocol: protocol.id)
def test_every_field_has_plain_words_and_every_quantity_a_unit(protocol):
    faults = []
    for shape in every_shape((*shapes_of(protocol.project_model), *shapes_of(protocol.period_model))):
        ask, scalar = shape.ask, shape.children[0] if shape.kind in ("values", "pairs") else shape
        wanting = {
            "a label": not ask.label[:1].isupper() or "_" in ask.label,
            "a unit": scalar.kind in ("number", "integer") and not ask.unit and shape.name not in UNITLESS,
            "words for its choices": not set(shape.choices) <= set(ask.labels),
            "a name for its rows": shape.kind == "rows" and not ask.item,
            "a table": shape.kind == "table" and not ask.table,
        }
        faults += [f"{shape.name} lacks {what}" for what, lacks in wanting.items() if lacks]
    assert faults == []


def test_a_field_with_no_question_is_refused():
    class Unasked(InputModel):
        basal_area: float

    with pytest.raises(TypeError, match="basal_area needs an Ask"):
        shapes_of(Unasked)


@pytest.mark.parametrize(("typed", "share"), [("0.118", 0.118), ("11.8 %", 0.118), ("80", None), ("101%", None)])
def test_a_share_may_be_typed_as_a_percentage(typed, share):
    post = QueryDict(urlencode({"project.method": "single-tree", "project.deduction": typed}))
    form = InputsForm(get_protocol("cfc-planting-11").project_model, post)
    assert form.data.get("deduction") == share
    assert [problem.field for problem in form.problems] == ([] if share else ["deduction"])


def test_the_inventory_at_commencement_is_asked_for_once(world):
    facts = {name: value for name, value in stories.UTILITY.items() if not name.startswith("initial")}
    project = world.project(facts=facts | {"initial_stock_from": "inventory"})
    model, first, later = project.protocol.state_model, ["trees", "initial_trees"], ["trees"]
    assert [slot.name for slot in slots_for(project, {"year": 2020})] == first
    assert [slot.name for slot in slots_for(project, {"year": 2021}, model(last_year=2020))] == later


def test_a_part_that_an_answer_adds_is_shown_before_the_form_is_saved(world):
    streets = {"name": "Calles", "activity": "small-urban", "hectares": 50, "additional": True}
    project = world.project("car-mexico-2019", {"start": "2020-01-01", "areas": [streets]})
    operator, address = browser_of(world.operator), reverse("period-new", args=[project.id])
    form = operator.get(address).context["inputs"]
    post = as_a_browser_posts(form)
    assert not [name for name in post if "forest_cover" in name or "loss_cause" in name]
    methods = next(control.options for control in form.root.walk() if control.path == "areas.Calles.method")
    assert [value for value, _ in methods] == ["plots", "stated", "canopy", "canopy-points"]
    pasture = {"name": "Potrero", "activity": "silvopastoral", "hectares": "9", "leakage_risk": "0"}
    post.update({f"period.new_areas.0.{name}": text for name, text in pasture.items()})
    again = operator.post(address, dict(post.lists())).context["inputs"]
    assert [problem.field for problem in again.problems] == [
        "areas.Potrero",
        "forest_cover.start",
        "forest_cover.current",
    ]
    assert not Period.objects.exists()
    operator.post(address, dict(as_a_browser_posts(again).lists()))
    assert Period.objects.get().inputs["new_areas"][0]["name"] == "Potrero"


def test_a_field_that_no_longer_applies_is_left_out(world):
    entered = {
        "period.year": "2020",
        "period.method": "census",
        "period.strata.0.key": "elm",
        "period.strata.0.value": "5",
    }
    browser_of(world.operator).post(reverse("period-new", args=[world.project().id]), entered)
    assert Period.objects.get().inputs == {"year": 2020, "method": "census"}
