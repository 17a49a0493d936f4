"""Choosing the credits that an action moves. The caller holds the ledger's lock."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, QuerySet

from quantification.errors import InputError
from quantification.messages import joined, say, say_count
from registry.core import sql
from registry.core.errors import Refused
from registry.ledger.chain import Portion
from registry.ledger.models import Batch, Block, Freeze, Status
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


def _with_batches(rest: str, *values: Any) -> list[Block]:
    tables = "ledger_block JOIN ledger_batch ON ledger_batch.id = batch_id"
    blocks = []
    for row in sql.select(f"SELECT {sql.columns(Block)}, {sql.columns(Batch)} FROM {tables} {rest}", *values):
        blocks.append(block := sql.instance(Block, row))
        block.batch = sql.instance(Batch, row[len(Block._meta.concrete_fields) :])
    return blocks


def caused_by(cause_id: UUID) -> list[Block]:
    return _with_batches('WHERE cause_id = %s ORDER BY "first"', cause_id)


def _oldest_unfrozen(account_id: UUID, pick: Pick, skip: int, most: int) -> list[Block]:
    """`pick.narrow`, `~FROZEN` and `OLDEST_FIRST` as plain SQL, for speed. test_picking.py keeps the two in step."""
    wanted = {"account_id": account_id, "status": Status.HELD, "project_id": pick.project, "vintage": pick.vintage}
    given = {column: value for column, value in wanted.items() if value is not None}
    return _with_batches(
        f"WHERE {' AND '.join(f'{column} = %s' for column in given)} "
        "AND NOT EXISTS (SELECT 1 FROM ledger_freeze WHERE ledger_freeze.project_id = ledger_batch.project_id) "
        'ORDER BY vintage, ledger_batch.created_at, prefix, "first" LIMIT %s OFFSET %s',
        *(*given.values(), most, skip),
    )


def up_to(blocks: QuerySet[Block], quantity: int) -> list[Portion]:
    """The first credits of ordered blocks: `quantity` of them, or all that there are."""
    return _gather(lambda skip, most: list(blocks[skip : skip + most]), quantity)


def _gather(read: Callable[[int, int], list[Block]], quantity: int) -> list[Portion]:
    portions: list[Portion] = []
    # One block is nearly always enough, so each query asks for as many again as all before it.
    while quantity:
        wanted = len(portions) + 1
        some = read(len(portions), wanted)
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
    ids = set(project_ids)
    if ids and sql.select(f"SELECT 1 FROM ledger_freeze WHERE project_id IN {sql.marks(ids)} LIMIT 1", *ids):
        raise Refused("frozen", say("These credits are frozen until a reversal of their project is settled."))


def spendable(account_id: UUID, pick: Pick) -> Iterable[Portion]:
    """What a holder's pick comes to. A quantity takes the oldest vintage first, and passes over frozen credits."""
    if pick.quantity is None:
        spans = read_all(pick.serials)
        require_unfrozen(span.batch.project_id for span in spans)
        return exactly(held_in(account_id), spans, say("not held in your account"))
    portions = _gather(partial(_oldest_unfrozen, account_id, pick), pick.quantity)
    if size(portions) < pick.quantity:
        has = say_count(
            "You asked for {count:,} credit, and hold {held:,} such credits that can move.",
            "You asked for {count:,} credits, and hold {held:,} such credits that can move.",
            pick.quantity,
            held=size(portions),
        )
        if pick.narrow(held_in(account_id)).filter(FROZEN).exists():
            others = say("Others are frozen until a reversal of their project is settled.")
            raise Refused("frozen", joined([has, others]))
        raise Refused("not_enough_credits", has)
    return portions
