"""The ledger's invariants: an unbroken chain, and blocks that are exactly what the entries make of each batch."""

from collections.abc import Iterator

from registry.ledger.models import GENESIS, Batch, Block, ChainHead, Entry


def faults() -> Iterator[str]:
    yield from _chain_faults()
    for batch in Batch.objects.order_by("prefix").iterator():
        yield from _batch_faults(batch)


def _chain_faults() -> Iterator[str]:
    sequence, previous = 0, GENESIS
    for entry in Entry.objects.select_related("batch").order_by("sequence").iterator():
        if (entry.sequence, entry.previous_hash) != (sequence + 1, previous):
            yield f"Entry {entry.sequence} does not follow entry {sequence}."
        if entry.hash != entry.computed_hash():
            yield f"Entry {entry.sequence} was changed after it was written."
        sequence, previous = entry.sequence, entry.hash
    head = ChainHead.objects.first() or ChainHead()
    if (head.sequence, head.hash) != (sequence, previous):
        yield f"The chain ends at entry {sequence}, but its head names entry {head.sequence} or another hash."


def _batch_faults(batch: Batch) -> Iterator[str]:
    blocks = list(Block.objects.filter(batch=batch).order_by("first").values_list("first", "last", "account", "status"))
    starts = [first for first, *_ in blocks] + [batch.quantity + 1]
    if starts != [1] + [last + 1 for _, last, *_ in blocks]:
        yield f"The serials of {batch.prefix} have a gap or an overlap."
    entries = Entry.objects.filter(batch=batch).order_by("first")
    if blocks != list(entries.values_list("first", "last", "to_account", "to_status")):
        yield f"The holdings of {batch.prefix} are not what its entries say."
