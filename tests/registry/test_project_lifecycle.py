"""Every change of a project's status, for each role and from each status."""

from datetime import date

import pytest
from django.db import transaction
from django.urls import reverse

from registry.accounts.selectors import waiting_for
from registry.core.errors import Forbidden, Refused
from registry.core.models import AuditEvent, Waiting
from registry.projects import selectors
from registry.projects.models import Project
from registry.projects.moves import MOVES
from registry.projects.services import application, lifecycle, parties
from registry.reporting.services import periods
from tests.support import stories
from tests.support.refusals import invalid, refused, stopped_by_the_database
from tests.support.world import api_of, browser_of, fresh, join, person
from verification.demo.documents import supply_for_application

# Written out apart from the product's own table: who, from where, to where.
OPERATOR, EDITORS, STAFF = {"admin", "member"}, {"admin", "member", "designee"}, {"staff"}
EXPECTED = {
    "apply": (EDITORS, "draft returned", "applied"),
    "return": (STAFF, "applied", "returned"),
    "accept": (STAFF, "applied", "accepted"),
    "reject": (STAFF, "applied returned", "rejected"),
    "withdraw": (OPERATOR, "draft applied returned accepted", "withdrawn"),
    "suspend": (STAFF, "accepted", "suspended"),
    "reinstate": (STAFF, "suspended", "accepted"),
    "renew": (STAFF, "accepted", "accepted"),
    "complete": (STAFF, "accepted", "completed"),
    "terminate": (STAFF, "accepted suspended", "terminated"),
}
RENEWAL = {"reason": "Sound.", "crediting_ends_on": date(2150, 12, 31)}


def attempt(name, actor, project):
    calls = {
        "apply": lambda: application.apply(actor, project),
        "accept": lambda: application.accept(actor, project),
        "return": lambda: application.return_application(actor, project, "A reason."),
        "renew": lambda: lifecycle.renew(actor, project, **RENEWAL),
    }
    with transaction.atomic():
        try:
            calls.get(name, lambda: MOVES[name].perform(actor, project, reason="A reason."))()
            outcome = fresh(project).status
        except Forbidden:
            outcome = "forbidden"
        except Refused as refusal:
            outcome = refusal.code
        transaction.set_rollback(True)
    return outcome


def titles(actor):
    return [row.title for row in waiting_for(actor)]


def test_every_transition_for_each_role_and_status(world):
    project = world.draft_project()
    supply_for_application(world.cast, project)
    designee = world.organisation("designee", "operator")
    parties.name_designee(world.operator, project, organisation=designee.organisation.name)
    roles = {"admin": world.operator, "member": join(person("member"), world.operator, "member"), "designee": designee}
    roles |= {role: getattr(world, role) for role in ("staff", "viewer", "verifier", "other_operator", "newcomer")}
    assert set(lifecycle.TRANSITIONS) == set(EXPECTED)
    for status in Project.Status.values:
        Project.objects.filter(id=project.id).update(status=status)
        for role, actor in roles.items():
            possible = []
            for name, (allowed, sources, target) in EXPECTED.items():
                expected = target if status in sources.split() else "wrong_status"
                assert attempt(name, actor, project) == (expected if role in allowed else "forbidden"), (name, role)
                possible += [name] if role in allowed and expected == target else []
            assert lifecycle.open_to(actor, fresh(project)) == possible


@pytest.mark.parametrize("through", ["page", "api"])
def test_each_move_is_made_with_a_reason_and_enters_the_timeline(world, through):
    def post(name, project, **body):
        actor = world.operator if name == "withdraw" else world.staff
        if through == "api":
            return api_of(actor).post(reverse(f"api:project-{name}", args=[project.id]), body, format="json")
        browser, url = browser_of(actor), reverse(f"project-{name}", args=[project.id])
        assert url in browser.get(project.get_absolute_url()).text
        return browser.post(url, body)

    applied = world.draft_project()
    supply_for_application(world.cast, applied)
    application.apply(world.operator, applied)
    lives = {
        applied: ["reject"],
        world.draft_project(): ["withdraw"],
        world.project(): ["suspend", "reinstate", "renew", "complete"],
        world.project(): ["terminate"],
    }
    for project, names in lives.items():
        for name in names:
            assert post(name, project, **RENEWAL | {"reason": " "}).status_code == 400
            assert post(name, project, **RENEWAL | {"reason": f"Why {name}."}).status_code in (200, 302)
            assert fresh(project).status == EXPECTED[name][2]
            events = AuditEvent.objects.filter(project_id=project.id)
            assert sum(event.summary.endswith(f"Why {name}.") for event in events) == 1
        assert not Waiting.objects.filter(project_id=project.id)


def test_a_project_that_was_never_accepted_stays_unseen(world):
    rejected, withdrawn = world.draft_project(), world.draft_project()
    supply_for_application(world.cast, rejected)
    lifecycle.reject(world.staff, application.apply(world.operator, rejected), reason="Not eligible.")
    lifecycle.withdraw(world.operator, withdrawn, reason="No funds.")
    assert list(selectors.projects_for(world.staff)) == [rejected]
    for project in (rejected, withdrawn):
        assert browser_of(None).get(reverse("public-project", args=[project.id])).status_code == 404
        assert browser_of(world.other_operator).get(project.get_absolute_url()).status_code == 404
    assert api_of(None).get(reverse("api:public-document-list")).json()["results"] == []


def test_a_suspension_holds_a_report_in_place_until_it_is_lifted(world):
    period = world.period(status="verifying")
    before = titles(world.verifier)
    lifecycle.suspend(None, period.project, reason="A reversal is unpaid.")
    assert before
    assert titles(world.verifier) == []
    with refused("wrong_status"):
        world.advance(period, "verified")
    with refused("wrong_status"):
        periods.open_period(world.operator, period.project, stories.year(2021))
    assert lifecycle.reinstate(world.staff, period.project, reason="Paid.").status_reason == ""
    assert titles(world.verifier) == before
    assert world.advance(period, "approved").issuance.credits_gross == stories.CREDITS_OF_100_HACKBERRIES
    assert "withdraw" not in lifecycle.open_to(world.operator, fresh(period.project))
    with refused("has_credits"):
        lifecycle.withdraw(world.operator, period.project, reason="Done.")


def test_termination_withdraws_open_reports_and_ends_the_verifiers_access(world):
    period = world.period(status="verifying")
    draft = periods.open_period(world.operator, period.project, stories.year(2021))
    with refused("report_under_review"):
        lifecycle.complete(world.staff, period.project, reason="Done.")
    assert period.project in selectors.projects_for(world.verifier)
    lifecycle.terminate(None, period.project, reason="The trees are gone.")
    assert (fresh(period).status, fresh(draft).status) == ("withdrawn", "withdrawn")
    assert not selectors.projects_for(world.verifier)
    assert not Waiting.objects.filter(project_id=period.project_id)
    assert browser_of(None).get(reverse("public-project", args=[period.project_id])).status_code == 200


def test_a_renewal_only_lengthens_crediting_and_cannot_be_changed(world):
    project = lifecycle.renew(world.staff, world.project(), **RENEWAL)
    with invalid("crediting_ends_on"):
        lifecycle.renew(world.staff, project, **RENEWAL)
    shown = api_of(world.operator).get(reverse("api:project-detail", args=[project.id])).json()["renewals"]
    assert [(each["crediting_ends_on"], each["reason"]) for each in shown] == [("2150-12-31", "Sound.")]
    with stopped_by_the_database():
        project.renewals.update(reason="Another.")
