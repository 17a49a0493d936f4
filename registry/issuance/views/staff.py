"""Cancellations, corrections, pools and bars."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.forms import ConfirmForm, ReasonForm
from registry.core.lists import paged
from registry.core.pages import bind, form_page
from registry.issuance import forms, pools, selectors
from registry.issuance.services import bars, cancellations
from registry.ledger.wording import counted_credits

PROPOSED = say("Nothing is cancelled until another staff member approves.")


@page
def cancellation_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    sorts = {"proposed": "created_at", "project": "project__name", "credits": "quantity"}
    found = paged(request, selectors.cancellations_for(actor), search=("project__name", "reason"), sorts=sorts)
    return render(request, "issuance/cancellations.html", {"page": found})


@page
def new_cancellation(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require_staff()
    return form_page(
        request,
        forms.CancellationForm(*bind(request)),
        lambda data: cancellations.propose(actor, **data),
        title=say("Cancel credits"),
        intro=joined([say("Credits of one project, whoever holds them. They are never issued again."), PROPOSED]),
        submit=say("Propose the cancellation"),
        back=reverse("cancellations"),
        done=PROPOSED,
    )


@page
def correct_issuance(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    actor.require_staff()
    issuance = get_object_or_404(selectors.issuances(), pk=pk)
    issued = counted_credits(issuance.credits_gross)
    excess = say("It gave {credits}. The excess is cancelled from the operator and the pool.", credits=issued)
    return form_page(
        request,
        forms.CorrectionForm(*bind(request)),
        lambda data: cancellations.propose_correction(actor, issuance, **data),
        title=say("Correct the issuance for {period}", period=issuance.period),
        intro=joined([excess, PROPOSED]),
        submit=say("Propose the correction"),
        back=issuance.period,
        done=PROPOSED,
    )


@page
def cancellation_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    cancellation = get_object_or_404(selectors.cancellations_for(actor), pk=pk)
    context = {"cancellation": cancellation, "ranges": selectors.with_projects(selectors.whereabouts(cancellation))}
    return render(request, "issuance/cancellation.html", context)


@page
def approve_cancellation(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    proposal = get_object_or_404(selectors.cancellations_for(actor), pk=pk)
    credits = counted_credits(proposal.quantity)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: cancellations.approve(actor, proposal),
        title=say("Cancel {credits} of {project}?", credits=credits, project=proposal.project),
        intro=say(
            "The credits below are taken from whoever holds them, and are never issued again. Any pending "
            "transfer of them is withdrawn. The reason becomes public. This cannot be undone."
        ),
        submit=say("Cancel them for good"),
        back=proposal,
        done=say("The credits are cancelled."),
        template="issuance/confirm_ranges.html",
        cancellation=proposal,
        ranges=selectors.with_projects(selectors.whereabouts(proposal)),
    )


@page
def reject_cancellation(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    proposal = get_object_or_404(selectors.cancellations_for(actor), pk=pk)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: cancellations.reject(actor, proposal),
        title=say("Reject the cancellation of {credits}?", credits=counted_credits(proposal.quantity)),
        intro=say("The credits stay where they are. This proposal ends for good, but a new one can be made."),
        submit=say("Reject the proposal"),
        back=proposal,
        done=say("The proposal is rejected."),
        template="issuance/confirm_ranges.html",
        cancellation=proposal,
    )


@page
def pool_cover(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require_staff()
    return render(request, "issuance/pools.html", {"pools": [(p, pools.cover(actor, p)) for p in pools.pools()]})


@page
def bar_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    found = paged(request, selectors.bars_for(actor), search=("operator__name", "reversal__project__name"))
    return render(request, "issuance/bars.html", {"page": found})


@page
def lift_bar(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    bar = get_object_or_404(selectors.bars_for(actor), pk=pk)
    return form_page(
        request,
        ReasonForm(*bind(request)),
        lambda data: bars.lift(actor, bar, **data),
        title=say("Lift the bar: {barred}", barred=bar),
        intro=say("New applications are allowed again at once. The bar cannot be put back."),
        submit=say("Lift the bar"),
        back=reverse("bars"),
        done=say("The bar is lifted."),
    )
