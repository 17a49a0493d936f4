"""Findings, and the thread under each."""

from collections.abc import Sequence

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from quantification.errors import InputError
from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Forbidden, Refused
from registry.core.files import store_upload
from registry.core.models import StoredFile
from registry.core.waiting import stop_waiting, wait_for
from registry.issuance.services import reversals
from registry.reporting.models import Period
from verification.checklist import checklist
from verification.models import Engagement, Finding
from verification.services.engagements import UNSIGNED, lock_engagement
from verification.services.timeline import record_in_period

ATTACHMENT_MB = 50
MOST_ATTACHMENTS = 10
Files = Sequence[UploadedFile]
Stored = list[tuple[StoredFile, str]]


def raise_finding(
    actor: Actor,
    engagement: Engagement,
    *,
    title: str,
    text: str,
    kind: str,
    is_material: bool,
    item: str = "",
    attachments: Files = (),
) -> Finding:
    actor.require_writer(engagement.body)
    if is_material and kind == Finding.Kind.OBSERVATION:
        raise InputError(say("An observation asks for nothing, so it cannot be material."), field="is_material")
    stored = _store(attachments)
    with transaction.atomic():
        engagement = lock_engagement(engagement, Period.Status.VERIFYING)
        if item and item not in [each.key for each in checklist(engagement, engagement.run)]:
            raise InputError(say('The checklist has no item "{item}".', item=item), field="item")
        finding = Finding(engagement=engagement, title=title, kind=kind, is_material=is_material, item=item)
        finding.number = Finding.objects.filter(engagement__period=engagement.period).count() + 1
        did = say("raised finding {number}", number=finding.number)
        _add_message(actor, finding, engagement.body, text, stored, Finding.Status.OPEN, did)
    return finding


def reply(actor: Actor, finding: Finding, *, text: str, attachments: Files = ()) -> Finding:
    body = finding.engagement.body
    if actor.organisation and finding.engagement.period.project.is_edited_by(actor):
        author, status = actor.organisation, Finding.Status.ANSWERED
    elif actor.writes_for(body.id):
        author, status = body, Finding.Status.OPEN
    else:
        raise Forbidden(say("Only the operator and the verification body can write under a finding."))
    did = say("replied to finding {number}", number=finding.number)
    return _write(actor, finding, author, text, _store(attachments), status, did)


def close(actor: Actor, finding: Finding, *, text: str, attachments: Files = ()) -> Finding:
    actor.require_writer(finding.engagement.body)
    did = say("closed finding {number}", number=finding.number)
    return _write(actor, finding, finding.engagement.body, text, _store(attachments), Finding.Status.CLOSED, did)


@transaction.atomic
def report_loss(actor: Actor, finding: Finding, *, text: str, credits: int | None = None) -> Finding:
    """Put a loss of carbon that was already credited before staff, who rule on it."""
    actor.require_writer(finding.engagement.body)
    finding = _lock_unclosed(finding)
    if finding.reversal_id:
        raise Refused("loss_reported", say("A loss has already been reported from this finding."))
    engagement = finding.engagement
    cited = say("{period}, finding {number}: {text}", period=engagement.period.label, number=finding.number, text=text)
    finding.reversal = reversals.report_loss(actor, engagement.period.project, text=cited, credits=credits)
    said = say("Reported to registry staff as a loss: {text}", text=text)
    did = say("reported a loss from finding {number}", number=finding.number)
    _add_message(actor, finding, engagement.body, said, [], Finding.Status.OPEN, did)
    return finding


def _store(attachments: Files) -> Stored:
    if len(attachments) > MOST_ATTACHMENTS:
        raise InputError(say("Attach at most {most} files to one message.", most=MOST_ATTACHMENTS), field="attachments")
    return [store_upload(file, limit_mb=ATTACHMENT_MB, field="attachments") for file in attachments]


@transaction.atomic
def _write(
    actor: Actor, finding: Finding, author: Organisation, text: str, stored: Stored, status: str, did: str
) -> Finding:
    finding = _lock_unclosed(finding)
    _add_message(actor, finding, author, text, stored, status, did)
    return finding


def _lock_unclosed(finding: Finding) -> Finding:
    finding = lock_engagement(finding.engagement, *UNSIGNED).findings.get(id=finding.id)
    if finding.status == Finding.Status.CLOSED:
        raise Refused("finding_closed", say("This finding is closed."))
    return finding


def _add_message(
    actor: Actor, finding: Finding, author: Organisation, text: str, stored: Stored, status: str, did: str
) -> None:
    finding.status = status
    finding.save()
    message = finding.messages.create(author=actor.user, organisation=author, text=text)
    for file, name in stored:
        message.attachments.create(file=file, name=name)
    period = finding.engagement.period
    record_in_period(actor, period, f"finding.{status}", finding, joined([did, finding.title], ", "))
    _hand_on(finding, period)


def _hand_on(finding: Finding, period: Period) -> None:
    key, named = f"finding:{finding.id}", {"number": finding.number, "title": finding.title}
    if finding.status == Finding.Status.CLOSED:
        stop_waiting(key)
        return
    if finding.status == Finding.Status.ANSWERED:
        party, title = finding.engagement.body, say("Read the answer to finding {number}: {title}", **named)
    elif finding.kind == Finding.Kind.OBSERVATION:
        party, title = period.project.contact, say("Read finding {number}: {title}", **named)
    else:
        party, title = period.project.contact, say("Answer finding {number}: {title}", **named)
    wait_for(party, key, title, about=str(period), url=finding.get_absolute_url(), project_id=period.project_id)
