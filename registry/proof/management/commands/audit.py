from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from quantification.bundles.signing import fingerprint, load_document
from quantification.errors import InputError
from registry.issuance import audit as issuance_audit
from registry.ledger import audit
from registry.ledger.models import Entry
from registry.proof.audit import saved_checkpoint_faults, stored_checkpoint_faults
from registry.proof.checkpoint_file import CheckpointFile


class Command(BaseCommand):
    help = "Check the ledger's invariants and hash chain, and hold it against checkpoints."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--checkpoint", type=Path, action="append", metavar="FILE", help="a checkpoint saved earlier; may repeat"
        )

    def handle(self, checkpoint: list[Path] | None, **_: Any) -> None:
        saved = [_load(path) for path in checkpoint or []]
        with audit.snapshot():
            faults = [*audit.faults(), *issuance_audit.faults(), *stored_checkpoint_faults()]
            faults += [fault for each in saved for fault in saved_checkpoint_faults(each)]
            entries = Entry.objects.count()
        if faults:
            raise CommandError("\n".join(["The ledger is damaged.", *faults]))
        self.stdout.write(f"The ledger is sound: {entries:,} entries.")
        for each in saved:
            self.stdout.write(
                f"Its first {each.sequence:,} entries are as they were at {each.created_at}, "
                f"when the key {fingerprint(each.public_key)} signed them."
            )
        if not saved:
            self.stdout.write("A chain rewritten from end to end would pass too. To rule that out, use --checkpoint.")


def _load(path: Path) -> CheckpointFile:
    saved = load_document(CheckpointFile, path, what="a checkpoint")
    if not saved.is_signed():
        raise InputError("The checkpoint was changed after it was signed, so it proves nothing.", file=str(path))
    return saved
