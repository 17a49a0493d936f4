"""Choosing the credits that an action moves. The caller holds the ledger's lock."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet

from quantification.errors import InputError
from quantification.messages import joined, say, say_count
from registry.core.errors import Refused
from registry.ledger.chain import Portion
from registry.ledger.models import Block, Freeze, Status
from registry.ledger.serials import Span, read_all

OLDEST_FIRST = ("batch__vintage", "batch__created_at", "batch__prefix", "first")
FROZEN = Exists(Freeze.objects.filter(project_id=OuterRef("batch__project_id")))


@dataclass(frozen=True)
class Pick:
    """Either chosen serials, or a quantity that may be narrowed to one project and vintage."""

    quantity: int | None = None
    serials: Sequence[str] = ()
    project: UUID | None = None
    vintage: int | None = None

    def __post_init__(self) -> None:
        if self.serials and (self.quantity, self.project, self.vintage) != (None, None, None):
            raise InputError(say("Give serial numbers alone, or else a quantity."), field="serials")
        if not self.serials and (self.quantity is None or self.quantity < 1):
            raise InputError(say("Give a quantity of at least 1, or else serial numbers."), field="quantity")

    def narrow(self, blocks: QuerySet[Block]) -> QuerySet[Block]:
        wanted = {"batch__project_id": self.project, "batch__vintage": self.vintage}
        return blocks.filter(**{name: value for name, value in wanted.items() if value is not None})


def held_in(account_id: UUID) -> QuerySet[Block]:
    return Block.objects.filter(account_id=account_id, status=Status.HELD).select_related("batch")


def up_to(blocks: QuerySet[Block], quantity: int) -> list[Portion]:
    """The first credits of ordered blocks: `quantity` of them, or all that there are."""
    portions: list[Portion] = []
    # One block is nearly always enough, so each query asks for as many again as all before it.
    while quantity:
        wanted = len(portions) + 1
        some = list(blocks[len(portions) : len(portions) + wanted])
        for block in some:
            if taken := min(quantity, block.quantity):
                portions.append(Portion(block, block.first, block.first + taken - 1))
                quantity -= taken
        if len(some) < wanted:
            break
    return portions


def within(blocks: QuerySet[Block], span: Span) -> list[Portion]:
    touching = blocks.filter(batch=span.batch, first__lte=span.last, last__gte=span.first).order_by("first")
    return [Portion(block, max(block.first, span.first), min(block.last, span.last)) for block in touching]


def size(portions: Iterable[Portion]) -> int:
    return sum(portion.quantity for portion in portions)


def exactly(blocks: QuerySet[Block], spans: Iterable[Span], lack: str) -> Iterator[Portion]:
    """Lazy, since two spans may lie in one block, which moving the first of them splits. `lack` explains a refusal."""
    for span in spans:
        portions = within(blocks, span)
        if size(portions) < span.quantity:
            missing = span.quantity - size(portions)
            message = say_count(
                "Of {span}, {count:,} is {lack}.", "Of {span}, {count:,} are {lack}.", missing, span=span, lack=lack
            )
            raise Refused("serials_unavailable", message)
        yield from portions


def require_unfrozen(project_ids: Iterable[UUID]) -> None:
    if Freeze.objects.filter(project_id__in=set(project_ids)).exists():
        raise Refused("frozen", say("These credits are frozen until a reversal of their project is settled."))


def spendable(account_id: UUID, pick: Pick) -> Iterable[Portion]:
    """What a holder's pick comes to. A quantity takes the oldest vintage first, and passes over frozen credits."""
    held = held_in(account_id)
    if pick.quantity is None:
        spans = read_all(pick.serials)
        require_unfrozen(span.batch.project_id for span in spans)
        return exactly(held, spans, say("not held in your account"))
    portions = up_to(pick.narrow(held).filter(~FROZEN).order_by(*OLDEST_FIRST), pick.quantity)
    if size(portions) < pick.quantity:
        has = say_count(
            "You asked for {count:,} credit, and hold {held:,} such credits that can move.",
            "You asked for {count:,} credits, and hold {held:,} such credits that can move.",
            pick.quantity,
            held=size(portions),
        )
        if pick.narrow(held).filter(FROZEN).exists():
            others = say("Others are frozen until a reversal of their project is settled.")
            raise Refused("frozen", joined([has, others]))
        raise Refused("not_enough_credits", has)
    return portions
