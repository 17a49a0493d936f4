"""Reads of the ledger."""

from django.db.models import F, QuerySet, Sum

from registry.accounts.actor import Actor
from registry.ledger.models import Block, Status

QUANTITY = F("last") - F("first") + 1


def blocks_for(actor: Actor) -> QuerySet[Block]:
    """An organisation sees its own account, and staff see every account and pool."""
    blocks = Block.objects.select_related("batch", "account__organisation").order_by("-created_at", "first")
    if actor.is_staff:
        return blocks
    return blocks.filter(account__organisation=actor.organisation) if actor.organisation else blocks.none()


def totals(blocks: QuerySet[Block]) -> dict[str, int]:
    """Credits by status, and `issued` for all of them."""
    found = dict(blocks.order_by().values_list("status").annotate(credits=Sum(QUANTITY)))
    by_status = {status.value: int(found.get(status, 0)) for status in Status}
    return {"issued": sum(by_status.values()), **by_status}
