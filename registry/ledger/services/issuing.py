"""Bringing credits into being: by issuance, or by import from an earlier registry."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.ledger import chain
from registry.ledger.models import Account, Batch, Block, Entry, Retirement, Status
from registry.ledger.serials import LARGEST, batches_named, batches_touching, plain_prefix
from registry.ledger.services.holders import require_admitted


@dataclass(frozen=True)
class NewBatch:
    prefix: str
    vintage: int
    to_holder: int
    to_pool: int
    forward_looking: bool = False


@transaction.atomic
def issue(
    actor: Actor,
    batches: Sequence[NewBatch],
    *,
    holder: Organisation,
    programme: str,
    project_id: UUID,
    issuance_id: UUID,
) -> None:
    """Create credits. The holder gets each batch's first serials and the programme's pool the rest."""
    actor.require_staff()
    with chain.writing(actor.user_id, issuance_id) as ledger:
        if any(new.to_holder for new in batches):
            require_admitted(holder)
        for new in batches:
            # Imported credits may have come with the same prefix.
            taken = batches_named(new.prefix).last()
            batch = Batch.objects.create(
                prefix=new.prefix,
                programme=programme,
                project_id=project_id,
                issuance_id=issuance_id,
                vintage=new.vintage,
                start=taken.end + 1 if taken else 1,
                quantity=new.to_holder + new.to_pool,
                forward_looking=new.forward_looking,
            )
            split = batch.start + new.to_holder
            if new.to_holder:
                held = Block(batch=batch, first=batch.start, last=split - 1, account_id=holder.id, status=Status.HELD)
                ledger.create(Entry.Kind.ISSUE, held)
            if new.to_pool:
                pool = Account.pool(programme)
                pooled = Block(batch=batch, first=split, last=batch.end, account=pool, status=Status.POOLED)
                ledger.create(Entry.Kind.ISSUE, pooled)


@transaction.atomic
def convert(actor: Actor, *, project_id: UUID, cause_id: UUID) -> int:
    """Make a project's forward-looking credits ordinary ones, wherever they are. Returns how many."""
    actor.require_staff()
    with chain.writing(actor.user_id, cause_id) as ledger:
        marked = Block.objects.filter(batch__project_id=project_id, forward_looking=True).select_related("batch")
        for block in marked.exclude(status=Status.CANCELLED).order_by("batch__prefix", "first"):
            ledger.convert(block)
    return sum(entry.quantity for entry in ledger.entries)


@dataclass(frozen=True)
class ImportedRange:
    """Its serials go on as `prefix-number`, and `old_serials` keeps the range as it was written."""

    prefix: str
    first: int
    last: int
    vintage: int
    status: str
    # None for credits that are, or ended, in the programme's pool.
    holder: Organisation | None = None
    forward_looking: bool = False
    beneficiary: str = ""
    purpose: str = ""
    retired_on: date | None = None
    old_serials: str = ""


@transaction.atomic
def import_range(actor: Actor, old: ImportedRange, *, programme: str, project_id: UUID) -> Batch:
    """Take over one range from an earlier registry. A holder's retired range gets a retirement with its page."""
    actor.require_staff()
    _check_imported(old)
    prefix = plain_prefix(old.prefix)
    with chain.writing(actor.user_id, project_id) as ledger:
        if clash := batches_touching(prefix, old.first, old.last).first():
            taken = f"{clash.prefix}-{clash.start}-{clash.end}"
            raise InputError(say("These serials overlap {serials}.", serials=taken), field="serials")
        account = Account.of(old.holder) if old.holder else Account.pool(programme)
        if old.holder and old.status == Status.HELD:
            require_admitted(old.holder)
        batch = Batch.objects.create(
            prefix=prefix,
            programme=programme,
            project_id=project_id,
            vintage=old.vintage,
            start=old.first,
            quantity=old.last - old.first + 1,
            forward_looking=old.forward_looking,
            old_serials=old.old_serials or f"{old.prefix}-{old.first}-{old.last}",
        )
        if old.holder and old.status == Status.RETIRED:
            retirement = Retirement.objects.create(
                organisation=old.holder,
                quantity=batch.quantity,
                beneficiary=old.beneficiary or old.holder.name,
                purpose=old.purpose or "Retired in an earlier registry.",
                retired_on=old.retired_on or timezone.localdate(),
                retired_by=actor.user,
            )
            ledger.cause_id, ledger.particulars = retirement.id, retirement.particulars
        block = Block(batch=batch, first=old.first, last=old.last, account=account, status=old.status)
        ledger.create(Entry.Kind.IMPORT, block)
    return batch


def _check_imported(old: ImportedRange) -> None:
    if not 0 <= old.first <= old.last <= LARGEST:
        raise InputError(
            say("The numbers must rise from first to last, up to {largest:,}.", largest=LARGEST), field="serials"
        )
    is_prefix = plain_prefix(old.prefix) and len(old.prefix) <= 100 and old.prefix.isprintable()
    if not (is_prefix and len(old.old_serials) <= 300):
        raise InputError(
            say("A serial needs a prefix of 1 to 100 characters, and 300 at most in all."), field="serials"
        )
    if old.status not in (Status.HELD, Status.POOLED, Status.RETIRED, Status.CANCELLED):
        raise InputError(say("Imported credits are held, pooled, retired or cancelled."), field="status")
    if old.status == (Status.POOLED if old.holder else Status.HELD):
        raise InputError(say("Held credits need a holder, and pooled credits have none."), field="holder")
    if len(old.beneficiary) > 200:
        raise InputError(say("A beneficiary has 200 characters at most."), field="beneficiary")
