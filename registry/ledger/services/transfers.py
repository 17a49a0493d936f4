"""A transfer is offered, and then accepted, declined or withdrawn."""

from uuid import UUID

from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import say, say_count, say_in
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core import sql
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.core.waiting import stop_waiting, wait_for
from registry.ledger import chain
from registry.ledger.models import Admission, Entry, Status, Transfer
from registry.ledger.picking import Pick, caused_by, require_unfrozen, spendable
from registry.ledger.services.holders import HOLDING_KINDS, require_admitted

State = Transfer.State
_ALREADY: dict[str, str] = {
    State.ACCEPTED: say("This transfer was already accepted."),
    State.DECLINED: say("This transfer was already declined."),
    State.WITHDRAWN: say("This transfer was already withdrawn."),
}
_OUTCOMES = {
    "offered": say_in("transfer", "offered"),
    "accepted": say_in("transfer", "accepted"),
    "declined": say_in("transfer", "declined"),
    "withdrawn": say_in("transfer", "withdrawn"),
}


def _receiver_called(text: str) -> Organisation:
    """By exact name or account number. There is no list to choose from, for it would show every tenant."""
    admitted = "JOIN ledger_admission ON organisation_id = accounts_organisation.id WHERE state = %s"
    wanted: UUID | str
    try:
        named, wanted = "organisation_id = %s", UUID(text.strip())
    except ValueError:
        named, wanted = "LOWER(name) = LOWER(%s)", text.strip()
    if found := sql.instances(Organisation, f"{admitted} AND {named}", Admission.State.APPROVED, wanted):
        return found[0]
    raise InputError(say("No organisation that may hold credits has this name or account number."), field="receiver")


@transaction.atomic
def offer(actor: Actor, pick: Pick, *, receiver: str, note: str = "") -> Transfer:
    sender = actor.require_kind(*HOLDING_KINDS)
    transfer = Transfer(sender=sender, receiver=_receiver_called(receiver), note=note)
    if transfer.receiver == sender:
        raise InputError(say("This is your own organisation."), field="receiver")
    with chain.writing(actor.user_id, transfer.id) as ledger:
        require_admitted(sender)
        transfer.quantity = ledger.move(Entry.Kind.OFFER, spendable(sender.id, pick), Status.PENDING)
    sql.insert([transfer])
    _record(actor, transfer, "offered")
    about = say_count(
        "{count:,} credit from {sender}", "{count:,} credits from {sender}", transfer.quantity, sender=sender
    )
    url = transfer.get_absolute_url()
    wait_for(transfer.receiver, f"transfer:{transfer.id}", say("Accept or decline a transfer"), about=about, url=url)
    return transfer


@transaction.atomic
def accept(actor: Actor, transfer: Transfer) -> Transfer:
    actor.require_writer(transfer.receiver)
    return _close(actor, transfer, State.ACCEPTED, Entry.Kind.ACCEPT)


@transaction.atomic
def decline(actor: Actor, transfer: Transfer) -> Transfer:
    actor.require_writer(transfer.receiver)
    return _close(actor, transfer, State.DECLINED, Entry.Kind.DECLINE)


@transaction.atomic
def withdraw(actor: Actor, transfer: Transfer) -> Transfer:
    """By the sender, or by staff."""
    if not actor.is_staff:
        actor.require_writer(transfer.sender)
    return _close(actor, transfer, State.WITHDRAWN, Entry.Kind.WITHDRAW)


def _close(actor: Actor, transfer: Transfer, status: Transfer.State, kind: Entry.Kind) -> Transfer:
    now = timezone.now()
    with chain.writing(actor.user_id, transfer.id) as ledger:
        closing = "UPDATE ledger_transfer SET status = %s, closed_at = %s WHERE id = %s AND status = %s"
        if not sql.execute(closing, status, now, transfer.id, State.PENDING):
            raise Refused("wrong_status", _ALREADY[Transfer.objects.get(id=transfer.id).status])
        pending = caused_by(transfer.id)
        if status == State.ACCEPTED:
            require_admitted(transfer.sender, transfer.receiver)
            require_unfrozen(block.batch.project_id for block in pending)
        owner = transfer.receiver_id if status == State.ACCEPTED else transfer.sender_id
        ledger.move(kind, chain.whole(pending), Status.HELD, owner)
    transfer.status, transfer.closed_at = status, now
    _record(actor, transfer, status)
    stop_waiting(f"transfer:{transfer.id}")
    return transfer


def _record(actor: Actor, transfer: Transfer, verb: str) -> None:
    summary = say_count(
        "{count:,} credit from {sender} to {receiver}: {outcome}",
        "{count:,} credits from {sender} to {receiver}: {outcome}",
        transfer.quantity,
        sender=transfer.sender,
        receiver=transfer.receiver,
        outcome=_OUTCOMES[verb],
    )
    by_receiver = actor.organisation_id == transfer.receiver_id
    other = transfer.sender_id if by_receiver or actor.is_staff else transfer.receiver_id
    record(actor, f"transfer.{verb}", transfer, summary, shared=False, also_for=other)
    if actor.is_staff:
        # An event reaches one other organisation. With no actor, this one does not come to staff a second time.
        record(None, f"transfer.{verb}", transfer, summary, shared=False, also_for=transfer.receiver_id)
