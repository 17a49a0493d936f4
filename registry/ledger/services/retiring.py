"""Taking credits out of use for good: by their holder, for a reversal, or by cancellation."""

from collections.abc import Iterable, Sequence
from uuid import UUID

from django.db import transaction
from django.db.models import Case, QuerySet, When
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import say, say_count
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.ledger import chain, picking
from registry.ledger.chain import FREE, Portion
from registry.ledger.models import Block, Entry, Freeze, Retirement, Status, Transfer, pool_id
from registry.ledger.picking import OLDEST_FIRST, Pick
from registry.ledger.serials import Span, read_all
from registry.ledger.services import transfers
from registry.ledger.services.holders import HOLDING_KINDS, require_admitted


@transaction.atomic
def retire(actor: Actor, pick: Pick, *, beneficiary: str, purpose: str) -> Retirement:
    holder = actor.require_kind(*HOLDING_KINDS)
    if not beneficiary.strip():
        raise InputError(say("A retirement needs a beneficiary."), field="beneficiary")
    if not purpose.strip():
        raise InputError(say("A retirement needs a purpose."), field="purpose")
    retirement = Retirement(
        organisation=holder,
        beneficiary=beneficiary,
        purpose=purpose,
        retired_on=timezone.localdate(),
        retired_by=actor.user,
    )
    with chain.writing(actor.user_id, retirement.id) as ledger:
        require_admitted(holder)
        ledger.particulars = retirement.particulars
        retirement.quantity = ledger.move(Entry.Kind.RETIRE, picking.spendable(holder.id, pick), Status.RETIRED)
    retirement.save()
    summary = say_count("Retired {count:,} credit", "Retired {count:,} credits", retirement.quantity)
    record(actor, "credits.retired", retirement, summary, shared=False)
    return retirement


def _for_loss_of(project_id: UUID, blocks: QuerySet[Block]) -> QuerySet[Block]:
    """The project's own credits go first, and forward-looking ones after the others."""
    own_first = Case(When(batch__project_id=project_id, then=0), default=1)
    return blocks.select_related("batch").order_by(own_first, "forward_looking", *OLDEST_FIRST)


@transaction.atomic
def draw_on_pool(actor: Actor, programme: str, quantity: int, *, project_id: UUID, cause_id: UUID) -> int:
    """Retire as many of `quantity` credits as the pool has, for a loss of the project. Returns how many."""
    actor.require_staff()
    with chain.writing(actor.user_id, cause_id) as ledger:
        pooled = Block.objects.filter(account_id=pool_id(programme), status=Status.POOLED)
        portions = picking.up_to(_for_loss_of(project_id, pooled), quantity)
        return ledger.move(Entry.Kind.COMPENSATE, portions, Status.RETIRED)


@transaction.atomic
def surrender(
    actor: Actor, holder: Organisation, pick: Pick, *, programme: str, project_id: UUID, cause_id: UUID
) -> int:
    """Retire a holder's credits of one programme for a loss of the project. Frozen credits will do."""
    actor.require_writer(holder)
    with chain.writing(actor.user_id, cause_id) as ledger:
        held = picking.held_in(holder.id).filter(batch__programme=programme)
        portions: Iterable[Portion]
        if pick.quantity is None:
            lack = say("not among the {programme} credits held in your account", programme=programme)
            portions = picking.exactly(held, read_all(pick.serials), lack)
        else:
            portions = picking.up_to(_for_loss_of(project_id, pick.narrow(held)), pick.quantity)
            if (found := picking.size(portions)) < pick.quantity:
                message = say_count(
                    "You asked for {count:,} credit, and hold {held:,} such {programme} credits.",
                    "You asked for {count:,} credits, and hold {held:,} such {programme} credits.",
                    pick.quantity,
                    held=found,
                    programme=programme,
                )
                raise Refused("not_enough_credits", message)
        return ledger.move(Entry.Kind.COMPENSATE, portions, Status.RETIRED)


def cancellable(spans: Sequence[Span]) -> list[Portion]:
    live = Block.objects.filter(status__in=[*FREE, Status.PENDING]).select_related("batch", "account__organisation")
    return list(picking.exactly(live, spans, say("already retired or cancelled")))


@transaction.atomic
def cancel(actor: Actor, spans: Sequence[Span], *, cause_id: UUID) -> int:
    """Cancel serials wherever they are. A pending transfer of any of them is withdrawn first."""
    actor.require_staff()
    chain.lock()
    for transfer in Transfer.objects.filter(id__in=[portion.block.cause_id for portion in cancellable(spans)]):
        transfers.withdraw(actor, transfer)
    with chain.writing(actor.user_id, cause_id) as ledger:
        free = Block.objects.filter(status__in=FREE).select_related("batch")
        portions = picking.exactly(free, spans, say("not free to be cancelled"))
        return ledger.move(Entry.Kind.CANCEL, portions, Status.CANCELLED)


def set_frozen(frozen: bool, *, project_id: UUID, cause_id: UUID) -> None:
    """The caller holds the ledger's lock."""
    if frozen:
        Freeze.objects.get_or_create(cause_id=cause_id, project_id=project_id)
    else:
        Freeze.objects.filter(cause_id=cause_id).delete()
