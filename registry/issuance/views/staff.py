"""Cancellations, corrections, pools and bars."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.forms import ConfirmForm, ReasonForm
from registry.core.lists import paged
from registry.core.pages import bind, button_action, form_page
from registry.issuance import forms, pools, selectors
from registry.issuance.services import bars, cancellations

PROPOSED = "Nothing is cancelled until another staff member approves."


@page
def cancellation_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    return render(request, "issuance/cancellations.html", {"page": paged(request, selectors.cancellations_for(actor))})


@page
def new_cancellation(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require_staff()
    return form_page(
        request,
        forms.CancellationForm(*bind(request)),
        lambda data: cancellations.propose(actor, **data),
        title="Cancel credits",
        intro="Credits of one project, whoever holds them. They are never issued again.",
        submit="Propose the cancellation",
        back=reverse("cancellations"),
        done=PROPOSED,
    )


@page
def correct_issuance(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    actor.require_staff()
    issuance = get_object_or_404(selectors.issuances(), pk=pk)
    return form_page(
        request,
        forms.CorrectionForm(*bind(request)),
        lambda data: cancellations.propose_correction(actor, issuance, **data),
        title=f"Correct the issuance for {issuance.period}",
        intro=f"It gave {issuance.credits_gross:,} credits. The excess is cancelled from the operator and the pool.",
        submit="Propose the correction",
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
    cancellation = get_object_or_404(selectors.cancellations_for(actor), pk=pk)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: cancellations.approve(actor, cancellation),
        title=f"Cancel {cancellation.quantity:,} credits of {cancellation.project.name}?",
        intro="This cannot be undone. Any pending transfer of them is withdrawn.",
        submit="Cancel them for good",
        back=cancellation,
        done="The credits are cancelled.",
    )


@require_POST
@page
def reject_cancellation(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    proposal = get_object_or_404(selectors.cancellations_for(actor), pk=pk)
    return button_action(request, lambda: cancellations.reject(actor, proposal), back=proposal, done="It is rejected.")


@page
def pool_cover(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require_staff()
    return render(request, "issuance/pools.html", {"pools": [(p, pools.cover(actor, p)) for p in pools.pools()]})


@page
def bar_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    return render(request, "issuance/bars.html", {"page": paged(request, selectors.bars_for(actor))})


@page
def lift_bar(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    bar = get_object_or_404(selectors.bars_for(actor), pk=pk)
    return form_page(
        request,
        ReasonForm(*bind(request)),
        lambda data: bars.lift(actor, bar, **data),
        title=f"Lift the bar: {bar}",
        submit="Lift the bar",
        back=reverse("bars"),
        done="The bar is lifted.",
    )
