"""A reversal, from its notice to its settlement."""

from functools import partial
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.files import download
from registry.core.lists import Page, paged
from registry.core.pages import bind, form_page
from registry.issuance import forms, selectors
from registry.issuance.models import Reversal
from registry.issuance.services import compensation, reversals
from registry.issuance.views import consequences
from registry.issuance.views.rehearsal import rehearsed_page
from registry.ledger.selectors import blocks_of
from registry.ledger.wording import counted_credits
from registry.projects.selectors import projects_for
from registry.reporting.services.standing import credits_backed

SORTS = {"reversal": "project__name", "opened": "created_at", "lost": "quantity"}


def _reversal(actor: Actor, pk: UUID) -> Reversal:
    return get_object_or_404(selectors.reversals_for(actor), pk=pk)


def _paged(request: HttpRequest, found: QuerySet[Reversal]) -> Page:
    return paged(request, found, search=("project__name", "project__operator__name"), sorts=SORTS)


@page
def reversal_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    return render(request, "issuance/reversals.html", {"page": _paged(request, selectors.reversals_for(actor))})


@page
def of_project(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = get_object_or_404(projects_for(actor), pk=pk)
    context = {
        "project": project,
        "page": _paged(request, selectors.reversals_for(actor).filter(project=project)),
        "backed": credits_backed(project),
        "reports": reversals.source_for(actor, project),
    }
    return render(request, "issuance/project_reversals.html", context)


@page
def report_loss(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = get_object_or_404(projects_for(actor), pk=pk)
    reversals.require_reporter(actor, project)
    terms = project.protocol.reversal
    consequent = [
        say("Staff will rule on it, and you cannot take the report back."),
        say("Until then, the project is issued no credits.") if terms.stops_issuance else "",
        say("Its credits are frozen meanwhile, whoever holds them.") if terms.freezes_transactions else "",
    ]
    return form_page(
        request,
        forms.LossForm(*bind(request)),
        lambda data: reversals.report_loss(actor, project, **data),
        title=say("Report a loss of trees: {project}", project=project),
        intro=joined(consequent),
        submit=say("Report the loss"),
        back=project,
        done=say("Staff will quantify the loss and rule on its cause."),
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
    question = say("Make this ruling on {reversal}?", reversal=reversal)
    ruled = {"quantity": reversal.quantity or None, "cause": reversal.cause}
    return rehearsed_page(
        request,
        partial(forms.RulingForm, reversal=reversal, initial=ruled),
        lambda form: consequences.of_reversal(
            question, reversal, partial(reversals.rule, actor, reversal, **form.cleaned_data)
        ),
        title=say("Rule on {reversal}", reversal=reversal),
        confirm=say("Make the ruling"),
        back=reversal,
        done=say("The ruling is made."),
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
        title=say("Dispute the ruling on {reversal}", reversal=reversal),
        intro=say("Staff will rule again. A dispute moves no deadline, and credits that were retired stay retired."),
        submit=say("Send the dispute"),
        back=reversal,
        done=say("Staff will answer your dispute."),
    )


@page
def surrender(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    reversal = _reversal(actor, pk)
    operator = reversal.project.operator
    actor.require_writer(operator)
    question = say("Retire these credits for {reversal}?", reversal=reversal)
    owed = counted_credits(reversal.outstanding)
    return rehearsed_page(
        request,
        partial(forms.SurrenderForm, account_id=operator.id, initial={"quantity": reversal.outstanding}),
        lambda form: consequences.of_reversal(
            question, reversal, partial(compensation.surrender, actor, reversal, form.pick())
        ),
        title=say("Retire credits for {reversal}", reversal=reversal),
        intro=say("You owe {credits} of the {programme} programme.", credits=owed, programme=reversal.programme),
        confirm=say("Retire for good"),
        back=reversal,
        done=say("The credits are retired."),
    )


@page
def record_payment(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    reversal = _reversal(actor, pk)
    actor.require_staff()
    question = say("Record this payment for {reversal}?", reversal=reversal)
    price = reversal.terms.usd_per_tonne
    rate = say("US${price:,.2f} stands for one credit.", price=price) if price else ""
    return rehearsed_page(
        request,
        partial(forms.PaymentForm, initial={"credits": reversal.outstanding}),
        lambda form: consequences.of_reversal(
            question, reversal, partial(compensation.record_payment, actor, reversal, **form.cleaned_data)
        ),
        title=say("Record a payment for {reversal}", reversal=reversal),
        intro=joined([rate, say("Record only money that has arrived.")]),
        confirm=say("Record the payment"),
        back=reversal,
        done=say("The payment is recorded."),
    )


@page
def declare_default(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    reversal = _reversal(actor, pk)
    actor.require_staff()
    question = say("Record a failure to compensate {reversal}?", reversal=reversal)
    owed = counted_credits(reversal.outstanding)
    owing = say("The operator goes on owing {credits}, unless you terminate the project.", credits=owed)
    return rehearsed_page(
        request,
        partial(forms.DefaultForm, reversal=reversal),
        lambda form: consequences.of_reversal(
            question, reversal, partial(reversals.declare_default, actor, reversal, **form.cleaned_data)
        ),
        title=say("Record a failure to compensate {reversal}", reversal=reversal),
        intro=joined([owing, say("Termination also bars its land.") if reversal.terms.bars_land else ""]),
        confirm=say("Record the failure"),
        back=reversal,
        done=say("The failure is recorded."),
    )
