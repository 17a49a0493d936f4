import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils.html import escape

from quantification.errors import InputError
from registry.core.errors import Forbidden
from registry.documents import selectors, services
from registry.documents.folders import Folder
from registry.documents.models import Filing, Version
from registry.documents.services import Offer, supply
from registry.documents.wording import as_seen
from registry.projects.selectors import application_checks
from registry.projects.services import application, lifecycle, parties
from registry.reporting.selectors import submission_blockers
from registry.reporting.services import periods
from tests.support import stories
from tests.support.refusals import refused, stopped_by_the_database
from tests.support.world import api_of, browser_of, fresh, work_off_jobs
from verification.demo.documents import supply_for_application
from verification.services import review


def file(content=b"A plan.", name="plan.pdf"):
    return SimpleUploadedFile(name, content)


def give(world, owner, key="", content=b"A plan.", **options):
    return supply(world.operator, owner, [Offer(key, file=file(content), **options)])[0]


def missing(owner):
    return [item.asked.key for item in Folder.of(fresh(owner)).items() if item.is_missing]


def download(actor, version):
    url = reverse("document-download", args=[version.id]) if actor else version.public_url
    response = browser_of(actor).get(url)
    return b"".join(response.streaming_content) if response.status_code == 200 else response.status_code


def test_an_application_lists_what_is_missing_and_one_form_supplies_it_all(world):
    project = world.draft_project()
    blockers = [check.code for check in application_checks(project) if check.level == "blocker"]
    assert blockers == ["document-missing"] * 3 + ["not-signed"]
    with refused("blocked"):
        application.apply(world.operator, project)
    posted = {f"file-{key}": file() for key in ("listing", "initial-maintenance-plan", "initial-monitoring-plan")}
    posted |= {"sign-eligibility-attestation": "on", "confidential-listing": "on", "title": "Deed", "file": file()}
    assert browser_of(world.operator).post(Folder(project).get_absolute_url(), posted).status_code == 302
    application.accept(world.staff, application.apply(world.operator, project))

    signed = Version.objects.get(key="eligibility-attestation")
    assert (signed.supplied_by, signed.attestation[:14]) == (world.operator.user, "I act for the ")
    assert hashlib.sha256(download(None, signed)).hexdigest() == signed.file_id
    assert download(None, signed).decode() == signed.attestation
    page = browser_of(None).get(reverse("public-project", args=[project.id])).text
    assert "Deed" in page and "1 confidential document is not shown" in page
    assert download(None, Version.objects.get(key="listing")) == 404
    with stopped_by_the_database():
        Version.objects.update(title="Other")
    with stopped_by_the_database():
        Filing.objects.update(occasion="added")


def test_a_run_keeps_the_versions_that_it_was_submitted_with(world):
    period = world.period()
    assert len([check for check in submission_blockers(period) if check.code == "document-missing"]) == 3
    mistake, first = (give(world, period, "maintenance-plan", content) for content in (b"Wrong file", b"First"))
    assert [download(actor, first) for actor in (world.operator, world.staff, None)] == [b"First", 404, 404]
    first_run = world.advance(period, "verifying").submitted_run
    assert [download(actor, first) for actor in (world.verifier, world.staff, None)] == [b"First", b"First", 404]
    assert download(world.staff, mistake) == 404
    with refused("wrong_status"):
        give(world, period, "maintenance-plan")

    review.return_report(world.staff, period, reason="The plan is thin.")
    assert missing(period) == ["report-attestation"]
    second = give(world, period, "maintenance-plan", b"Second")
    staff_page = browser_of(world.staff).get(Folder.of(period).get_absolute_url()).text
    assert str(first.id) in staff_page and str(second.id) not in staff_page
    second_run = world.advance(period, "approved").submitted_run
    plans = [selectors.documents_of_run(run)["maintenance-plan"] for run in (first_run, second_run)]
    assert [(plan.number, download(None, plan)) for plan in plans] == [(2, 404), (3, b"Second")]
    assert "listing" in selectors.documents_of_run(second_run)
    listed = api_of(world.staff).get(reverse("api:document-list"), {"run": first_run.id, "key": "maintenance-plan"})
    assert [each["sha256"] for each in listed.json()["results"]] == [hashlib.sha256(b"First").hexdigest()]


