"""Appending to the hash chain."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from registry.ledger.models import ChainHead, Entry


class Chain:
    def __init__(self, head: ChainHead, actor_id: UUID, cause_id: UUID) -> None:
        self.head = head
        self.entries: list[Entry] = []
        self._common = {"actor_id": actor_id, "cause_id": cause_id, "created_at": timezone.now()}

    def append(self, **fields: Any) -> Entry:
        entry = Entry(sequence=self.head.sequence + 1, previous_hash=self.head.hash, **self._common, **fields)
        entry.hash = entry.computed_hash()
        self.head.sequence, self.head.hash = entry.sequence, entry.hash
        self.entries.append(entry)
        return entry


@contextmanager
def writing(actor_id: UUID, cause_id: UUID) -> Iterator[Chain]:
    """Lock the ledger. Whoever also needs a project's lock takes that one first."""
    with transaction.atomic():
        head, _ = ChainHead.objects.select_for_update().get_or_create(pk=1)
        chain = Chain(head, actor_id, cause_id)
        yield chain
        Entry.objects.bulk_create(chain.entries)
        head.save()
