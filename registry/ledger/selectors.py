"""Reads of the ledger."""

from typing import Any
from uuid import UUID

from django.db.models import Case, F, Q, QuerySet, Sum, When

from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.queries import any_of
from registry.ledger.models import WHOLE_REGISTRY, Admission, Balance, Batch, Block, Entry, Retirement, Status, Transfer
from registry.ledger.picking import FROZEN, held_in

QUANTITY = F("last") - F("first") + 1


def _own(actor: Actor, path: str) -> Q:
    """Staff see every row, and an organisation those that the path leads to it from."""
    if actor.is_staff:
        return Q()
    if actor.organisation_id is None:
        return Q(pk__in=[])
    return Q((path, actor.organisation_id))


def _on_either_side(actor: Actor, model: Any, one: str, other: str) -> Q:
    return Q() if actor.is_staff else any_of(model, _own(actor, one), _own(actor, other))


def blocks_for(actor: Actor) -> QuerySet[Block]:
    """An organisation sees its own account, and staff see every account and pool."""
    blocks = Block.objects.filter(_own(actor, "account_id")).select_related("batch", "account__organisation")
    return blocks.annotate(is_frozen=FROZEN).order_by("-created_at", "first")


def entries_for(actor: Actor) -> QuerySet[Entry]:
    entries = Entry.objects.filter(_on_either_side(actor, Entry, "from_account_id", "to_account_id"))
    return _with_parties(entries).order_by("-sequence")


def transfers_for(actor: Actor) -> QuerySet[Transfer]:
    transfers = Transfer.objects.filter(_on_either_side(actor, Transfer, "sender_id", "receiver_id"))
    return transfers.select_related("sender", "receiver").order_by("-created_at")


def retirements() -> QuerySet[Retirement]:
    """Every retirement is public."""
    return Retirement.objects.select_related("organisation").order_by("-created_at")


def retirements_for(actor: Actor) -> QuerySet[Retirement]:
    return retirements().filter(_own(actor, "organisation_id"))


def holders_for(actor: Actor) -> QuerySet[Organisation]:
    """Organisations that could hold credits, those that await a decision first. Only staff see others'."""
    turn = Case(When(admission__state=Admission.State.REQUESTED, then=0), When(admission=None, then=1), default=2)
    holders = Organisation.objects.exclude(kind=Organisation.Kind.VERIFIER).select_related("admission")
    return holders.filter(_own(actor, "id")).order_by(turn, "-created_at")


def admission_of(organisation_id: UUID | None) -> Admission | None:
    return Admission.objects.filter(organisation_id=organisation_id).first() if organisation_id else None


def may_hold(organisation_id: UUID) -> bool:
    return Admission.objects.filter(organisation_id=organisation_id, state=Admission.State.APPROVED).exists()


def totals(blocks: QuerySet[Block]) -> dict[str, int]:
    """Credits by status, and `issued` for all of them."""
    return _with_issued(dict(blocks.order_by().values_list("status").annotate(credits=Sum(QUANTITY))))


def account_totals(account_id: UUID) -> dict[str, int]:
    """The `totals` of an account's blocks, without reading them."""
    return _with_issued(dict(Balance.objects.filter(account_id=account_id).values_list("status", "credits")))


def registry_totals() -> dict[str, int]:
    return account_totals(WHOLE_REGISTRY)


def totals_for(actor: Actor) -> dict[str, int]:
    if actor.is_staff:
        return registry_totals()
    return account_totals(actor.organisation_id) if actor.organisation_id else _with_issued({})


def _with_issued(found: dict[str, int]) -> dict[str, int]:
    by_status = {status.value: int(found.get(status, 0)) for status in Status}
    return {"issued": sum(by_status.values()), **by_status}


def credits_in(ranges: QuerySet[Any]) -> int:
    return int(ranges.aggregate(credits=Sum(QUANTITY))["credits"] or 0)


def balances(account_id: UUID) -> QuerySet[Any]:
    """What an account holds of each project and vintage."""
    kinds = held_in(account_id).values(project=F("batch__project_id"), vintage=F("batch__vintage"))
    return kinds.annotate(credits=Sum(QUANTITY)).order_by("project", "vintage")


def _with_parties(entries: QuerySet[Entry]) -> QuerySet[Entry]:
    return entries.select_related("batch", "from_account__organisation", "to_account__organisation")


def history_of(batch: Batch, number: int) -> QuerySet[Entry]:
    return _with_parties(Entry.objects.filter(batch=batch, first__lte=number, last__gte=number)).order_by("sequence")


def block_of(batch: Batch, number: int) -> Block:
    blocks = Block.objects.filter(batch=batch, first__lte=number).select_related("batch", "account__organisation")
    return blocks.annotate(is_frozen=FROZEN).order_by("-first")[0]


def blocks_of(*cause_ids: UUID) -> QuerySet[Block]:
    """The credits that retirements, reversals or cancellations took, or that pending transfers hold."""
    blocks = Block.objects.filter(cause_id__in=cause_ids).select_related("batch", "account__organisation")
    return blocks.order_by("batch__prefix", "first")


def offered_in(transfer: Transfer) -> QuerySet[Entry]:
    offers = Entry.objects.filter(cause_id=transfer.id, kind=Entry.Kind.OFFER)
    return offers.select_related("batch").order_by("sequence")
