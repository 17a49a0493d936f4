from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.pages import bind, form_page
from registry.reporting.models import Period
from verification import selectors
from verification.checklist import checklist
from verification.forms import ChecklistForm, FindingForm, MessageForm, StatementForm
from verification.models import Engagement, Finding
from verification.services import findings, statements


def find_engagement(actor: Actor, pk: UUID) -> Engagement:
    return get_object_or_404(selectors.engagements_for(actor), pk=pk)


@page
def engagement_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    engagement = find_engagement(actor, pk)
    period = engagement.period
    run = period.submission
    form = ChecklistForm(*bind(request), items=checklist(engagement, run), initial={"run": run.id})
    if form.is_bound:
        actor.require_writer(engagement.body)
    return form_page(
        request,
        form,
        lambda data: statements.answer_checklist(actor, engagement, run=data["run"], answers=form.changed_answers()),
        title="Verification",
        submit="Save checklist",
        back=engagement,
        done="The checklist is saved.",
        template="verification/engagement.html",
        engagement=engagement,
        period=period,
        project=period.project,
        run=run,
        verifies=actor.writes_for(engagement.body_id) and period.status == Period.Status.VERIFYING,
    )


@page
def raise_finding(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    engagement = find_engagement(actor, pk)
    actor.require_writer(engagement.body)
    return form_page(
        request,
        FindingForm(*bind(request)),
        lambda data: findings.raise_finding(actor, engagement, **data),
        title="Raise a finding",
        intro="The operator is asked to answer it. Only you can close it.",
        submit="Raise finding",
        back=engagement,
    )


@page
def finding_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    finding = get_object_or_404(selectors.findings_for(actor), pk=pk)
    engagement, period = finding.engagement, finding.engagement.period
    is_open = finding.status != Finding.Status.CLOSED and period.status in findings.UNSIGNED
    closes = is_open and actor.writes_for(engagement.body_id)

    def write(data: dict[str, Any]) -> Finding:
        return (findings.close if "close" in request.POST else findings.reply)(actor, finding, **data)

    return form_page(
        request,
        MessageForm(*bind(request)),
        write,
        title=f"Finding {finding.number}: {finding.title}",
        submit="Send",
        back=engagement,
        template="verification/finding.html",
        finding=finding,
        thread=finding.messages.select_related("author", "organisation"),
        period=period,
        project=period.project,
        closes=closes,
        replies=closes or (is_open and period.project.is_edited_by(actor)),
    )


@page
def sign(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    engagement = find_engagement(actor, pk)
    actor.require_writer(engagement.body)
    run = engagement.period.submission
    return form_page(
        request,
        StatementForm(*bind(request), initial={"run": run.id}),
        lambda data: statements.sign(actor, engagement, **data),
        title="Sign the statement",
        intro=f"Version {run.version} of {engagement.period} claims {run.outcome.figures['credits_gross']:,} credits. "
        "A signed statement is final, and staff can never issue more than it states.",
        submit="Sign statement",
        back=engagement.period,
        done="The statement is signed, and the report is with registry staff.",
    )
