"""Appending to the hash chain, and keeping the blocks in step with it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import NamedTuple
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from registry.core import sql
from registry.ledger import running_totals
from registry.ledger.models import Block, ChainHead, Entry, Status

# Credits that can still move. Their blocks remember no cause, so neighbours join up again.
FREE = (Status.HELD, Status.POOLED)


class Portion(NamedTuple):
    """Some or all of one block."""

    block: Block
    first: int
    last: int

    @property
    def quantity(self) -> int:
        return self.last - self.first + 1


def whole(blocks: Iterable[Block]) -> list[Portion]:
    return [Portion(block, block.first, block.last) for block in blocks]


class Chain:
    def __init__(self, head: ChainHead, actor_id: UUID, cause_id: UUID) -> None:
        self.head, self.actor_id, self.cause_id = head, actor_id, cause_id
        self.particulars = ""
        self.entries: list[Entry] = []
        self._now = timezone.now()

    def create(self, kind: Entry.Kind, block: Block) -> None:
        block.forward_looking = block.batch.forward_looking
        block.cause_id = None if block.status in FREE else self.cause_id
        block.save()
        self._append(kind, None, block)

    def move(
        self, kind: Entry.Kind, portions: Iterable[Portion], status: Status, account_id: UUID | None = None
    ) -> int:
        """Give the portions a new status and, if one is named, a new account. Returns how many credits moved."""
        credits = 0
        for block, first, last in portions:
            moved = _part_of(block, first, last)
            moved.account_id, moved.status = account_id or block.account_id, status
            moved.cause_id = None if status in FREE else self.cause_id
            self._append(kind, block, moved)
            credits += moved.quantity
            _replace(block, moved)
        return credits

    def convert(self, block: Block) -> None:
        Block.objects.filter(id=block.id).update(forward_looking=False)
        self._append(Entry.Kind.CONVERT, block, block)

    def _append(self, kind: Entry.Kind, before: Block | None, after: Block) -> None:
        entry = Entry(
            sequence=self.head.sequence + 1,
            previous_hash=self.head.hash,
            created_at=self._now,
            kind=kind,
            batch=after.batch,
            first=after.first,
            last=after.last,
            from_account_id=before.account_id if before else None,
            from_status=before.status if before else "",
            to_account_id=after.account_id,
            to_status=after.status,
            actor_id=self.actor_id,
            cause_id=self.cause_id,
            particulars=self.particulars,
        )
        entry.hash = entry.computed_hash()
        self.head.sequence, self.head.hash = entry.sequence, entry.hash
        self.entries.append(entry)


def _part_of(block: Block, first: int, last: int) -> Block:
    kept = {name: getattr(block, name) for name in ("batch", "account_id", "status", "forward_looking", "cause_id")}
    return Block(first=first, last=last, **kept)


def _replace(block: Block, moved: Block) -> None:
    """The moved part takes over the block's row, and what is left on either side of it gets a new one."""
    sides = [(block.first, moved.first - 1), (moved.last + 1, block.last)]
    left_over = [_part_of(block, first, last) for first, last in sides if first <= last]
    if moved.status in FREE:
        _absorb_neighbours(moved)
    changed = ("created_at", "first", "last", "account_id", "status", "cause_id")
    assignments = ", ".join(f'"{name}" = %s' for name in changed)
    sql.execute(f"UPDATE ledger_block SET {assignments} WHERE id = %s", *attrgetter(*changed)(moved), block.id)
    sql.insert(left_over)


def _absorb_neighbours(moved: Block) -> None:
    beside = 'WHERE batch_id = %s AND ("last" = %s OR "first" = %s)'
    for other in sql.instances(Block, beside, moved.batch_id, moved.first - 1, moved.last + 1):
        if (other.account_id, other.status) == (moved.account_id, moved.status):
            moved.first, moved.last = min(moved.first, other.first), max(moved.last, other.last)
            sql.execute("DELETE FROM ledger_block WHERE id = %s", other.id)


def lock() -> ChainHead:
    """Held to the end of the transaction. Whoever also needs a project's lock takes that one first."""
    heads = sql.instances(ChainHead, f"WHERE id = 1 {sql.for_update()}")
    return heads[0] if heads else ChainHead.objects.select_for_update().get_or_create(pk=1)[0]


@contextmanager
def writing(actor_id: UUID, cause_id: UUID) -> Iterator[Chain]:
    """Lock the ledger and write to it. One may follow another in a transaction, but never stand inside it."""
    with transaction.atomic(savepoint=False):
        chain = Chain(lock(), actor_id, cause_id)
        yield chain
        sql.insert(chain.entries)
        running_totals.count_in(chain.entries)
        sql.execute(
            "UPDATE ledger_chainhead SET sequence = %s, hash = %s WHERE id = 1", chain.head.sequence, chain.head.hash
        )