def test_a_bad_offer_is_named_and_nothing_is_saved(world):
    project = world.draft_project()
    too_large = file(name="scan.pdf")
    too_large.size = 50_000_001
    for offer, words in [
        (Offer("listing", file=too_large), "scan.pdf: The file has 50.0 MB, and the limit is 50 MB"),
        (Offer("listing", file=file(b"")), "empty"),
        (Offer("listing"), "needs a file"),
        (Offer("lisitng", file=file()), "Choose one of: listing"),
        (Offer("eligibility-attestation", file=file()), "is an attestation"),
        (Offer(title=" ", file=file()), "Say what this document is"),
    ]:
        with pytest.raises(InputError, match=words):
            supply(world.operator, project, [Offer("initial-monitoring-plan", file=file()), offer])
    for actor in (world.viewer, world.staff, world.other_operator):
        with pytest.raises(Forbidden):
            supply(actor, project, [Offer("eligibility-attestation")])
    assert not Version.objects.exists()


def test_the_confidential_mark_is_inherited_and_only_staff_take_back_what_is_public(world):
    project, api = world.draft_project(), api_of(world.operator)
    give(world, project, "listing", is_confidential=True)
    again = api.post(reverse("api:project-documents", args=[project.id]), {"key": "listing", "file": file()}).json()
    assert (again["number"], again["is_confidential"]) == (2, True)
    world.steps().accept(project)
    listing = Version.objects.get(id=again["id"])

    def mark(actor, is_confidential):
        url = reverse("api:document-mark", args=[listing.id])
        return api_of(actor).post(url, {"is_confidential": is_confidential}, format="json").status_code

    assert (mark(world.staff, False), download(None, listing)) == (403, 404)
    assert (mark(world.operator, False), download(None, listing)) == (200, b"A plan.")
    assert (mark(world.operator, True), download(None, listing)) == (403, b"A plan.")
    assert (mark(world.staff, True), download(None, listing)) == (200, 404)


def test_a_confidential_box_with_no_file_is_not_silently_ignored(world):
    give(world, project := world.draft_project(), "listing")
    posted = {"confidential-listing": "on", "sign-eligibility-attestation": "on"}
    answer = browser_of(world.operator).post(Folder(project).get_absolute_url(), posted)
    assert (answer.status_code, Version.objects.count()) == (400, 1)
    assert "This box marks a new file" in answer.text


def test_a_removed_document_is_not_sent_and_an_accepted_one_stays(world):
    project = world.draft_project()
    services.remove(world.operator, extra := give(world, project, title="Old  notes"))
    project = world.steps().accept(project)
    assert download(world.staff, extra) == 404
    with refused("not_removable"):
        services.remove(world.operator, Version.objects.get(key="listing"))
    later = give(world, project, title="old notes")
    lifecycle.reinstate(world.staff, lifecycle.suspend(world.staff, project, reason="Why."), reason="Why.")
    assert (later.number, download(world.staff, later), download(None, later)) == (2, b"A plan.", 404)


def test_a_signature_lapses_when_its_organisation_no_longer_runs_the_project(world):
    project, designee = world.draft_project(), world.other_operator
    project = parties.name_designee(world.operator, project, organisation=designee.organisation.name)
    supply_for_application(world.steps(designee).cast, project)
    assert missing(project) == []
    parties.remove_designee(world.operator, project)
    assert missing(project) == ["eligibility-attestation"]


def test_a_document_with_a_deadline_is_supplied_once_ahead_of_its_report(world):
    project = world.project("cfc-planting-11", stories.PLANTING)
    assert selectors.supplied_at(project, "ownership") is None
    give(world, project, "ownership")
    assert selectors.supplied_at(project, "ownership") is not None
    period = periods.open_period(world.operator, project, {"milestone": 0})
    work_off_jobs()
    give(world, period, "design-document")
    assert "implementation-agreement" in missing(period)
    assert not {"ownership", "design-document"} & set(missing(period))
    assert selectors.supplied_at(project, "design-document") is None


def test_an_attestation_keeps_the_words_that_its_signer_read(world):
    project, browser = world.draft_project(), browser_of(world.operator)
    page = Folder(project).get_absolute_url()
    shown = browser.get(page, headers={"Accept-Language": "es-MX"}).text
    assert 'name="language" value="es-mx" id=' in shown
    # The signer turns to English in another tab, and then sends the Spanish page.
    browser.post(page, {"sign-eligibility-attestation": "on", "language": "es-mx"})
    version = Version.objects.get()
    assert version.signed_in == "es-mx" and version.signed_words != version.attestation
    assert f">{escape(version.signed_words)}</blockquote>" in shown
    assert download(world.operator, version).decode() == f"{version.signed_words}\n\n{version.attestation}"
    in_english = browser.get(version.get_absolute_url()).text
    assert escape(version.signed_words) in in_english and "Español (México)" in in_english
    assert missing(project) == ["listing", "initial-maintenance-plan", "initial-monitoring-plan"]

    again = supply(world.operator, project, [Offer("eligibility-attestation")])[0]
    assert (again.signed_in, again.signed_words) == ("en", version.attestation)
    assert as_seen("Words that nobody translated.", "es") == ("Words that nobody translated.", "en")
