"""A registry of 10,000 projects and a million ledger entries against one of 100, in PostgreSQL databases of its own.

usage: DATABASE_URL=postgres://USER@HOST/ANY_DATABASE python -m benchmarks.scale [PART ...]

`pages` times each main page and list route at both sizes, and counts its queries. `crowd` holds 50 clients against
gunicorn. `exports` compares peak memory. `audit` is not run unless named, since it reads the whole large ledger.
The timed operator, verifier and holder have the same 52 projects at both sizes: it is the registry around them that
grows. Needs Linux. Exits 1 if a target is missed."""

import os
import re
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.scaling.registries import LARGE, SIZES, SMALL, Registries, filled_registries

USUAL_PARTS = ["pages", "exports", "crowd"]


def describe(registries: Registries) -> None:
    from django.apps import apps

    counted = ["accounts.Organisation", "projects.Project", "ledger.Entry", "ledger.Block", "core.AuditEvent"]
    for size in SIZES:
        registries.use(size)
        print(", ".join(f"{apps.get_model(label).objects.count():,} {label}" for label in counted))


def is_sound(registries: Registries, size: int) -> bool:
    from registry.issuance import audit as issuances
    from registry.ledger import audit as ledger

    registries.use(size)
    faults = ledger.faults() + issuances.faults()
    print("\n".join(faults[:10]) or f"The ledger of {size:,} projects is sound.")
    return not faults


def measure(registries: Registries, options: Namespace) -> bool:
    """Its imports wait until Django is set up."""
    from benchmarks.scaling import crowd, exports, timing, visits

    chosen = [visit for visit in visits.all_visits() if re.search(options.only, str(visit))]
    parts = {
        "pages": lambda: timing.compare(registries, chosen, options.rounds),
        "exports": lambda: exports.compare(registries, options.export_seconds),
        "crowd": lambda: crowd.hold(registries, chosen, options.seconds),
        "audit": lambda: is_sound(registries, LARGE),
    }
    describe(registries)
    return all([is_sound(registries, SMALL), *(parts[name]() for name in options.parts or USUAL_PARTS)])


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--rounds", type=int, default=20, help="requests to each route at each size")
    parser.add_argument("--only", default="", metavar="PATTERN", help="only the roles and routes that match")
    parser.add_argument("--seconds", type=int, default=60, help="how long the clients go on")
    parser.add_argument("--export-seconds", type=float, default=5, help="how long each export is read; `inf` for all")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the databases, or use those kept before")
    parser.add_argument("--drop", action="store_true", help="with --keep: only drop the kept databases")
    options = parser.parse_args()
    if unknown := set(options.parts) - {*USUAL_PARTS, "audit"}:
        parser.error(f"There is no part {', '.join(unknown)}.")
    if not (server := os.environ.get("DATABASE_URL")):
        parser.error("Set DATABASE_URL to a PostgreSQL server on which you may create a database.")
    with TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        if options.drop:
            Registries(server, folder).drop()
            return
        with filled_registries(server, folder, keep=bool(options.keep)) as registries:
            passed = measure(registries, options)
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()
