from datetime import date
from uuid import uuid4

import pytest
from django.urls import reverse

from registry.accounts.selectors import waiting_for
from registry.projects.models import Project
from registry.projects.selectors import projects_for
from registry.projects.services import application
from registry.reporting.services import periods
from tests.support import stories
from tests.support.refusals import invalid, refused
from tests.support.reviewing import ask, sign
from tests.support.world import api_of, browser_of, fresh, join
from verification.demo.steps import Steps
from verification.selectors import current_engagement, statement_of
from verification.services import bodies, engagements, findings, review, statements


@pytest.fixture
def period(world):
    return world.period(status="verifying")


def test_an_application_with_a_missing_fact_is_not_sent(world):
    project = world.draft_project(facts={"entity": "utility", "initial_stock_tc": 0})
    with refused("blocked"):
        application.apply(world.operator, project)


def test_each_step_waits_for_the_right_role(world):
    period = world.period()
    for status, role in [
        ("draft", "operator"),
        ("submitted", "staff"),
        ("verifying", "verifier"),
        ("verified", "staff"),
    ]:
        period = world.advance(period, status)
        waiting = [name for name in ("operator", "staff", "verifier") if waiting_for(getattr(world, name)).exists()]
        assert waiting == [role]


def test_staff_must_approve_the_figures_that_an_operator_supplied(world):
    with invalid("approve_stated_figures"):
        review.validate(world.staff, world.period(status="submitted"))


def test_only_a_body_approved_for_the_protocol_is_assigned(world):
    body, period = world.verifier.organisation, world.period(status="validated")
    for protocols, expiry in [(["cfc-planting-11"], date(2200, 1, 1)), (["arb-urban-2010"], date(2020, 1, 1))]:
        bodies.approve_body(world.staff, body, protocols=protocols, expires_on=expiry)
        with invalid("body"):
            engagements.assign(world.staff, period, body=body)


def test_a_statement_needs_the_whole_checklist_and_no_open_material_finding(world, period):
    with refused("checklist_incomplete"):
        sign(world.verifier, period)
    engagement, _ = world.steps().tick_checklist(period)
    finding = findings.raise_finding(
        world.verifier, engagement, title="Fuel", text="Receipts?", kind="clarification", is_material=True
    )
    findings.reply(world.operator, finding, text="Attached.")
    with refused("open_finding"):
        sign(world.verifier, period)
    findings.close(world.verifier, finding, text="Seen.")
    with invalid("credits"):
        sign(world.verifier, period, stories.CREDITS_OF_100_HACKBERRIES + 1)
    assert sign(world.verifier, period).run_id == period.submitted_run_id


def test_an_unmet_item_rules_out_a_positive_opinion(world, period):
    engagement, run = world.steps().tick_checklist(period)
    answer = {"key": engagement.answers.first().key, "verdict": "not_met", "note": "No evidence.", "revision": 1}
    statements.answer_checklist(world.verifier, engagement, run=run.id, answers=[answer])
    with invalid("opinion"):
        sign(world.verifier, period)


def test_a_member_of_the_operator_cannot_sign_for_the_body(world, period):
    world.steps().tick_checklist(period)
    with refused("not_independent"):
        sign(join(world.viewer.user, world.verifier, "member"), period)


def test_a_member_of_the_designee_cannot_sign_either(world, period):
    world.steps().tick_checklist(period)
    Project.objects.filter(id=period.project_id).update(designee=world.other_operator.organisation)
    with refused("not_independent"):
        sign(join(world.other_operator.user, world.verifier, "member"), period)


def test_staff_decide_only_on_the_version_that_they_read(world, period):
    first = period.submitted_run_id
    review.return_report(world.staff, period, reason="Again.")
    period = world.advance(period, "submitted")
    with refused("conflict"):
        review.validate(world.staff, period, approve_stated_figures=True, run=first)
    period = world.advance(period, "verified")
    with refused("conflict"):
        review.approve(world.staff, period, run=first)


def test_a_bodys_access_ends_with_approval(world, period):
    assert list(projects_for(world.verifier)) == [period.project]
    world.advance(period, "approved")
    assert not projects_for(world.verifier)


