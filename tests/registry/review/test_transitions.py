"""Every step of a report's review, by every role, from every state. All that the table does not allow is refused."""

from django.db import transaction
from django.utils import timezone

from registry.accounts.selectors import project_events
from registry.core.errors import Forbidden, Refused
from registry.core.models import AuditEvent
from registry.projects.models import Project
from registry.projects.services import lifecycle
from registry.reporting.services import periods
from tests.support.refusals import stopped_by_the_database
from tests.support.reviewing import ask
from tests.support.world import browser_of, fresh, join, person, work_off_jobs
from verification.demo.documents import supply_for_period
from verification.models import ChecklistAnswer, Declaration, FinalValidation, FindingMessage, Statement, Validation
from verification.services import engagements, findings, review, statements, visits

EDITORS, STAFF, BODY = ("operator", "designee"), ("staff",), ("verifier",)
THREAD_OPEN = ("verifying", "returned", "resubmitted")
# Step → (who, from which states, the report's status afterwards or None if it stays).
ALLOWED = {
    "submit": [(EDITORS, ("draft", "returned"), "submitted")],
    "withdraw": [(EDITORS, ("draft", "returned"), "withdrawn")],
    "validate": [(STAFF, ("submitted",), "validated"), (STAFF, ("resubmitted",), "verifying")],
    "assign": [(STAFF, ("validated",), "verifying")],
    "declare no conflict": [(BODY, ("assigned",), None)],
    "declare a conflict": [(BODY, ("assigned", "verifying"), "validated"), (BODY, ("returned", "resubmitted"), None)],
    "end": [(STAFF, ("assigned", "verifying"), "validated"), (STAFF, ("returned", "resubmitted"), None)],
    "return": [
        (STAFF, ("submitted", "validated", "assigned", "verifying", "resubmitted", "verified"), "returned"),
        (BODY, ("verifying",), "returned"),
    ],
    "answer": [(BODY, ("verifying",), None)],
    "raise": [(BODY, ("verifying",), None)],
    "reply": [((*EDITORS, *BODY), THREAD_OPEN, None)],
    "close": [(BODY, THREAD_OPEN, None)],
    "visit": [(BODY, THREAD_OPEN, None)],
    "sign": [(BODY, ("verifying",), "verified")],
    "approve": [(STAFF, ("verified",), "approved")],
}


def steps_on(world, period):
    """The steps that have something to act on: a finding cannot be closed before there is one."""
    run, engagement = (period.working_run or period.submitted_run).id, period.engagements.first()
    steps = {
        "submit": lambda actor: periods.submit(actor, period, run=run),
        "withdraw": lambda actor: periods.withdraw(actor, period, reason="So."),
        "validate": lambda actor: review.validate(actor, period, approve_stated_figures=True),
        "assign": lambda actor: engagements.assign(actor, period, body=world.verifier.organisation),
        "return": lambda actor: review.return_report(actor, period, reason="So."),
        "approve": lambda actor: review.approve(actor, period),
    }
    if engagement:
        answers = [{"key": "sites", "verdict": "met", "revision": 1}]
        asked = {"title": "T", "text": "T", "kind": "observation", "is_material": False}
        visit = {"kind": "desk", "held_on": timezone.localdate(), "summary": "Read."}
        signed = {"run": period.submitted_run_id, "opinion": "positive", "credits": 1, "text": "So."}
        steps |= {
            "declare no conflict": lambda actor: engagements.declare(actor, engagement, has_conflict=False),
            "declare a conflict": lambda actor: engagements.declare(
                actor, engagement, has_conflict=True, details="So."
            ),
            "end": lambda actor: engagements.end(actor, engagement, reason="So."),
            "answer": lambda actor: statements.answer_checklist(actor, engagement, run=signed["run"], answers=answers),
            "raise": lambda actor: findings.raise_finding(actor, engagement, **asked),
            "visit": lambda actor: visits.record_visit(actor, engagement, **visit),
            "sign": lambda actor: statements.sign(actor, engagement, **signed),
        }
    if finding := engagement and engagement.findings.first():
        steps["reply"] = lambda actor: findings.reply(actor, finding, text="So.")
        steps["close"] = lambda actor: findings.close(actor, finding, text="So.")
    return steps


