"""Every write to the ledger."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.ledger import chain
from registry.ledger.models import Account, Batch, Block, Entry, Status


@dataclass(frozen=True)
class NewBatch:
    prefix: str
    vintage: int
    to_holder: int
    to_pool: int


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
        holding, _ = Account.objects.get_or_create(organisation=holder)
        for new in batches:
            batch = Batch.objects.create(
                prefix=new.prefix,
                programme=programme,
                project_id=project_id,
                issuance_id=issuance_id,
                vintage=new.vintage,
                quantity=new.to_holder + new.to_pool,
            )
            if new.to_holder:
                _create_block(
                    ledger, Block(batch=batch, first=1, last=new.to_holder, account=holding, status=Status.HELD)
                )
            if new.to_pool:
                pool, _ = Account.objects.get_or_create(programme=programme)
                first = new.to_holder + 1
                _create_block(
                    ledger, Block(batch=batch, first=first, last=batch.quantity, account=pool, status=Status.POOLED)
                )


def _create_block(ledger: chain.Chain, block: Block) -> None:
    block.save()
    ledger.append(
        kind=Entry.Kind.ISSUE,
        batch=block.batch,
        first=block.first,
        last=block.last,
        to_account=block.account,
        to_status=block.status,
    )
