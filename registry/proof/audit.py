"""Holding the ledger against checkpoints. These trust each entry's stored hash, which the ledger's own audit checks."""

from collections.abc import Iterator

from django.db.models import Exists, OuterRef

from quantification.messages import say
from registry.ledger.models import GENESIS, Entry
from registry.proof.checkpoint_file import CheckpointFile
from registry.proof.models import Checkpoint, SigningKey


def departure(sequence: int, signed_hash: str) -> str:
    """How the chain departs from a point that was signed, if it does."""
    found = Entry.objects.filter(sequence=sequence).values_list("hash", flat=True).first() if sequence else GENESIS
    if found is None:
        return say("entry {sequence:,} existed then, and is gone", sequence=sequence)
    return "" if found == signed_hash else say("history up to entry {sequence:,} has been rewritten", sequence=sequence)


def saved_checkpoint_faults(saved: CheckpointFile) -> Iterator[str]:
    if not SigningKey.objects.filter(public_key=saved.public_key).exists():
        yield (
            f"The checkpoint of {saved.created_at} was signed by a key that this registry does not publish. "
            f"Either this is not {saved.registry}, or the key was removed."
        )
    if how := departure(saved.sequence, saved.hash):
        yield f"The ledger departs from the checkpoint of {saved.created_at}: {how}."


def stored_checkpoint_faults() -> Iterator[str]:
    signed_entry = Entry.objects.filter(sequence=OuterRef("sequence"), hash=OuterRef("hash"))
    broken = Checkpoint.objects.filter(~Exists(signed_entry), sequence__gt=0).order_by("created_at")
    if first := broken.first():
        how = departure(first.sequence, first.hash)
        yield f"The ledger departs from the registry's own checkpoint of {first.document['created_at']}: {how}."
