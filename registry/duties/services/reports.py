"""Filing a report of monitoring or fieldwork, and what staff decide."""

from collections.abc import Sequence

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError, Problem
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.core import files
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.documents.wording import as_seen
from registry.duties.models import Decision, Duty, DutyReport
from registry.duties.services.calendar import follow_project, settle
from registry.projects.services.access import lock_project
from registry.projects.services.lifecycle import require_reason

ATTESTATION = say("I attest that this report is accurate and complete, to the best of my knowledge.")
FILE_LIMIT_MB = 50
# Otherwise a century of monitoring could be filed in a day.
DAYS_EARLY = 366


def _lock(duty: Duty, allowed: Duty.Status) -> Duty:
    duty = lock_project(duty.project_id).duties.get(id=duty.id)
    if duty.status != allowed:
        label = Duty.Status(duty.status).label
        raise Refused("wrong_status", say('This is not possible while the duty is "{status}".', status=label))
    return duty


def obstacle(duty: Duty) -> Refused | None:
    """Why nothing can be filed for an open duty."""
    if duty.kind == Duty.Kind.REPORT:
        return Refused("wrong_kind", say("This duty is met by submitting a reporting period."))
    if duty.kind == Duty.Kind.DOCUMENT:
        return Refused("wrong_kind", say("This duty is met by supplying the document."))
    if duty.kind == Duty.Kind.MONITORING and (duty.due - timezone.localdate()).days > DAYS_EARLY:
        return Refused(
            "too_early", say("A monitoring report can be filed only in the year before it is due, or later.")
        )
    return None


def file_report(
    actor: Actor,
    duty: Duty,
    *,
    answers: Sequence[str],
    attested: bool,
    file: UploadedFile | None = None,
    language: str = "",
) -> DutyReport:
    """`language` is that in which the attestation was read, if it is not the active one."""
    duty.project.require_editor(actor)
    if refusal := obstacle(duty):
        raise refusal
    report = DutyReport(duty=duty, answers=_answered(duty, answers), attested_by=actor.user)
    report.signed_words, report.signed_in = as_seen(ATTESTATION, language)
    if not attested:
        raise InputError(say("The report must be attested."), field="attested")
    if file:
        report.file, report.file_name = files.store_upload(file, limit_mb=FILE_LIMIT_MB)
    with transaction.atomic():
        duty = _lock(duty, Duty.Status.OPEN)
        duty.project.require_editor(actor)
        report.save()
        settle(duty, Duty.Status.FILED, done_on=timezone.localdate())
        record(actor, "duty.filed", duty, say("{duty}: filed", duty=duty), project_id=duty.project_id)
    return report


def _answered(duty: Duty, answers: Sequence[str]) -> list[dict[str, str]]:
    if len(answers) != len(duty.questions):
        message = say("Give {count} answers, one for each question, in order.", count=len(duty.questions))
        raise InputError(message, field="answers")
    if blank := [index for index, answer in enumerate(answers) if not answer.strip()]:
        raise InputError.of(Problem(say("This question needs an answer."), f"answers.{index}") for index in blank)
    return [{"question": asked, "answer": answer} for asked, answer in zip(duty.questions, answers, strict=True)]


def _decide(actor: Actor, report: DutyReport, *, is_accepted: bool, reason: str = "") -> Duty:
    """Staff decide on the report that they read, not on whichever is the latest."""
    duty = _lock(report.duty, Duty.Status.FILED)
    if Decision.objects.filter(report=report).exists():
        raise Refused("conflict", say("This report was returned, and a newer one has been filed. Read that one."))
    Decision.objects.create(report=report, is_accepted=is_accepted, reason=reason)
    if is_accepted:
        verb, summary = "accepted", say("{duty}: accepted", duty=duty)
    else:
        verb, summary = "returned", say("{duty}: returned: {reason}", duty=duty, reason=reason)
    record(actor, f"duty.{verb}", duty, summary, project_id=duty.project_id)
    return duty


@transaction.atomic
def accept(actor: Actor, report: DutyReport) -> Duty:
    actor.require_staff()
    duty = _decide(actor, report, is_accepted=True)
    settle(duty, Duty.Status.MET, say("Registry staff accepted the report."), duty.done_on)
    return duty


@transaction.atomic
def return_report(actor: Actor, report: DutyReport, *, reason: str) -> Duty:
    actor.require_staff()
    require_reason(reason)
    duty = _decide(actor, report, is_accepted=False, reason=reason)
    settle(duty, Duty.Status.OPEN, say("Registry staff returned the report: {reason}", reason=reason))
    # The protocol may have stopped asking for it while it was with staff.
    follow_project(duty.project)
    return duty


@transaction.atomic
def excuse(actor: Actor, duty: Duty, *, reason: str) -> Duty:
    """This clears the calendar only. A protocol's own checks still apply to the next report."""
    actor.require_staff()
    duty = _lock(duty, Duty.Status.OPEN)
    require_reason(reason)
    settle(duty, Duty.Status.EXCUSED, reason)
    summary = say("{duty}: excused: {reason}", duty=duty, reason=reason)
    record(actor, "duty.excused", duty, summary, project_id=duty.project_id)
    return duty
