from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from pydantic import ValidationError

from quantification.errors import InputError
from registry.fieldwork.records import DrawRecord, faults


class Command(BaseCommand):
    help = "Repeat a draw from the two files on its public page. It needs no registry and no network."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("record", type=Path)
        parser.add_argument("population", type=Path)

    def handle(self, record: Path, population: Path, **_: Any) -> None:
        try:
            drawn, content = DrawRecord.model_validate_json(record.read_bytes()), population.read_bytes()
        except OSError as error:
            raise InputError(error.strerror or "It cannot be read.", file=error.filename) from None
        except ValidationError:
            raise InputError("This is not the record of a draw.", file=record.name) from None
        if found := faults(drawn, content):
            raise CommandError(" ".join(found))
        self.stdout.write(f"The seed gives the same {len(drawn.places):,} places, in the same order.")
