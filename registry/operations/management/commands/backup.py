from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from registry.operations.backups.writing import write_backup


class Command(BaseCommand):
    help = "Write the database, the stored files and the keys to one zip. The registry may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *, file: Path, **_: Any) -> None:
        manifest = write_backup(file)
        self.stdout.write(f"Wrote {sum(manifest.rows.values()):,} rows and {manifest.files:,} files to {file}.")
        self.stdout.write("It holds private data and signing keys: keep it as safe as the server.")
