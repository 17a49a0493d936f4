from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError, CommandParser


class Command(BaseCommand):
    help = "In a checkout: add the source's new messages to a language's catalogue, and compile it."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("language", help="such as es")

    def handle(self, *_: Any, language: str, **__: Any) -> None:
        root = Path(settings.LOCALE_PATHS[0]).parent
        try:
            from registry.core.languages import catalogue, marked
        except ImportError:
            raise CommandError("This needs the development tools, which `./run test` installs.") from None
        if not (root / "pyproject.toml").exists():
            raise CommandError("This works only in a checkout of the source.")
        path = catalogue.po_file(root, language)
        messages = catalogue.read(path, language)
        catalogue.update(messages, marked.in_source(root))
        catalogue.write(messages, path)
        if faults := catalogue.faults(messages):
            raise CommandError("\n".join([*faults, f"Mend these in {path}, and run this again."]))
        self.stdout.write(f"All {len(messages):,} messages are translated.")
