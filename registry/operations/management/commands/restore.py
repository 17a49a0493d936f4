from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from registry.operations.backups.restoring import restore_backup


class Command(BaseCommand):
    help = "Restore a backup into an empty registry, on SQLite or PostgreSQL. Stop the registry's processes first."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **_: Any) -> None:
        manifest = restore_backup(file)
        self.stdout.write(f"Restored {sum(manifest.rows.values()):,} rows and {manifest.files:,} files.")
        self.stdout.write("Now run `tallywood audit`.")
