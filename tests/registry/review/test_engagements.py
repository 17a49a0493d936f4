"""Conflicts of interest, a change of body, threads and visits."""

from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from registry.accounts.selectors import waiting_for
from registry.core.errors import Forbidden
from registry.projects.selectors import projects_for
from registry.projects.services import lifecycle
from tests.support import stories
from tests.support.refusals import invalid, refused
from tests.support.reviewing import ask, content_of, items_of
from tests.support.world import api_of, browser_of, fresh, join
from verification.selectors import current_engagement
from verification.services import engagements, findings, review, visits


@pytest.fixture
def assigned(world):
    return engagements.assign(world.staff, world.period(status="validated"), body=world.verifier.organisation)


@pytest.fixture
def period(world):
    return world.period(status="verifying")


def titles_for(actor):
    return [row.title for row in waiting_for(actor)]


def test_a_body_sees_only_who_is_involved_until_it_declares(world, assigned):
    period, browser, api = assigned.period, browser_of(world.verifier), api_of(world.verifier)
    run = period.submitted_run
    pages = [thing.get_absolute_url() for thing in (period.project, period, run, run.uploads.get())]
    pages.append(reverse("run-report", args=[run.id, "project"]))
    assert titles_for(world.verifier) == ["Declare any conflict of interest"]
    assert {browser.get(page).status_code for page in pages} == {404}
    form = browser.get(assigned.get_absolute_url(), follow=True)
    assert world.operator.organisation.name in form.text
    assert "Checklist" not in form.text
    [listed] = api.get("/api/v1/engagements/").json()["results"]
    assert (listed["status"], listed["operator_name"]) == ("declaring", world.operator.organisation.name)
    assert api.get(f"/api/v1/engagements/{assigned.id}/").json()["error"]["code"] == "not_declared"

    declaration = f"/api/v1/engagements/{assigned.id}/declare/"
    assert api.post(declaration, {}, format="json").status_code == 400
    with refused("not_independent"):
        engagements.declare(join(world.viewer.user, world.verifier, "member"), assigned, has_conflict=False)
    assert api.post(declaration, {"has_conflict": False}, format="json").json()["status"] == "active"
    assert {browser.get(page).status_code for page in pages} == {200}
    assert titles_for(world.verifier) == ["Verify the report"]


def test_a_conflict_hands_the_report_back_for_another_body(world, assigned):
    period = assigned.period
    with invalid("details"):
        engagements.declare(world.verifier, assigned, has_conflict=True)
    engagements.declare(world.verifier, assigned, has_conflict=True, details="We advised another client on it.")
    assert fresh(period).status == "validated"
    assert (titles_for(world.verifier), titles_for(world.staff)) == ([], ["Assign a verification body"])
    for actor, reads in [(world.staff, True), (world.operator, False)]:
        assert ("another client" in browser_of(actor).get(assigned.get_absolute_url()).text) == reads
        assert ("another client" in api_of(actor).get(f"/api/v1/engagements/{assigned.id}/").text) == reads
    with invalid("body"):
        engagements.assign(world.staff, period, body=world.verifier.organisation)
    engagements.assign(world.staff, period, body=world.unassigned_verifier.organisation)


def test_a_conflict_found_later_ends_the_bodys_work_on_the_whole_project(world, period):
    other = world.period(period.project, stories.year(2021), status="verifying")
    url = reverse("engagement-declare", args=[current_engagement(period).id])
    assert browser_of(world.verifier).post(url, {"details": "We have just bought its credits."}).status_code == 302
    assert [fresh(each).status for each in (period, other)] == ["validated", "validated"]
    assert not projects_for(world.verifier)


def test_the_next_body_starts_afresh_and_reads_what_the_last_one_found(world, period):
    first, _ = world.steps().tick_checklist(period)
    finding, successor = ask(world, period), world.unassigned_verifier
    engagements.end(world.staff, first, reason="It missed its deadline.")
    assert not projects_for(world.verifier)
    assert titles_for(world.operator) == []
    second = engagements.assign(world.staff, period, body=successor.organisation)
    assert browser_of(successor).get(finding.get_absolute_url()).status_code == 404
    engagements.declare(successor, second, has_conflict=False)
    assert not any(item.answer for item in items_of(period).values())
    assert finding.get_absolute_url() in browser_of(successor).get(second.get_absolute_url()).text
    assert "Receipts?" in browser_of(successor).get(finding.get_absolute_url()).text
    with refused("engagement_ended"):
        findings.reply(world.operator, finding, text="Too late.")

    world.verifier = successor
    issuance = world.advance(period, "approved").issuance
    published = browser_of(None).get(reverse("public-report", args=[issuance.id, "validation"])).text
    assert "It missed its deadline." in published
    assert "Material findings left open: 1" in published


