from datetime import date

import pytest
from babel.messages import Message as Entry
from django.urls import reverse
from django.utils import translation

from quantification.cases import FolderSources, load_case, run_case
from quantification.messages import say, say_count
from quantification.messages.storing import dump, tagged
from registry.core.languages import catalogue, marked
from registry.core.models import Waiting
from tests.support.english import ROOT, is_english
from tests.support.world import api_of, browser_of

CASES = ("mexico-plots", "planting-mortality", "preservation-60-acres", "urban-sample")


def test_the_catalogue_is_complete_and_compiled():
    path = catalogue.po_file(ROOT, "es")
    spanish = catalogue.read(path, "es")
    assert catalogue.compiled(spanish) == path.with_suffix(".mo").read_bytes(), "run: ./run translations es"
    catalogue.update(spanish, marked.in_source(ROOT))
    assert catalogue.faults(spanish) == []


@pytest.mark.parametrize("wrong", ["", "{area} ha", "{area:,.0f} ha", "ha", "{area:,.2f} <b>ha</b>"])
def test_a_translation_may_not_drop_or_round_a_figure(wrong):
    assert catalogue.fault(Entry("{area:,.2f} ha", wrong))
    assert not catalogue.fault(Entry("{area:,.2f} ha", "hectáreas: {area:,.2f}"))


@pytest.mark.parametrize(
    ("language", "written"),
    [("en", "1,234.50 4 Mar 2025"), ("es-mx", "1,234.50 4 mar 2025"), ("es", "1\xa0234,50 4 mar 2025")],
)
def test_numbers_and_days_are_written_the_readers_way(language, written):
    with translation.override(language):
        assert str(say("{tonnes:,.2f} {day}", tonnes=1234.5, day=date(2025, 3, 4))) == written


def test_no_decimal_can_pass_for_thousands():
    with translation.override("es"):
        written = [str(say("{tonnes:,}", tonnes=tonnes)) for tonnes in (105.861, 105861, 0.861, 1105.861)]
    assert written == ["105,8610", "105\xa0861", "0,861", "1\xa0105,861"]


@pytest.mark.parametrize("name", CASES)
def test_no_result_depends_on_the_language_of_whoever_asks(name):
    def computed(language):
        with translation.override(language):
            outcomes = run_case(load_case(ROOT / "examples" / f"{name}.toml"), FolderSources(ROOT / "examples"))
            return [tagged(dump(outcome)) for outcome in outcomes]

    assert computed("es") == computed("en")


@pytest.mark.parametrize("typed", ["Yes", 'x\x1e{"$say": "Yes"}', "{count} 50% \x1e"])
def test_a_stored_message_is_translated_and_a_users_text_is_not(db, typed):
    rows = say_count(
        "{count:,} row of your file is left out: {reasons}.",
        "{count:,} rows of your file are left out: {reasons}.",
        2000,
        reasons=typed,
    )
    Waiting.objects.create(key="key", who=say("Yes"), title=typed, about=rows, shared=False)
    row = Waiting.objects.get(about__english__icontains="2,000 ROWS", title__english__icontains=typed[:1])
    assert not Waiting.objects.filter(about__english__icontains="plural")
    with translation.override("es"):
        assert (str(row.who), str(row.title)) == ("Sí", typed)
        assert str(row.about) == f"Se descartan 2\xa0000 filas de su archivo: {typed}."


def test_the_apis_messages_follow_the_clients_language_and_its_figures_do_not(world):
    address = reverse("api:run-detail", args=[world.period().working_run_id])
    english, spanish = (api_of(world.operator).get(address, HTTP_ACCEPT_LANGUAGE=each).json() for each in ("en", "es"))
    assert english["result"]["figures"] == spanish["result"]["figures"]
    assert "Créditos de este periodo" in [line["label"] for line in spanish["result"]["trace"]]


def test_the_glossary_has_the_protocols_terms_in_the_readers_language(db):
    def terms(**query):
        found = browser_of(None).get(reverse("glossary-terms"), query, HTTP_ACCEPT_LANGUAGE="es-MX").json()["terms"]
        return {spelling for term in found for spelling in term["spellings"]}

    assert {"línea de base", "DAP"} <= terms(protocol="unknown") < terms(protocol="car-mexico-2019")


def test_english_is_told_from_spanish():
    assert [is_english(text) for text in ("Sign out", "Quedan 3 of the wombats", "Cerrar sesión")] == [
        True,
        True,
        False,
    ]
