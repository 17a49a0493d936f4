"""What a review stores reads in Spanish later, and does not depend on the language of whoever made it."""

import pytest
from django.urls import reverse
from django.utils import timezone, translation

from tests.support import stories
from tests.support.reviewing import ask, items_of, read_workbook, resubmit, text_of_pdf, workbook_bytes
from tests.support.world import browser_of, fresh
from verification.demo.steps import Steps
from verification.models import Statement
from verification.services import findings, review, visits


def in_language(language, address, actor=None):
    return browser_of(actor).get(address, headers={"Accept-Language": language})


@pytest.mark.parametrize("signed_in", ["en", "es"])
def test_a_frozen_report_is_in_its_readers_language_whichever_it_was_signed_in(world, signed_in):
    period = world.period(trees=stories.hackberries(1000), status="verifying")
    with translation.override(signed_in):
        finding = findings.close(world.verifier, ask(world, period, title="Statement"), text="Checklist")
        day = timezone.localdate().replace(2021, 8, 4)
        visits.record_visit(world.verifier, finding.engagement, kind="site", held_on=day, summary="Walked it.")
        issuance = review.approve(world.staff, world.advance(period, "verified"))
    # 1,000 trees of 476.66 kg C at 3.67 t CO2 a tonne, less 0.018 t for fuel.
    assert Statement.objects.get().credits == 1749

    def printed(language, kind="verification"):
        return text_of_pdf(in_language(language, reverse("public-report-pdf", args=[issuance.id, kind])))

    expected = {
        "en": ["Opinion Positive", "may be issued 1,749", "4 Aug 2021 Site visit", "Page 1"],
        "es-mx": ["Opinión Positiva", "pueden emitirse 1,749", "4 ago 2021 Visita de campo", "Página 1"],
        # The last is the verifier's own title, which only looks like a word of ours.
        "es": ["Opinión Positiva", "pueden emitirse 1 749", "Cumple", "Statement Aclaración, material"],
    }
    for language, phrases in expected.items():
        text = printed(language)
        assert [phrase for phrase in phrases if phrase not in text] == []
    assert "Créditos verificados 1 749" in printed("es", "validation")
    page = in_language("es", finding.engagement.get_absolute_url(), world.staff).text
    assert "El reporte fue aprobado." in page


def test_answers_given_in_spanish_hold_for_a_new_version_read_in_english(world):
    period = world.period(status="verifying")
    with translation.override("es"):
        Steps(world.cast).tick_checklist(period)
    assert all(item.answer for item in items_of(resubmit(world, period)).values())

    period = resubmit(world, fresh(period), trees=stories.hackberries(101))
    with translation.override("es"):
        reopened = [str(name) for name in items_of(period)["measurements"].reopened_by]
    assert reopened
    assert not set(reopened) & set(items_of(period)["measurements"].reopened_by)


def test_each_language_has_its_workbook_with_the_same_numbers(world):
    run = world.period(trees=stories.hackberries(3) + b"\nT900,Celtis occidentalis,,,41.5,-93.0").working_run
    english, spanish = (read_workbook(workbook_bytes(world.operator, run, language)) for language in ("en", "es"))
    values = [row["Valor"] for row in spanish["Memoria de cálculo"]]
    assert values == [row["Value"] for row in english["Trace"]]
    assert values == pytest.approx([line.value for line in run.outcome.trace], rel=1e-14)
    assert not set(english) & set(spanish)
    reasons = [row["Motivo de descarte"] for rows in spanish.values() for row in rows if "Motivo de descarte" in row]
    assert reasons == ["", "", "", "sin diámetro"]


def test_a_spanish_workbook_has_its_choices_in_spanish(world):
    trees = (
        b"tree_id,species,dbh_cm,height_m,status\nT1,Celtis occidentalis,40,15,good\nT2,Celtis occidentalis,40,15,snag"
    )
    sheets = read_workbook(workbook_bytes(world.operator, world.period(trees=trees).working_run, "es"))
    assert [row["Estado"] for rows in sheets.values() for row in rows if "Estado" in row] == ["vivo", "muerto"]