def states_of(world, period):
    """Takes the report through each state in turn, and names it."""
    supply_for_period(world.cast, period)
    yield "draft"
    for status in ("submitted", "validated"):
        period = world.advance(period, status)
        yield status
    engagement = engagements.assign(world.staff, period, body=world.verifier.organisation)
    yield "assigned"
    engagements.declare(world.verifier, engagement, has_conflict=False)
    world.steps().tick_checklist(period)
    ask(world, period, is_material=False)
    yield "verifying"
    lifecycle.suspend(world.staff, period.project, reason="So.")
    yield "suspended"
    lifecycle.reinstate(world.staff, period.project, reason="So.")
    review.return_report(world.staff, period, reason="So.")
    work_off_jobs()
    supply_for_period(world.cast, fresh(period))
    yield "returned"
    with transaction.atomic():
        periods.withdraw(world.operator, period, reason="So.")
        yield "withdrawn"
        transaction.set_rollback(True)
    world.advance(period, "submitted")
    yield "resubmitted"
    for status in ("verified", "approved"):
        world.advance(period, status)
        yield status


def outcome_of(step, actor, period):
    """The report's status after the step, or None if it was refused. Either way it is undone."""
    with transaction.atomic():
        events = AuditEvent.objects.count()
        try:
            step(actor)
            status = fresh(period).status
        except (Forbidden, Refused):
            status = None
        assert (AuditEvent.objects.count() > events) == (status is not None)
        transaction.set_rollback(True)
    return status


def test_every_step_by_every_role_from_every_state(world):
    roles = {name: getattr(world, name) for name in ("operator", "viewer", "staff", "verifier", "holder", "newcomer")}
    roles |= {"other body": world.unassigned_verifier, "other operator": world.other_operator}
    roles["designee"] = world.organisation("designee", "operator")
    roles["body's viewer"] = join(person("body-viewer"), world.verifier, "viewer")
    period = world.period()
    Project.objects.filter(id=period.project_id).update(designee=roles["designee"].organisation)
    happened, statuses = {}, {}
    for state in states_of(world, period):
        now = fresh(period)
        statuses[state] = now.status
        for name, step in steps_on(world, now).items():
            for role, actor in roles.items():
                if status := outcome_of(step, actor, period):
                    happened[name, role, state] = status
    assert happened == {
        (name, role, state): status or statuses[state]
        for name, rules in ALLOWED.items()
        for who, states, status in rules
        for role in who
        for state in states
    }


def test_the_timeline_shows_who_took_each_step_and_cannot_be_edited(world):
    period = world.period(status="verifying")
    finding = ask(world, period)
    findings.reply(world.operator, finding, text="Here.")
    review.return_report(world.verifier, period, reason="Add them.")
    period = world.advance(period, "verifying")
    findings.close(world.verifier, finding, text="Seen.")
    world.advance(period, "approved")

    operator, staff, verifier = (actor.user for actor in (world.operator, world.staff, world.verifier))
    expected = [
        *[("period.submitted", operator), ("period.validated", staff), ("period.verifying", staff)],
        *[("engagement.declared", verifier), ("finding.open", verifier), ("finding.answered", operator)],
        *[("period.returned", verifier), ("period.submitted", operator), ("period.validated", staff)],
        *[("period.verifying", staff), ("finding.closed", verifier), ("checklist.answered", verifier)],
        *[("visit.recorded", verifier), ("period.verified", verifier), ("statement.validated", staff)],
        ("period.approved", staff),
    ]
    events = project_events(world.staff, period.project_id).filter(verb__in=dict(expected)).order_by("id")
    assert [(event.verb, event.actor) for event in events] == expected
    page = browser_of(world.operator).get(f"{period.project.get_absolute_url()}timeline/").text
    assert "declared no conflict of interest" in page

    for model in (AuditEvent, Validation, Declaration, ChecklistAnswer, FindingMessage, Statement, FinalValidation):
        with stopped_by_the_database():
            model.objects.update(created_at=timezone.now())
        with stopped_by_the_database():
            model.objects.all()._raw_delete("default")
