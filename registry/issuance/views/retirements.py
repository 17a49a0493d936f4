"""Retiring credits, and the public record of it."""

from functools import partial
from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.lists import paged
from registry.issuance.certificate import certificate
from registry.issuance.forms import RetirementForm
from registry.issuance.selectors import with_projects
from registry.issuance.views import consequences
from registry.issuance.views.rehearsal import rehearsed_page
from registry.ledger import selectors
from registry.ledger.models import Retirement
from registry.ledger.services import retiring
from registry.ledger.services.holders import HOLDING_KINDS

SORTS = {"day": "retired_on", "credits": "quantity", "beneficiary": "beneficiary"}


@page
def retirement_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    found = paged(request, selectors.retirements_for(actor), search=("beneficiary", "purpose"), sorts=SORTS)
    return render(request, "issuance/retirements.html", {"page": found})


@page
def new_retirement(request: HttpRequest, actor: Actor) -> HttpResponse:
    holder = actor.require_kind(*HOLDING_KINDS)

    def retire(form: RetirementForm) -> Retirement:
        data = form.cleaned_data
        return retiring.retire(actor, form.pick(), beneficiary=data["beneficiary"], purpose=data["purpose"])

    return rehearsed_page(
        request,
        partial(RetirementForm, account_id=holder.id, initial={"beneficiary": holder.name}),
        lambda form: consequences.of_retirement(retire(form)),
        title=say("Retire credits"),
        intro=say("Give a number of credits, or their serial numbers. The next page shows what will happen."),
        confirm=say("Retire for good"),
        back=reverse("holdings"),
        done=say("The credits are retired."),
    )


@login_not_required
def detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    retirement = get_object_or_404(selectors.retirements(), pk=pk)
    context = {"retirement": retirement, "ranges": with_projects(selectors.blocks_of(pk))}
    return render(request, "issuance/retirement.html", context)


@login_not_required
def certificate_file(request: HttpRequest, pk: UUID) -> FileResponse:
    return certificate(get_object_or_404(selectors.retirements(), pk=pk))
