"""The page on which a crew types its readings, in each language."""

import io
import re

import pytest
from django import forms
from django.conf import settings
from django.urls import reverse
from django.utils import timezone, translation
from python_calamine import CalamineWorkbook

from registry.fieldwork.readings import TypedReading
from registry.fieldwork.services import entries
from registry.reporting.sources import load_extract
from tests.support import field
from tests.support.refusals import invalid
from tests.support.world import api_of, browser_of
from verification.demo.replay import Replay

LANGUAGES = [code for code, _ in settings.LANGUAGES]
PINE = {"species": "Pinus patula", "diameter_unit": "cm", "height_unit": "m", "vigor": "1", "revision": 0}


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_comma_is_taken_only_where_it_cannot_be_misread(language):
    with translation.override(language):
        for text, number in {"12,5": 12.5, "12.5": 12.5, " 0,456": 0.456, "1,2340": 1.234, ",5": 0.5}.items():
            assert TypedReading().clean(text) == number
        for text in ("1,234", "12,500", "1,234.5", "1.234,5", "1 234", "1,2,3", "12,5 cm", "nan"):
            with pytest.raises(forms.ValidationError):
                TypedReading().clean(text)
        for number in (12.5, 1.234, 123.456, 0.456, 1234.0, 1234.567, 0.1 + 0.2):
            assert TypedReading().clean(TypedReading().prepare_value(number)) == number


def plots(world):
    replay = Replay(world.cast, settings.DEMO_CASES / "mexico-ejido-plots.toml")
    period = replay.prepared_period(replay.accepted_project(), replay.case.periods[0])
    return period, period.project.samples.get()


def crew(world, language):
    browser = browser_of(world.operator)
    browser.cookies[settings.LANGUAGE_COOKIE_NAME] = language
    return browser


def test_a_plot_is_entered_corrected_and_downloaded_in_spanish(world):
    period, sample = plots(world)
    first, second = sample.sites.all()[:2]
    page, today = first.get_absolute_url(), {"visited_on": timezone.localdate().isoformat()}
    typed = PINE | today | {"diameter": "31,5", "height": "12,3450", "wood_density": "0,456"}
    browser = crew(world, "es")
    for wrong, said in [
        (typed | {"height": "12,345"}, "12,3450"),
        (typed | {"vigor": ""}, "Todo árbol necesita este dato."),
        (typed | {"no_trees": "true"}, "El formulario describe un árbol."),
        (today | {"revision": 0, "diameter_unit": "cm"}, "indique abajo que la parcela no tiene árboles"),
    ]:
        answer = browser.post(page, wrong)
        assert answer.status_code == 400 and said in answer.text
    assert not first.entries.exists()

    assert browser.post(page, today | {"revision": 0, "no_trees": "true"}).url == second.get_absolute_url()
    assert browser.get(page).context["form"].initial["line"] == 1
    assert "31,5 cm" in browser.post(page, typed | {"line": 1, "revision": 1}, follow=True).text
    for language in LANGUAGES:
        browser = crew(world, language)
        inputs = re.findall(r'<input[^>]* name="(\w+)" value="([^"]*)"', browser.get(page, {"line": 1}).text)
        assert browser.post(page, PINE | dict(inputs)).status_code == 302
    saved = [entry.values for entry in first.entries.filter(revision__gt=1)]
    assert [(each["diameter"], each["height"], each["wood_density"]) for each in saved] == [(31.5, 12.345, 0.456)] * 4

    content = browser.get(reverse("sample-workbook", args=[sample.id])).getvalue()
    headers = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()[0]
    english = {column.label for column in sample.spec.columns if column.name != "vigor"}
    assert not [header for header in headers if header.startswith(tuple(english))]
    upload = world.upload(period, content, slot=sample.slot, name="muestra.xlsx")
    tree = load_extract(upload.extract_id).counted().iloc[0]
    assert list(tree[["plot", "dbh_cm", "height_m", "vigor", "wood_density"]]) == ["1", 31.5, 12.345, 1, 0.456]

    # On a weak signal one form may arrive twice. Two like trees, each from its own form, are still two.
    third = sample.sites.get(position=3)
    for _ in range(2):
        once = typed | {"sent_once": browser.get(third.get_absolute_url()).context["form"]["sent_once"].value()}
        assert [browser.post(third.get_absolute_url(), once).status_code for _ in range(2)] == [302, 302]
    assert sorted(third.entries.values_list("line", flat=True)) == [1, 2]
    assert browser.get(third.get_absolute_url()).text.count("ya se había guardado") == 1
    entries.strike_out(world.operator, third.entries.get(line=2))
    assert browser.get(third.get_absolute_url()).context["form"].initial["diameter_unit"] == "cm"

    # A program's numbers mean the same whatever language it asks for.
    values = {"species": "Pinus patula", "vigor": 1, "diameter": 12.345, "diameter_unit": "cm"}
    route, spanish = f"/api/v1/sites/{second.id}/entries/", {"Accept-Language": "es"}
    assert api_of(world.operator).post(route, {"values": values}, "json", headers=spanish).data["values"] == values
    with invalid("diameter"):
        entries.enter(world.operator, second, values=values | {"diameter": "12,5"})


def test_sites_are_searched_and_struck_out_only_after_a_question(world):
    period, sample = field.drawn(world)
    sites = list(sample.sites.all())
    made = [entries.enter(world.operator, site, values={"status": "replaced"}) for site in sites]
    browser, last = crew(world, "es-mx"), max(sites, key=lambda site: len(site.name))
    assert list(browser.get(sample.get_absolute_url(), {"q": last.name}).context["page"]) == [last]

    content = browser.get(reverse("sample-workbook", args=[sample.id])).getvalue()
    assert "reemplazado" in CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()[1]
    upload = world.upload(period, content, slot="sample", name="muestra.xlsx")
    assert set(load_extract(upload.extract_id).counted()["status"]) == {"replaced"}

    strike = reverse("field-entry-strike-out", args=[made[0].id])
    assert f"«Reemplazado» dejará de contar en Sitio {sites[0].name}" in browser.get(strike).text
    assert sites[0].entries.count() == 1
    browser.post(strike)
    assert sites[0].entries.get(revision=2).values is None