def test_a_bodys_access_ends_when_the_report_is_withdrawn(world, period):
    review.return_report(world.verifier, period, reason="Wrong year.")
    periods.withdraw(world.operator, period, reason="We start again.")
    assert not projects_for(world.verifier)


def test_the_page_asks_before_it_disallows_credits(world):
    period = world.period(status="verifying")
    page, address = browser_of(world.verifier), reverse("engagement-sign", args=[current_engagement(period).id])
    assert "You cannot sign yet" in page.get(address).text
    Steps(world.cast).tick_checklist(period)
    assert "You cannot sign yet" not in page.get(address).text

    entered = {"run": period.submitted_run_id, "opinion": "qualified", "credits": 17, "text": "So."}
    assert "I disallow 157 of the 174 credits" in page.post(address, entered).text
    # The tick was for another number.
    assert page.post(address, entered | {"credits": 16, "disallows-157": "on"}).status_code == 400
    assert statement_of(period) is None
    page.post(address, entered | {"disallows-157": "on"})
    assert statement_of(period).credits == 17


def test_the_api_disallows_only_the_credits_that_it_is_told_to(world, period):
    engagement, run = world.steps().tick_checklist(period)
    api, address = api_of(world.verifier), reverse("api:engagement-sign", args=[engagement.id])
    given = {"run": run.id, "opinion": "qualified", "credits": 17, "text": "So."}
    for slip in ({}, {"credits_disallowed": 156}, {"credits": 174, "credits_disallowed": 157}):
        answer = api.post(address, given | slip, format="json")
        assert (answer.status_code, "credits_disallowed" in answer.text) == (400, True)
    assert statement_of(period) is None
    assert api.post(address, given | {"credits_disallowed": 157}, format="json").status_code == 200
    assert statement_of(period).credits == 17

    review.return_report(world.staff, period, reason="Again.")
    _, run = world.steps().tick_checklist(world.advance(period, "verifying"))
    adverse = given | {"run": run.id, "opinion": "adverse", "credits": 0}
    assert api.post(address, adverse, format="json").status_code == 200


def test_a_filter_does_not_tell_another_tenants_id_from_an_unknown_one(world, period):
    finding, area = ask(world, period), period.project.areas.get()
    outsider, owner = api_of(world.other_operator), api_of(world.operator)
    for route, name, real, owned in [
        ("period", "project", period.project_id, 1),
        ("boundary", "area", area.id, 0),
        ("engagement", "period", period.id, 1),
        ("finding", "engagement", finding.engagement_id, 1),
        ("finding", "period", period.id, 1),
    ]:
        address, unknown = reverse(f"api:{route}-list"), uuid4()
        assert outsider.get(address, {name: real}).json() == outsider.get(address, {name: unknown}).json()
        assert [len(owner.get(address, {name: each}).json()["results"]) for each in (real, unknown)] == [owned, 0]


def test_closing_a_finding_asks_first(world):
    finding = ask(world, world.period(status="verifying"))
    page, address = browser_of(world.verifier), reverse("finding-close", args=[finding.id])
    assert "This is final" in page.get(address).text
    assert browser_of(world.operator).post(address, {"text": "Seen."}).status_code == 403
    assert fresh(finding).status == "open"
    page.post(address, {"text": "Seen."})
    assert fresh(finding).status == "closed"


def test_withdrawing_a_report_does_not_hide_its_adverse_statement(world):
    first = world.period(status="verifying")
    world.steps().tick_checklist(first)
    sign(world.verifier, first, credits=0, opinion="adverse")
    review.return_report(world.staff, fresh(first), reason="It is not sound.")
    periods.withdraw(world.operator, fresh(first), reason="To start again.")
    again = world.period(first.project, status="verified")
    page = browser_of(world.staff).get(reverse("period-approve", args=[again.id])).text
    assert "Withdrawn report, 2020" in page
    assert "Adverse, for 0 credits" in page
    world.advance(again, "approved")
    later = world.period(
        first.project, stories.year(2021), stories.hackberries(100, 45, latitude=31), status="verified"
    )
    assert "Withdrawn report" not in browser_of(world.staff).get(reverse("period-approve", args=[later.id])).text
