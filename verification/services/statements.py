"""The checklist, and the statement that ends it."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db import transaction

from quantification.errors import InputError
from registry.accounts.actor import Actor
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.core.waiting import STAFF
from registry.reporting.models import Period, Run
from registry.reporting.services.status import hand_to, move
from verification.checklist import checklist
from verification.models import ChecklistAnswer, Engagement, Finding, Statement
from verification.reports.verification import verification_report
from verification.selectors import eligible_bodies
from verification.services.engagements import lock_engagement, require_outsider, stop_waiting_for_findings


def _lock_for_verifier(actor: Actor, engagement: Engagement, run_id: UUID) -> tuple[Engagement, Run]:
    actor.require_writer(engagement.body)
    engagement = lock_engagement(engagement, Period.Status.VERIFYING)
    run = engagement.period.submission
    if run.id != run_id:
        raise Refused("conflict", "The operator has submitted a newer version. Read that one first.")
    return engagement, run


@transaction.atomic
def answer_checklist(actor: Actor, engagement: Engagement, *, run: UUID, answers: Sequence[dict[str, Any]]) -> None:
    """Each answer has a `key`, a `verdict`, a `note`, and the item's `revision` as read. Other items keep theirs."""
    engagement, submitted = _lock_for_verifier(actor, engagement, run)
    items = {item.key: item for item in checklist(engagement, submitted)}
    for answer in answers:
        if (item := items.pop(answer["key"], None)) is None:
            raise InputError(f'The checklist has no item "{answer["key"]}", or it is answered twice.', field="answers")
        verdict, note = answer["verdict"], answer.get("note", "")
        if answer.get("revision", 0) != item.revision:
            raise Refused("conflict", f'Nothing was saved: a colleague has just answered the item "{item.text}"')
        if verdict != ChecklistAnswer.Verdict.MET and not note:
            raise InputError("Say why in the note.", field=f"{item.key}-note")
        given = {"verdict": verdict, "note": note, "evidence": item.digests, "answered_by": actor.user}
        engagement.answers.create(run=submitted, key=item.key, revision=item.revision + 1, **given)
    if answers:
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
    statement = Statement(
        engagement=engagement, run=submitted, opinion=opinion, credits=credits, text=text, signer=actor.user
    )
    statement.report = verification_report(engagement, submitted, statement).model_dump(mode="json")
    statement.save()
    stop_waiting_for_findings(engagement)
    move(actor, period, Period.Status.VERIFIED, f"signed the statement: {opinion}, {credits:,} credits")
    adverse = opinion == Statement.Opinion.ADVERSE
    hand_to(STAFF, period, "Return the report: its statement is adverse" if adverse else "Approve the issuance")
    return statement


def _require_independent(actor: Actor, engagement: Engagement, run: Run) -> None:
    require_outsider(actor, engagement.period.project)
    if actor.user_id == run.submitted_by_id:
        raise Refused("not_independent", "Someone who submitted the report cannot sign its statement.")
    if engagement.body not in eligible_bodies(engagement.period):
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
