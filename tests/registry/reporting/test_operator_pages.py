"""The operator's pages: what was stored reads in Spanish, removals ask first, and lists sort and search."""

import json
import re

from django.urls import reverse

from quantification.cases import load_case
from registry.projects.services import lifecycle
from registry.references.selectors import all_specs, current_table
from registry.reporting.models import Remembered
from tests.support import stories
from tests.support.paths import EXAMPLES
from tests.support.world import browser_of, fresh

NO_UNIT = b"species,DBH\nAcer rubrum,10\nAcer rubrum,\n"


def in_spanish(actor, route, thing=None):
    url = reverse(route, args=[thing.id] if thing else [])
    return browser_of(actor).get(url, headers={"Accept-Language": "es"}).text


def test_what_was_stored_in_english_reads_in_spanish(world):
    period = world.period()
    assert "No hay archivo de polígono para" in in_spanish(world.operator, "period", period)
    asking = world.upload(period, NO_UNIT)
    assert "in which unit" in asking.questions[0]["text"]
    assert "in which unit" not in in_spanish(world.operator, "upload-answer", asking)
    upload = world.upload(period, NO_UNIT, dbh_unit="in")
    (reason,) = upload.summary["set_aside"]
    assert reason not in in_spanish(world.operator, "upload", upload)
    assert "Unidad de los diámetros: <strong>Pulgadas" in in_spanish(world.operator, "remembered")

    lifecycle.terminate(world.staff, period.project, reason="Draft")
    assert "El proyecto se dio por terminado." in in_spanish(world.operator, "period", period)
    timeline = in_spanish(world.operator, "project-timeline", period.project)
    assert "2020: cargó trees.csv" in timeline
    # What a person wrote is never translated, even where the catalogue has the word.
    assert "Dio por terminado el proyecto: Draft" in timeline


def test_a_removal_asks_first(world):
    area = world.draft_project().areas.get()
    upload = world.upload(world.period(), NO_UNIT, dbh_unit="in")
    choice, browser = Remembered.objects.get(), browser_of(world.operator)
    removals = [
        ("area-remove", area, "Service area leaves the application", lambda: area.project.areas.exists()),
        ("upload-discard", upload, "calculated again without it", lambda: not fresh(upload).is_discarded),
        ("remembered-forget", choice, "Unit of the diameters: Inches", Remembered.objects.exists),
    ]
    for route, thing, consequence, is_there in removals:
        url = reverse(route, args=[thing.id])
        assert consequence in browser.get(url).text
        assert is_there()
        browser.post(url)
        assert not is_there()


def test_the_page_that_submits_shows_the_credits(world):
    page = browser_of(world.operator).get(reverse("period-submit", args=[world.period().id]))
    assert f"<dt>Credits calculated</dt><dd>{stories.CREDITS_OF_100_HACKBERRIES}</dd>" in page.text


def test_projects_sort_and_a_timeline_is_searched(world):
    projects = [world.draft_project(name=name) for name in ("birch", "Cedar", "Alder")]
    browser = browser_of(world.operator)
    for sort, names in {"": "Alder Cedar birch", "name": "Alder birch Cedar", "-name": "Cedar birch Alder"}.items():
        assert [each.name for each in browser.get(reverse("projects"), {"sort": sort}).context["page"]] == names.split()
    events = browser.get(reverse("project-timeline", args=[projects[0].id]), {"q": "service"}).context["events"]
    assert [event.summary for event in events] == ["Added the activity area Service area"]


def test_a_reference_table_sorts_all_its_rows_by_a_number(db):
    spec = max(all_specs().values(), key=lambda spec: len(current_table(spec).rows))
    name = next(column.name for column in spec.columns if column.kind == "number")
    numbers = [row[name] for row in current_table(spec).rows if row[name] is not None]
    url = reverse("reference-table", args=[spec.name])
    for sort, first in {name: min(numbers), f"-{name}": max(numbers)}.items():
        assert browser_of(None).get(url, {"sort": sort}).context["rows"][0][name] == first
    assert browser_of(None).get(url, {"sort": "nothing"}).status_code == 200


def test_a_new_area_starts_from_the_one_that_the_facts_name(world):
    case = next(
        case for case in map(load_case, sorted(EXAMPLES.glob("*.toml"))) if case.protocol.id == "car-mexico-2019"
    )
    project = world.draft_project(case.protocol.id, case.project.model_dump(mode="json", exclude_unset=True))
    form = browser_of(world.operator).get(reverse("area-new", args=[project.id])).context["form"]
    assert form.initial == {"name": case.project.areas[0].name, "declared_hectares": case.project.areas[0].hectares}


def test_a_maps_words_are_in_spanish_and_its_numbers_are_numbers(world):
    period = world.period(
        trees=b"species,dbh_cm,status,lat,lon\nAcer rubrum,30.5,dead,41.5,-93.25\nAcer rubrum,9,alive,41,-93"
    )
    (layer,) = json.loads(in_spanish(world.operator, "period-map-data", period))["layers"]
    point = max(layer["points"], key=lambda point: point["latitude"])
    assert (layer["columns"][-1], point["latitude"], point["faint"]) == ("Fila del archivo", 41.5, True)
    assert {30.5, "muerto"} <= set(point["values"])


def test_the_columns_that_are_read_come_first_with_their_own_cells(world):
    upload = world.upload(world.period(), b"Ward,species,Street,dbh_cm\nNorth,Acer rubrum,Elm St,31\n")
    page = browser_of(world.operator).get(reverse("upload-answer", args=[upload.id])).text
    assert re.findall(r"<t[hd] ?(?:[sc][^>]*)?>([^<]+)", page) == [
        *("species", "dbh_cm", "Ward", "Street"),
        *("Acer rubrum", "31", "North", "Elm St"),
    ]
