"""Findings, and the thread under each."""

from django.db import transaction

from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Forbidden, Refused
from registry.core.timeline import record
from registry.core.waiting import stop_waiting, wait_for
from registry.reporting.models import Period
from verification.models import Engagement, Finding
from verification.services.engagements import lock_engagement

# A thread stays open while the operator mends the report and staff validate it again.
UNSIGNED = (Period.Status.VERIFYING, Period.Status.RETURNED, Period.Status.SUBMITTED)


@transaction.atomic
def raise_finding(
    actor: Actor, engagement: Engagement, *, title: str, text: str, kind: str, is_material: bool
) -> Finding:
    actor.require_writer(engagement.body)
    engagement = lock_engagement(engagement, Period.Status.VERIFYING)
    number = engagement.findings.count() + 1
    finding = Finding(engagement=engagement, number=number, title=title, kind=kind, is_material=is_material)
    _add_message(actor, finding, engagement.body, text, Finding.Status.OPEN, "raised")
    return finding


@transaction.atomic
def reply(actor: Actor, finding: Finding, *, text: str) -> Finding:
    body = finding.engagement.body
    if actor.organisation and finding.engagement.period.project.is_edited_by(actor):
        author, status = actor.organisation, Finding.Status.ANSWERED
    elif actor.writes_for(body.id):
        author, status = body, Finding.Status.OPEN
    else:
        raise Forbidden("Only the operator and the verification body can write under a finding.")
    finding = _lock_unclosed(finding)
    _add_message(actor, finding, author, text, status, "replied to")
    return finding


@transaction.atomic
def close(actor: Actor, finding: Finding, *, text: str) -> Finding:
    actor.require_writer(finding.engagement.body)
    finding = _lock_unclosed(finding)
    _add_message(actor, finding, finding.engagement.body, text, Finding.Status.CLOSED, "closed")
    return finding


def _lock_unclosed(finding: Finding) -> Finding:
    finding = lock_engagement(finding.engagement, *UNSIGNED).findings.get(id=finding.id)
    if finding.status == Finding.Status.CLOSED:
        raise Refused("finding_closed", "This finding is closed.")
    return finding


def _add_message(actor: Actor, finding: Finding, author: Organisation, text: str, status: str, did: str) -> None:
    finding.status = status
    finding.save()
    finding.messages.create(author=actor.user, organisation=author, text=text)
    period, key = finding.engagement.period, f"finding:{finding.id}"
    summary = f"{period.label}: {did} finding {finding.number}, {finding.title}"
    record(actor, f"finding.{status}", finding, summary, project_id=period.project_id)
    if status == Finding.Status.CLOSED:
        stop_waiting(key)
        return
    if status == Finding.Status.OPEN:
        party, title = period.project.contact, f"Answer finding {finding.number}: {finding.title}"
    else:
        party, title = finding.engagement.body, f"Read the answer to finding {finding.number}: {finding.title}"
    wait_for(party, key, title, about=str(period), url=finding.get_absolute_url(), project_id=period.project_id)
