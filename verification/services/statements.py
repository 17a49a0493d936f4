"""The checklist, and the statement that ends it."""

from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from django.db import transaction

from quantification.errors import InputError
from quantification.messages import say, say_count, storing
from registry.accounts.actor import Actor
from registry.core.errors import Refused
from registry.core.waiting import STAFF
from registry.reporting.models import Period, Run
from registry.reporting.services.status import hand_to, move
from verification.checklist import Item, checklist
from verification.contents import count_credits
from verification.models import ChecklistAnswer, Engagement, Finding, Statement
from verification.reports.verification import verification_report
from verification.selectors import eligible_bodies
from verification.services.engagements import lock_engagement, require_outsider, stop_waiting_for_findings
from verification.services.timeline import record_in_period


def _lock_for_verifier(actor: Actor, engagement: Engagement, run_id: UUID) -> tuple[Engagement, Run]:
    actor.require_writer(engagement.body)
    engagement = lock_engagement(engagement, Period.Status.VERIFYING)
    run = engagement.period.submission
    if run.id != run_id:
        raise Refused("conflict", say("The operator has submitted a newer version. Read that one first."))
    return engagement, run


@transaction.atomic
def answer_checklist(actor: Actor, engagement: Engagement, *, run: UUID, answers: Sequence[dict[str, Any]]) -> None:
    """Each answer has a `key`, a `verdict`, a `note`, and the item's `revision` as read. Other items keep theirs."""
    engagement, submitted = _lock_for_verifier(actor, engagement, run)
    items = {item.key: item for item in checklist(engagement, submitted)}
    for answer in answers:
        if (item := items.pop(answer["key"], None)) is None:
            raise InputError(
                say('The checklist has no item "{key}", or it is answered twice.', key=answer["key"]), field="answers"
            )
        verdict, note = answer["verdict"], answer.get("note", "")
        if answer.get("revision", 0) != item.revision:
            raise Refused(
                "conflict", say('Nothing was saved: a colleague has just answered the item "{text}"', text=item.text)
            )
        if verdict != ChecklistAnswer.Verdict.MET and not note:
            raise InputError(say("Say why in the note."), field=f"{item.key}-note")
        given = {"verdict": verdict, "note": note, "evidence": item.digests, "answered_by": actor.user}
        engagement.answers.create(run=submitted, key=item.key, revision=item.revision + 1, **given)
    if answers:
        summary = say("answered {number} of the checklist's items", number=len(answers))
        record_in_period(actor, engagement.period, "checklist.answered", engagement, summary)


@transaction.atomic
def sign(
    actor: Actor,
    engagement: Engagement,
    *,
    run: UUID,
    opinion: str,
    credits: int,
    text: str,
    credits_disallowed: int | None = None,
) -> Statement:
    """`credits_disallowed`, where given, is how many the signer means to disallow, which is for good."""
    engagement, submitted = _lock_for_verifier(actor, engagement, run)
    period = engagement.period
    _require_independent(actor, engagement, submitted)
    _require_work_done(engagement, submitted, opinion)
    earned = submitted.outcome.figures["credits_gross"]
    if not 0 <= credits <= earned:
        message = say("The report earns {credits}. State that many or fewer.", credits=count_credits(earned))
        raise InputError(message, field="credits")
    if opinion == Statement.Opinion.ADVERSE and credits:
        raise InputError(say("An adverse statement supports no credits. State 0."), field="credits")
    if opinion != Statement.Opinion.ADVERSE and credits_disallowed not in (None, earned - credits):
        message = say(
            "This statement disallows {number:,} of the {claimed:,} credits claimed, for good. "
            "Give that number here, or correct the credits.",
            number=earned - credits,
            claimed=earned,
        )
        raise InputError(message, field="credits_disallowed")
    statement = Statement(
        engagement=engagement, run=submitted, opinion=opinion, credits=credits, text=text, signer=actor.user
    )
    statement.report = storing.dump(verification_report(engagement, submitted, statement))
    statement.save()
    stop_waiting_for_findings(engagement)
    summary = say("signed the statement: {verdict}", verdict=statement.verdict)
    move(actor, period, Period.Status.VERIFIED, summary)
    adverse = opinion == Statement.Opinion.ADVERSE
    hand_to(
        STAFF, period, say("Return the report: its statement is adverse") if adverse else say("Approve the issuance")
    )
    return statement


def _require_independent(actor: Actor, engagement: Engagement, run: Run) -> None:
    require_outsider(actor, engagement.period.project)
    if actor.user_id == run.submitted_by_id:
        raise Refused("not_independent", say("Someone who submitted the report cannot sign its statement."))
    if engagement.body not in eligible_bodies(engagement.period):
        raise Refused(
            "approval_expired", say("{body} is no longer approved for this protocol.", body=engagement.body.name)
        )


def obstacles_to_signing(engagement: Engagement, items: list[Item]) -> Iterator[Refused]:
    if unanswered := sum(item.answer is None for item in items):
        message = say_count(
            "{count} of the checklist's {total} items has no answer.",
            "{count} of the checklist's {total} items have no answer.",
            unanswered,
            total=len(items),
        )
        yield Refused("checklist_incomplete", message)
    if engagement.findings.filter(is_material=True).exclude(status=Finding.Status.CLOSED).exists():
        yield Refused("open_finding", say("A material finding is still open. Close it first."))


def _require_work_done(engagement: Engagement, run: Run, opinion: str) -> None:
    items = checklist(engagement, run)
    if obstacle := next(obstacles_to_signing(engagement, items), None):
        raise obstacle
    unmet = any(item.answer and item.answer.verdict == ChecklistAnswer.Verdict.NOT_MET for item in items)
    if unmet and opinion == Statement.Opinion.POSITIVE:
        raise InputError(say("A checklist item is not met, so the statement cannot be positive."), field="opinion")
