from uuid import UUID

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core import files
from registry.core.pages import bind, form_page
from verification import selectors
from verification.checklist import checklist
from verification.forms import ClosingForm, FindingForm, LossForm, MessageForm
from verification.models import Finding
from verification.services import findings
from verification.services.engagements import UNSIGNED
from verification.views.verifier import find_own_engagement


@page
def raise_finding(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    engagement = find_own_engagement(actor, pk)
    items = checklist(engagement, engagement.run)
    return form_page(
        request,
        FindingForm(*bind(request), items=items, initial={"item": request.GET.get("item")}),
        lambda data: findings.raise_finding(actor, engagement, **data),
        title=say("Raise a finding"),
        intro=say("The operator is asked to answer it. Only you can close it."),
        submit=say("Raise finding"),
        back=engagement,
    )


@page
def finding_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    finding = get_object_or_404(selectors.findings_for(actor), pk=pk)
    engagement, period = finding.engagement, finding.engagement.period
    is_open = finding.status != Finding.Status.CLOSED and engagement.ended_at is None and period.status in UNSIGNED
    closes = is_open and actor.writes_for(engagement.body_id)
    items = checklist(engagement, engagement.run) if finding.item else []
    return form_page(
        request,
        MessageForm(*bind(request)),
        lambda data: findings.reply(actor, finding, **data),
        title=say("Finding {number}: {title}", number=finding.number, title=finding.title),
        submit=say("Send"),
        back=selectors.engagements_for(actor).filter(id=engagement.id).first() or period,
        template="verification/finding.html",
        finding=finding,
        item=next((item for item in items if item.key == finding.item), None),
        thread=finding.messages.select_related("author", "organisation").prefetch_related("attachments__file"),
        period=period,
        project=period.project,
        closes=closes,
        reports_loss=closes and not finding.reversal_id and period.project.issuances.exists(),
        replies=closes or (is_open and period.project.is_edited_by(actor)),
    )


def _find_own_finding(actor: Actor, pk: UUID) -> Finding:
    finding = get_object_or_404(selectors.findings_for(actor), pk=pk)
    actor.require_writer(finding.engagement.body)
    return finding


@page
def close(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    finding = _find_own_finding(actor, pk)
    return form_page(
        request,
        ClosingForm(*bind(request)),
        lambda data: findings.close(actor, finding, **data),
        title=say("Close finding {number}: {title}", number=finding.number, title=finding.title),
        intro=say(
            "This is final: nobody can write under the finding again. Its title and what you write here "
            "go into the verification report."
        ),
        submit=say("Close the finding"),
        back=finding,
        done=say("The finding is closed."),
    )


@page
def report_loss(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    finding = _find_own_finding(actor, pk)
    return form_page(
        request,
        LossForm(*bind(request)),
        lambda data: findings.report_loss(actor, finding, **data),
        title=say("Report a loss from finding {number}", number=finding.number),
        intro=say(
            "For carbon that was already credited, and whose loss the report does not show. Registry staff rule on "
            "it, and until then the project's issuance may be stopped."
        ),
        submit=say("Report loss"),
        back=finding,
        done=say("The loss is with registry staff."),
    )


@page
def attachment(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    attached = get_object_or_404(selectors.attachments_for(actor), pk=pk)
    return files.download(attached.file_id, attached.name)
