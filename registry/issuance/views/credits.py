"""A holder's pages: holdings, transfers and retirements."""

from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.forms import ConfirmForm
from registry.core.lists import paged
from registry.core.pages import bind, button_action, form_page
from registry.issuance.certificate import certificate
from registry.issuance.forms import RetirementForm, TransferForm
from registry.issuance.selectors import with_projects
from registry.ledger import selectors
from registry.ledger.models import Status
from registry.ledger.services import retiring, transfers
from registry.ledger.services.holders import HOLDING_KINDS


@page
def holdings(request: HttpRequest, actor: Actor) -> HttpResponse:
    live = selectors.blocks_for(actor).filter(status__in=[Status.HELD, Status.PENDING, Status.POOLED])
    # Staff see the whole ledger, which only the newest-first order pages by an index.
    in_use = paged(request, live if actor.is_staff else live.order_by("batch__prefix", "first"))
    context = {
        "page": in_use,
        "ranges": with_projects(in_use),
        "totals": selectors.totals_for(actor),
        "admission": selectors.admission_of(actor.organisation_id),
        "holds": actor.kind in HOLDING_KINDS,
    }
    return render(request, "issuance/holdings.html", context)


@page
def history(request: HttpRequest, actor: Actor) -> HttpResponse:
    return render(request, "issuance/history.html", {"page": paged(request, selectors.entries_for(actor))})


@page
def transfer_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    return render(request, "issuance/transfers.html", {"page": paged(request, selectors.transfers_for(actor))})


@page
def new_transfer(request: HttpRequest, actor: Actor) -> HttpResponse:
    form = TransferForm(*bind(request), account_id=actor.require_kind(*HOLDING_KINDS).id)
    return form_page(
        request,
        form,
        lambda data: transfers.offer(actor, form.pick(), receiver=data["receiver"], note=data["note"]),
        title="Transfer credits",
        intro="Give a number of credits, or their serial numbers. You can withdraw the offer until it is answered.",
        submit="Offer the credits",
        back=reverse("holdings"),
        done="The credits are set aside until the receiver answers.",
    )


@page
def transfer_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    transfer = get_object_or_404(selectors.transfers_for(actor), pk=pk)
    is_pending = transfer.status == transfer.State.PENDING
    context = {
        "transfer": transfer,
        "ranges": with_projects(selectors.blocks_of(pk) if is_pending else selectors.offered_in(transfer)),
        "answers": is_pending and actor.writes_for(transfer.receiver_id),
        "withdraws": is_pending and (actor.is_staff or actor.writes_for(transfer.sender_id)),
    }
    return render(request, "issuance/transfer.html", context)


@page
def accept_transfer(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    transfer = get_object_or_404(selectors.transfers_for(actor), pk=pk)
    actor.require_writer(transfer.receiver)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: transfers.accept(actor, transfer),
        title=f"Accept {transfer.quantity:,} credits from {transfer.sender.name}?",
        intro="They enter your account, and the public ledger records the transfer.",
        submit="Accept the credits",
        back=transfer,
        done="The credits are in your account.",
    )


@require_POST
@page
def decline_transfer(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    transfer = get_object_or_404(selectors.transfers_for(actor), pk=pk)
    return button_action(request, lambda: transfers.decline(actor, transfer), back=transfer, done="You declined it.")


@require_POST
@page
def withdraw_transfer(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    transfer = get_object_or_404(selectors.transfers_for(actor), pk=pk)
    return button_action(request, lambda: transfers.withdraw(actor, transfer), back=transfer, done="It is withdrawn.")


@page
def retirement_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    return render(request, "issuance/retirements.html", {"page": paged(request, selectors.retirements_for(actor))})


@page
def new_retirement(request: HttpRequest, actor: Actor) -> HttpResponse:
    holder = actor.require_kind(*HOLDING_KINDS)
    form = RetirementForm(*bind(request), account_id=holder.id, initial={"beneficiary": holder.name})
    return form_page(
        request,
        form,
        lambda data: retiring.retire(actor, form.pick(), beneficiary=data["beneficiary"], purpose=data["purpose"]),
        title="Retire credits",
        intro="Give a number of credits, or their serial numbers. You get a public page and a certificate.",
        submit="Retire for good",
        back=reverse("holdings"),
        done="The credits are retired.",
    )


@login_not_required
def retirement_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    retirement = get_object_or_404(selectors.retirements(), pk=pk)
    context = {"retirement": retirement, "ranges": with_projects(selectors.blocks_of(pk))}
    return render(request, "issuance/retirement.html", context)


@login_not_required
def retirement_certificate(request: HttpRequest, pk: UUID) -> FileResponse:
    return certificate(get_object_or_404(selectors.retirements(), pk=pk))