def test_engagements_end_with_the_project(world):
    for end, actor in [(lifecycle.terminate, world.staff), (lifecycle.withdraw, world.operator)]:
        period = world.period(status="verifying")
        engagement = ask(world, period).engagement
        end(actor, period.project, reason="It is over.")
        assert fresh(engagement).status == "ended"
        assert not projects_for(world.verifier)
        assert not waiting_for(world.verifier)
        assert not waiting_for(world.operator).filter(project_id=period.project_id)


def test_a_thread_carries_files_in_pages_and_api(world, period):
    engagement, api = current_engagement(period), api_of(world.verifier)
    asked = {"title": "Fuel", "text": "See the photo.", "kind": "corrective_action", "is_material": True}
    asked |= {"item": "emissions", "attachments": [SimpleUploadedFile("camión.jpg", b"photo")]}
    raised = api.post(f"/api/v1/engagements/{engagement.id}/findings/", asked, format="multipart").json()
    [finding] = items_of(period)["emissions"].findings
    assert str(finding.id) == raised["id"]

    operator, page = browser_of(world.operator), finding.get_absolute_url()
    refusal = operator.post(page, {"text": "Kept text.", "attachments": [SimpleUploadedFile("blank.pdf", b"")]})
    assert all(words in refusal.text for words in ("blank.pdf: The file is empty.", "Kept text."))
    receipts = [SimpleUploadedFile(f"receipt-{month}.html", f"<p>{month}".encode()) for month in ("may", "june")]
    assert operator.post(page, {"text": "Here.", "attachments": receipts}).status_code == 302

    thread = api.get(f"/api/v1/findings/{finding.id}/").json()["messages"]
    names = [[file["name"] for file in message["attachments"]] for message in thread]
    assert names == [["camión.jpg"], ["receipt-may.html", "receipt-june.html"]]
    download = api.get(f"/api/v1/finding-attachments/{thread[1]['attachments'][1]['id']}/")
    assert (content_of(download), download["Content-Type"]) == (b"<p>june", "application/octet-stream")


def test_a_loss_reported_from_a_finding_goes_to_staff(world):
    first = world.period(status="verifying")
    with refused("no_credits"):
        findings.report_loss(world.verifier, ask(world, first, is_material=False), text="Nothing is credited yet.")
    world.advance(first, "approved")
    finding = ask(world, world.period(first.project, stories.year(2021), status="verifying"))
    with pytest.raises(Forbidden):
        findings.report_loss(world.operator, finding, text="Not mine to report here.")
    address, browser = reverse("finding-loss", args=[finding.id]), browser_of(world.verifier)
    assert address in browser.get(finding.get_absolute_url()).text
    page = browser.post(address, {"text": "A storm felled twenty.", "credits": 35}, follow=True).text
    reversal = first.project.reversals.get()
    note = reversal.notes.get()
    assert (reversal.source, note.credits, note.text) == ("finding", 35, "2021, finding 1: A storm felled twenty.")
    assert reversal.get_absolute_url() in page
    assert waiting_for(world.staff).filter(url=reversal.get_absolute_url()).exists()
    again = api_of(world.verifier).post(f"/api/v1/findings/{finding.id}/loss/", {"text": "Again."}, format="json")
    assert again.json()["error"]["code"] == "loss_reported"


def test_a_finding_that_makes_no_sense_is_refused(world, period):
    for field, details in [
        ("item", {"item": "no-such-item"}),
        ("is_material", {"kind": "observation"}),
        ("attachments", {"attachments": [SimpleUploadedFile(f"{number}.txt", b"x") for number in range(11)]}),
    ]:
        with invalid(field):
            ask(world, period, **details)
    assert not current_engagement(period).findings.exists()


def test_visits_are_recorded_while_the_operator_mends_the_report(world, period):
    engagement, today = current_engagement(period), timezone.localdate()
    review.return_report(world.verifier, period, reason="Mend it.")
    with invalid("held_on"):
        visits.record_visit(world.verifier, engagement, kind="site", held_on=today + timedelta(2), summary="Planned.")
    api, address = api_of(world.verifier), f"/api/v1/engagements/{engagement.id}/"
    made = [
        api.post(f"{address}visits/", {"kind": kind, "held_on": today, "summary": "Done."}, format="json").json()
        for kind in ("desk", "site")
    ]
    assert api.delete(f"/api/v1/engagement-visits/{made[0]['id']}/").status_code == 204
    assert api.get(address).json()["visits"] == made[1:]
