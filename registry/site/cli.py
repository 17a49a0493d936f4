"""The tallywood command. Exit codes: 0 done, 1 a check failed, 2 bad input."""

import io
import os
import sys
from argparse import ArgumentParser
from importlib import import_module

from quantification import ENGINE_VERSION
from quantification.errors import InputError

# Imported only when called, so that the offline commands load no Django.
COMMANDS = {
    "serve": ("registry.site.serve", "run the web server, a worker and the scheduler"),
    "quantify": ("quantification.commands.quantify", "compute the credits of a case file"),
    "inspect": ("quantification.commands.inspect", "say what an upload would make of a file"),
    "recompute": ("quantification.commands.recompute", "check an audit bundle's hashes and figures, offline"),
}
DJANGO_COMMANDS = {
    "createstaff": "create a registry staff account",
    "backup": "write the database, files and keys to one zip",
    "restore": "restore a backup into an empty registry",
    "repeatdraw": "repeat the draw of a random sample from its public record",
    "audit": "check the ledger's invariants and hash chain",
}
# PostgreSQL's code. SQLite raises an OperationalError for it.
NO_SUCH_TABLE = "42P01"


def main() -> int:
    word, *rest = sys.argv[1:] or ["--help"]
    if word in ("-h", "--help"):
        print(_usage())
        return 0
    if word == "--version":
        print(ENGINE_VERSION)
        return 0
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A terminal's code page may lack the characters of a file's own text.
        sys.stdout.reconfigure(errors="backslashreplace")
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "registry.site.settings")
    try:
        return _run_own(word, rest) if word in COMMANDS else _run_django(word, rest)
    except InputError as error:
        print(f"tallywood {word}: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader left, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _run_own(word: str, arguments: list[str]) -> int:
    module = import_module(COMMANDS[word][0])
    parser = ArgumentParser(prog=f"tallywood {word}", description=module.__doc__)
    module.add_arguments(parser)
    return module.run(parser.parse_args(arguments))


def _run_django(word: str, arguments: list[str]) -> int:
    import django
    from django.core.management import execute_from_command_line, get_commands
    from django.db import DatabaseError, OperationalError

    django.setup()
    if word != "help" and word not in get_commands():
        raise InputError("There is no such command. `tallywood --help` lists them.")
    try:
        execute_from_command_line(["tallywood", word, *arguments])
    except DatabaseError as error:
        is_unusable = isinstance(error, OperationalError) or getattr(error.__cause__, "sqlstate", "") == NO_SUCH_TABLE
        if not is_unusable or "--traceback" in arguments:
            raise
        cause = str(error).partition("\n")[0]
        raise InputError(
            f"The database cannot be used: {cause}. Check TALLYWOOD_DATA and DATABASE_URL, and that it is migrated."
        ) from None
    return 0


def _usage() -> str:
    summaries = {word: summary for word, (_, summary) in COMMANDS.items()} | DJANGO_COMMANDS
    listed = "\n".join(f"  {word:<12} {summary}" for word, summary in summaries.items())
    return f"usage: tallywood COMMAND [--help]\n\n{listed}\n\nOther words go to Django: see `tallywood help`."


if __name__ == "__main__":
    sys.exit(main())
