"""The checklist, and the statement that ends it."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db import transaction

from quantification.errors import InputError
from registry.accounts.actor import Actor
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.core.waiting import STAFF, stop_waiting
from registry.reporting.models import Period, Run
from registry.reporting.services.status import hand_to, move
from verification.checklist import checklist
from verification.models import ChecklistAnswer, Engagement, Finding, Statement
from verification.selectors import eligible_bodies
from verification.services.engagements import lock_engagement


def _lock_for_verifier(actor: Actor, engagement: Engagement, run_id: UUID) -> tuple[Engagement, Run]:
    actor.require_writer(engagement.body)
    engagement = lock_engagement(engagement, Period.Status.VERIFYING)
    run = engagement.period.submission
    if run.id != run_id:
        raise Refused("conflict", "The operator has submitted a newer version. Read that one first.")
    return engagement, run


@transaction.atomic
def answer_checklist(actor: Actor, engagement: Engagement, *, run: UUID, answers: Sequence[dict[str, Any]]) -> None:
    """Each answer has a `key`, a `verdict` and a `note`. Items that are not named keep theirs."""
    engagement, submitted = _lock_for_verifier(actor, engagement, run)
    items = {item.key: item for item in checklist(engagement, submitted)}
    for answer in answers:
        key, verdict, note = answer["key"], answer["verdict"], answer.get("note", "")
        if key not in items:
            raise InputError(f'The checklist has no item "{key}".', field="answers")
        if verdict != ChecklistAnswer.Verdict.MET and not note:
            raise InputError("Say why in the note.", field=f"{key}-note")
        given = {"verdict": verdict, "note": note, "answered_by": actor.user}
        ChecklistAnswer.objects.update_or_create(engagement=engagement, run=submitted, key=key, defaults=given)
    period = engagement.period
    summary = f"{period.label}: answered {len(answers)} of the checklist's items"
    record(actor, "checklist.answered", engagement, summary, project_id=period.project_id)


@transaction.atomic
def sign(actor: Actor, engagement: Engagement, *, run: UUID, opinion: str, credits: int, text: str) -> Statement:
    engagement, submitted = _lock_for_verifier(actor, engagement, run)
    period = engagement.period
    _require_independent(actor, engagement, submitted)
    _require_work_done(engagement, submitted, opinion)
    earned = submitted.outcome.figures["credits_gross"]
    if not 0 <= credits <= earned:
        raise InputError(f"The report earns {earned:,} credits. State that many or fewer.", field="credits")
    if opinion == Statement.Opinion.ADVERSE and credits:
        raise InputError("An adverse statement supports no credits. State 0.", field="credits")
    statement = Statement.objects.create(
        engagement=engagement, run=submitted, opinion=opinion, credits=credits, text=text, signer=actor.user
    )
    stop_waiting(*(f"finding:{finding.id}" for finding in engagement.findings.all()))
    move(actor, period, Period.Status.VERIFIED, f"signed the statement: {opinion}, {credits:,} credits")
    adverse = opinion == Statement.Opinion.ADVERSE
    hand_to(STAFF, period, "Return the report: its statement is adverse" if adverse else "Approve the issuance")
    return statement


def _require_independent(actor: Actor, engagement: Engagement, run: Run) -> None:
    project = engagement.period.project
    if actor.user_id == run.submitted_by_id or project.operator.memberships.filter(user=actor.user).exists():
        raise Refused("not_independent", "Someone who submitted the report, or belongs to its operator, cannot sign.")
    if engagement.body not in eligible_bodies(project):
        raise Refused("approval_expired", f"{engagement.body.name} is no longer approved for this protocol.")


def _require_work_done(engagement: Engagement, run: Run, opinion: str) -> None:
    answers = [item.answer for item in checklist(engagement, run)]
    if unanswered := answers.count(None):
        raise Refused("checklist_incomplete", f"{unanswered} of the checklist's {len(answers)} items have no answer.")
    if engagement.findings.filter(is_material=True).exclude(status=Finding.Status.CLOSED).exists():
        raise Refused("open_finding", "A material finding is still open. Close it first.")
    unmet = any(answer and answer.verdict == ChecklistAnswer.Verdict.NOT_MET for answer in answers)
    if unmet and opinion == Statement.Opinion.POSITIVE:
        raise InputError("A checklist item is not met, so the statement cannot be positive.", field="opinion")
