"""A reversal, from its notice to its settlement."""

from uuid import UUID

from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.files import download
from registry.core.lists import paged
from registry.core.pages import bind, form_page
from registry.issuance import forms, selectors
from registry.issuance.models import Reversal
from registry.issuance.services import compensation, reversals
from registry.ledger.selectors import blocks_of
from registry.projects.selectors import projects_for
from registry.reporting.services.standing import credits_backed


def _reversal(actor: Actor, pk: UUID) -> Reversal:
    return get_object_or_404(selectors.reversals_for(actor), pk=pk)


@page
def reversal_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    return render(request, "issuance/reversals.html", {"page": paged(request, selectors.reversals_for(actor))})


@page
def of_project(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = get_object_or_404(projects_for(actor), pk=pk)
    context = {
        "project": project,
        "page": paged(request, selectors.reversals_for(actor).filter(project=project)),
        "backed": credits_backed(project),
        "reports": reversals.source_for(actor, project),
    }
    return render(request, "issuance/project_reversals.html", context)


@page
def report_loss(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = get_object_or_404(projects_for(actor), pk=pk)
    reversals.require_reporter(actor, project)
    terms = project.protocol.reversal
    stopped = [
        *(["the project is issued no credits"] if terms.stops_issuance else []),
        *(["its credits are frozen"] if terms.freezes_transactions else []),
    ]
    return form_page(
        request,
        forms.LossForm(*bind(request)),
        lambda data: reversals.report_loss(actor, project, **data),
        title=f"Report a loss of trees: {project.name}",
        intro=f"Until staff have ruled on it, {' and '.join(stopped)}." if stopped else "Staff will rule on it.",
        submit="Report the loss",
        back=project,
        done="Staff will quantify the loss and rule on its cause.",
    )


@page
def detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    reversal = _reversal(actor, pk)
    context = {
        "reversal": reversal,
        "project": reversal.project,
        "ranges": selectors.with_projects(blocks_of(pk)),
        "bars": reversal.bars.filter(lifted_at=None).select_related("operator"),
        "pays": actor.writes_for(reversal.project.operator_id),
        "edits": reversal.project.is_edited_by(actor),
    }
    return render(request, "issuance/reversal.html", context)


@page
def evidence(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    note = get_object_or_404(selectors.evidence_for(actor), pk=pk)
    return download(str(note.file_id), note.file_name)


@page
def rule(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    reversal = _reversal(actor, pk)
    actor.require_staff()
    form = forms.RulingForm(*bind(request), initial={"quantity": reversal.quantity or None, "cause": reversal.cause})
    if reversal.terminates:
        del form.fields["terminates"]
    return form_page(
        request,
        form,
        lambda data: reversals.rule(actor, reversal, **data),
        title=f"Rule on {reversal}",
        submit="Make the ruling",
        back=reversal,
        done="The ruling is made.",
        template="issuance/ruling.html",
        reversal=reversal,
        most=reversal.counted + credits_backed(reversal.project),
        others=reversal.project.reversals.exclude(id=pk).exclude(quantity=0).order_by("number"),
    )


@page
def dispute(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    reversal = _reversal(actor, pk)
    reversal.project.require_editor(actor)
    return form_page(
        request,
        forms.DisputeForm(*bind(request)),
        lambda data: reversals.dispute(actor, reversal, **data),
        title=f"Dispute the ruling on {reversal}",
        intro="Staff will rule again. A dispute moves no deadline, and credits that were retired stay retired.",
        submit="Send the dispute",
        back=reversal,
        done="Staff will answer your dispute.",
    )


@page
def surrender(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    reversal = _reversal(actor, pk)
    operator = reversal.project.operator
    actor.require_writer(operator)
    form = forms.SurrenderForm(*bind(request), account_id=operator.id, initial={"quantity": reversal.outstanding})
    return form_page(
        request,
        form,
        lambda _: compensation.surrender(actor, reversal, form.pick()),
        title=f"Retire credits for {reversal}",
        intro=f"You owe {reversal.outstanding:,} {reversal.programme} credits. Retiring them cannot be undone.",
        submit="Retire for good",
        back=reversal,
        done="The credits are retired.",
    )


@page
def record_payment(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    reversal = _reversal(actor, pk)
    actor.require_staff()
    price = reversal.terms.usd_per_tonne
    return form_page(
        request,
        forms.PaymentForm(*bind(request), initial={"credits": reversal.outstanding}),
        lambda data: compensation.record_payment(actor, reversal, **data),
        title=f"Record a payment for {reversal}",
        intro=f"${price:,.2f} stands for one credit. Record only money that has arrived: this is final."
        if price
        else "",
        submit="Record the payment",
        back=reversal,
        done="The payment is recorded.",
    )


@page
def declare_default(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    reversal = _reversal(actor, pk)
    actor.require_staff()
    form = forms.DefaultForm(*bind(request))
    if not reversal.terms.bars_operator:
        del form.fields["bar_operator"]
    land = " Termination also bars its land." if reversal.terms.bars_land else ""
    return form_page(
        request,
        form,
        lambda data: reversals.declare_default(actor, reversal, **data),
        title=f"Record a failure to compensate {reversal}",
        intro=f"The operator goes on owing {reversal.outstanding:,} credits, unless you terminate the project.{land}",
        submit="Record the failure",
        back=reversal,
        done="The failure is recorded.",
    )
