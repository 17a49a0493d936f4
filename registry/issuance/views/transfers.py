"""Offering credits, and answering an offer."""

from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.forms import ConfirmForm
from registry.core.lists import paged
from registry.core.pages import bind, form_page
from registry.issuance.forms import TransferForm
from registry.issuance.selectors import with_projects
from registry.issuance.views import consequences
from registry.issuance.views.rehearsal import rehearsed_page
from registry.ledger import selectors
from registry.ledger.models import Transfer
from registry.ledger.services import transfers
from registry.ledger.services.holders import HOLDING_KINDS
from registry.ledger.wording import counted_credits

SORTS = {"offered": "created_at", "credits": "quantity", "from": "sender__name", "to": "receiver__name"}


@page
def transfer_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    found = paged(request, selectors.transfers_for(actor), search=("sender__name", "receiver__name"), sorts=SORTS)
    return render(request, "issuance/transfers.html", {"page": found})


@page
def new_transfer(request: HttpRequest, actor: Actor) -> HttpResponse:
    def offer(form: TransferForm) -> Transfer:
        return transfers.offer(
            actor, form.pick(), receiver=form.cleaned_data["receiver"], note=form.cleaned_data["note"]
        )

    return rehearsed_page(
        request,
        partial(TransferForm, account_id=actor.require_kind(*HOLDING_KINDS).id),
        lambda form: consequences.of_offer(offer(form)),
        title=say("Transfer credits"),
        intro=say("Give a number of credits, or their serial numbers. The next page shows what will happen."),
        confirm=say("Offer the credits"),
        back=reverse("holdings"),
        done=say("The credits are pending until the receiver answers."),
    )


def _transfer(actor: Actor, pk: UUID) -> Transfer:
    return get_object_or_404(selectors.transfers_for(actor), pk=pk)


def _ranges(transfer: Transfer) -> list[Any]:
    is_pending = transfer.status == Transfer.State.PENDING
    return with_projects(selectors.blocks_of(transfer.id) if is_pending else selectors.offered_in(transfer))


@page
def detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    transfer = _transfer(actor, pk)
    is_pending, receives = transfer.status == Transfer.State.PENDING, actor.writes_for(transfer.receiver_id)
    context = {
        "transfer": transfer,
        "ranges": _ranges(transfer),
        "answers": is_pending and receives,
        "withdraws": is_pending and (actor.is_staff or actor.writes_for(transfer.sender_id)),
        "has_received": receives and transfer.status == Transfer.State.ACCEPTED,
    }
    return render(request, "issuance/transfer.html", context)


def _closing_page(
    request: HttpRequest, actor: Actor, transfer: Transfer, close: Callable[[Actor, Transfer], Transfer], **words: Any
) -> HttpResponse:
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: close(actor, transfer),
        back=transfer,
        template="issuance/confirm_ranges.html",
        ranges=_ranges(transfer),
        **words,
    )


@page
def accept(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    transfer = _transfer(actor, pk)
    actor.require_writer(transfer.receiver)
    return _closing_page(
        request,
        actor,
        transfer,
        transfers.accept,
        title=say(
            "Accept {credits} from {sender}?", credits=counted_credits(transfer.quantity), sender=transfer.sender
        ),
        intro=say("The credits below enter your account, and the public ledger records it. This cannot be undone."),
        submit=say("Accept the credits"),
        done=say("The credits are in your account."),
    )


@page
def decline(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    transfer = _transfer(actor, pk)
    actor.require_writer(transfer.receiver)
    credits = counted_credits(transfer.quantity)
    return _closing_page(
        request,
        actor,
        transfer,
        transfers.decline,
        title=say("Decline {credits} from {sender}?", credits=credits, sender=transfer.sender),
        intro=_what_returns(transfer),
        submit=say("Decline the credits"),
        done=say("You declined the transfer."),
    )


@page
def withdraw(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    transfer = _transfer(actor, pk)
    if not actor.is_staff:
        actor.require_writer(transfer.sender)
    credits = counted_credits(transfer.quantity)
    return _closing_page(
        request,
        actor,
        transfer,
        transfers.withdraw,
        title=say("Withdraw the offer of {credits} to {receiver}?", credits=credits, receiver=transfer.receiver),
        intro=_what_returns(transfer),
        submit=say("Withdraw the offer"),
        done=say("The offer is withdrawn."),
    )


def _what_returns(transfer: Transfer) -> str:
    return say(
        "The credits below stay with {sender}, and the public ledger records it. This offer ends for good, "
        "but a new one can be made.",
        sender=transfer.sender,
    )
