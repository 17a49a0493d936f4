"""The ledger's invariants: an unbroken chain, and blocks and records that are exactly what the entries make them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import groupby
from operator import itemgetter
from typing import Any
from uuid import UUID

from django.db import connection, transaction
from django.db.models import QuerySet, Sum
from django.db.models.functions import Upper

from registry.ledger.models import (
    GENESIS,
    SEALED,
    WHOLE_REGISTRY,
    Account,
    Balance,
    Batch,
    Block,
    ChainHead,
    Entry,
    Retirement,
    Status,
    Transfer,
    digest,
    pool_id,
)
from registry.ledger.replay import MOVE_FIELDS, Move, Place, Replay, joined
from registry.ledger.selectors import QUANTITY

Kind = Entry.Kind


@contextmanager
def snapshot() -> Iterator[None]:
    """Read the database as of one moment, holding up no writer. Inside a transaction, that one stands."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "sqlite":
        connection.ensure_connection()
        sqlite: Any = connection
        usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
        try:
            with transaction.atomic():
                yield
        finally:
            sqlite.transaction_mode = usual
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield


def faults() -> list[str]:
    with snapshot():
        return [*_chain_faults(), *_batch_faults(), *_balance_faults(), *_transfer_faults(), *_retirement_faults()]


def _chain_faults() -> Iterator[str]:
    sequence, previous = 0, GENESIS
    for written, *sealed in Entry.objects.order_by("sequence").values_list("hash", *SEALED).iterator():
        follows, number = sealed[:2]
        if (number, follows) != (sequence + 1, previous):
            yield f"Entry {number} does not follow entry {sequence}."
        if written != digest(*sealed):
            yield f"Entry {number} was changed after it was written."
        sequence, previous = number, written
    head = ChainHead.objects.first() or ChainHead()
    if (head.sequence, head.hash) != (sequence, previous):
        yield f"The chain ends at entry {sequence}, but its head names entry {head.sequence} or another hash."


class _ByBatch:
    """Streams rows beside the batches, so that one batch at a time is in memory."""

    def __init__(self, rows: QuerySet[Any], order: str, fields: Iterable[str]) -> None:
        ordered = rows.order_by(Upper("batch__prefix"), "batch__start", order).values_list("batch_id", *fields)
        self._groups = groupby(ordered.iterator(), itemgetter(0))
        self._next = next(self._groups, None)

    def of(self, batch: Batch) -> list[tuple[Any, ...]]:
        if self._next is None or self._next[0] != batch.id:
            return []
        rows = [row[1:] for row in self._next[1]]
        self._next = next(self._groups, None)
        return rows


def _batch_faults() -> Iterator[str]:
    pools = set()
    for id, organisation_id, programme in Account.objects.values_list("id", "organisation_id", "programme"):
        if id != (organisation_id or pool_id(programme or "")):
            yield f"Account {id} has been given to another owner."
        if programme:
            pools.add(id)
    entries = _ByBatch(Entry.objects.all(), "sequence", MOVE_FIELDS)
    blocks = _ByBatch(Block.objects.all(), "first", ("first", "last", *Place._fields))
    before = None
    for batch in Batch.objects.annotate(capitals=Upper("prefix")).order_by("capitals", "start").iterator():
        if before and before.capitals == batch.capitals and before.end >= batch.start:
            yield f"Two batches share the serial {batch.prefix}-{batch.start}."
        before, replay = batch, Replay(batch, pools)
        for move in map(Move._make, entries.of(batch)):
            if fault := replay.apply(move):
                yield f"Entry {move.sequence} {fault}."
        stored = [(first, last, Place(*place)) for first, last, *place in blocks.of(batch)]
        if [first for first, *_ in stored] + [batch.end + 1] != [batch.start] + [last + 1 for _, last, _ in stored]:
            yield f"The serials of {batch.prefix} have a gap or an overlap."
        if joined(stored) != joined(replay.runs):
            yield f"The holdings of {batch.prefix} are not what its entries say."


def _balance_faults() -> Iterator[str]:
    summed: Counter[tuple[UUID, str]] = Counter()
    for account, status, credits in Block.objects.values_list("account_id", "status").annotate(credits=Sum(QUANTITY)):
        summed[account, status] += int(credits)
        summed[WHOLE_REGISTRY, status] += int(credits)
    summed.subtract({(one.account_id, one.status): one.credits for one in Balance.objects.iterator()})
    for (account, status), difference in summed.items():
        if difference:
            whose = "the registry" if account == WHOLE_REGISTRY else f"account {account}"
            yield f"The running total of {status} credits of {whose} is not the sum of its blocks."


def moved_by_cause(entries: QuerySet[Entry], *fields: str) -> dict[UUID, Counter[tuple[Any, ...]]]:
    """For each cause, the credits that its entries moved, by the values of `fields`."""
    moved: dict[UUID, Counter[tuple[Any, ...]]] = defaultdict(Counter)
    for cause, *key, credits in entries.values_list("cause_id", *fields).annotate(credits=Sum(QUANTITY)).iterator():
        moved[cause][tuple(key)] += int(credits)
    return moved


def mismatches(
    what: str, moved: dict[UUID, Counter[Any]], recorded: Iterable[tuple[UUID, dict[Any, int]]]
) -> Iterator[str]:
    """Holds records against the entries that name them, both ways."""
    for id, expected in recorded:
        if moved.pop(id, Counter()) != Counter(expected):
            yield f"The {what} {id} is not what its entries say."
    for id in moved:
        yield f"Entries name the {what} {id}, of which there is no record."


def _transfer_faults() -> Iterator[str]:
    endings = {"accepted": Kind.ACCEPT, "declined": Kind.DECLINE, "withdrawn": Kind.WITHDRAW}

    def expected(sender: UUID, receiver: UUID, quantity: int, status: str) -> dict[Any, int]:
        moves = {(Kind.OFFER, sender, sender): quantity}
        if status != Transfer.State.PENDING:
            moves[endings[status], sender, receiver if status == Transfer.State.ACCEPTED else sender] = quantity
        return moves

    entries = Entry.objects.filter(kind__in=[Kind.OFFER, *endings.values()])
    rows = Transfer.objects.values_list("id", "sender_id", "receiver_id", "quantity", "status").iterator()
    moved = moved_by_cause(entries, "kind", "from_account_id", "to_account_id")
    return mismatches("transfer", moved, ((row[0], expected(*row[1:])) for row in rows))


def _retirement_faults() -> Iterator[str]:
    by_holders = Entry.objects.filter(
        kind__in=[Kind.RETIRE, Kind.IMPORT], to_status=Status.RETIRED, to_account__programme=None
    )
    recorded = ((r.id, {(r.organisation_id, r.particulars): r.quantity}) for r in Retirement.objects.iterator())
    return mismatches("retirement", moved_by_cause(by_holders, "to_account_id", "particulars"), recorded)
