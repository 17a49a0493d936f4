"""Pages speak the reader's language. What is hashed, signed or exported does not."""

import io
import zipfile

import pytest
from django.core.management import call_command
from django.test import Client
from django.urls import reverse
from django.utils import translation
from python_calamine import CalamineWorkbook

from quantification.bundles.verdict import check_bundle
from registry.core import files
from registry.imports import services as imports
from registry.issuance.services import cancellations, reversals
from registry.ledger.models import Retirement
from registry.ledger.picking import Pick
from registry.ledger.services import retiring, transfers
from registry.proof.models import Bundle, Checkpoint
from registry.proof.selectors import key_list
from registry.proof.services import bundles, checkpoints
from tests.support.moving_in import as_csv_files, earlier_registry
from tests.support.world import browser_of, fresh, work_off_jobs

LISTS = ("projects", "issuances", "retirements", "reversals", "entries", "pools")


@pytest.fixture
def project(world):
    """One of everything that the ledger can record, all done by people who read Spanish."""
    with translation.override("es"):
        project = world.planting_period(status="approved").project
        source = imports.check(world.staff, tables=as_csv_files(earlier_registry()))
        work_off_jobs()
        imports.confirm(world.staff, source)
        transfers.accept(
            world.holder, transfers.offer(world.operator, Pick(40), receiver=world.holder.organisation.name)
        )
        retiring.retire(world.holder, Pick(7), beneficiary="Un pueblo", purpose="Vuelos")
        proposal = cancellations.propose(world.staff, serials=[f"{project.code}-2010-01-302"], reason="Doble")
        cancellations.approve(world.second_staff, proposal)
        loss = reversals.report_loss(world.operator, project, text="Incendio")
        reversals.rule(world.staff, loss, quantity=6, cause="unavoidable", reason="Visto.")
        work_off_jobs()
        checkpoints.make_checkpoint(world.staff)
    return project


def members(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def fetch(language, route, *arguments):
    response = Client().get(reverse(route, args=arguments), headers={"Accept-Language": language})
    assert response.status_code == 200
    content = b"".join(response.streaming_content) if response.streaming else response.content
    return members(content) if content.startswith(b"PK") else content


def test_a_ledger_written_in_spanish_audits_and_exports_the_same_for_all(world, project, tmp_path):
    (checkpoint := tmp_path / "checkpoint.json").write_bytes(
        fetch("es", "checkpoint-file", Checkpoint.objects.get().id)
    )
    for language in ("en", "es"):
        with translation.override(language):
            call_command("audit", checkpoint=[checkpoint])
    assert Retirement.objects.get(beneficiary="=A city").purpose == "Retired in an earlier registry."

    issuance = project.issuances.get()
    table = issuance.run.uploads.get().extract_id
    for route in (
        *([f"public-{name}-csv"] for name in LISTS),
        *(["public-pool-csv", "CFC"], ["checkpoint-table"], ["key-file"], ["public-table", issuance.id, table, "csv"]),
        *(["public-export", "cadt"], ["public-export", "offsetsdb"]),
        *(["api:public-entry-list"], ["api:public-retirement-list"]),
    ):
        assert fetch("es", *route) == fetch("en", *route), route

    written_in_spanish = fetch("es", "bundle-file", issuance.id)
    with files.local_path(Bundle.objects.get().file_id) as path:
        assert check_bundle(path, key_list()).passed
    Bundle.objects.update(file=None)
    with translation.override("en"):
        bundles.bundle_of(issuance)
        work_off_jobs()
    assert fetch("en", "bundle-file", issuance.id) == written_in_spanish

    reversal, staff = project.reversals.get(), browser_of(world.staff)
    for language, ruling, reason in (
        ("en", "Staff ruled unavoidable, with 6 credits lost. Visto.", "To make good reversal 1"),
        ("es", "resolvió que fue inevitable, con una pérdida de 6 créditos. Visto.", "Para compensar la reversión 1"),
    ):
        staff.cookies["django_language"] = language
        assert ruling in staff.get(reversal.get_absolute_url()).text
        assert reason in staff.get(reverse("public-retirements")).text


def test_an_imports_problems_and_help_are_in_spanish_but_its_headers_are_not(world):
    sheets = earlier_registry()
    sheets["Credits"][1][6] = "Nadie"
    source = imports.check(world.staff, tables=as_csv_files(sheets))
    work_off_jobs()
    staff = browser_of(world.staff)
    staff.cookies["django_language"] = "es"
    assert "La hoja Organisations no incluye a &quot;Nadie&quot;." in staff.get(fresh(source).get_absolute_url()).text
    blank = CalamineWorkbook.from_filelike(
        io.BytesIO(b"".join(staff.get(reverse("import-template")).streaming_content))
    )
    assert blank.get_sheet_by_name("Pools").to_python() == [["Programme", "Balance"]]
    assert ["Credits", "Vintage", "sí", "un número entero", "Un año."] in blank.get_sheet_by_name("Columns").to_python()
