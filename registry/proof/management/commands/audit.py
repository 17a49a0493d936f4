from typing import Any

from django.core.management import BaseCommand, CommandError

from registry.ledger import audit
from registry.ledger.models import Entry


class Command(BaseCommand):
    help = "Check the ledger's invariants and hash chain."

    def handle(self, **_: Any) -> None:
        if faults := list(audit.faults()):
            raise CommandError("\n".join(["The ledger is damaged.", *faults]))
        self.stdout.write(f"The ledger is sound: {Entry.objects.count():,} entries.")
