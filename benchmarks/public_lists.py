"""The public pages and list routes with 10,000 projects and a million entries, against the same with 100 projects.

usage: [DATABASE_URL=postgres://USER@HOST/EMPTY_DATABASE] python benchmarks/public_lists.py [--projects N]"""

import os
import statistics
import tempfile
import time
import tracemalloc
import uuid
from argparse import ArgumentParser
from typing import Any

import django
from django.core.management import call_command
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext

FEW = 100
ENTRIES_EACH = 100
ROUNDS = 20
LISTS = ("projects", "issuances", "retirements", "entries", "pools", "pools/CFC")
ADDRESSES = [
    "/registry/",
    *(f"/registry/{name}/" for name in LISTS),
    "/registry/projects/?q=forest+77",
    "/registry/entries/?kind=issue",
    "/registry/retirements/?q=CFC-US-0077",
    "/registry/retirements/?vintage=1999",
    "/registry/serial/?serial=CFC-US-0077-2020-01-5",
    *(f"/api/v1/public/{name}/" for name in ("totals", "projects", "issuances", "retirements", "entries")),
]


def insert(template: Any, changes: list[dict[str, Any]]) -> None:
    """Copies of a row, straight into its table: the services would take hours. Hashes are not made to fit."""
    fields = template._meta.concrete_fields
    row = {field.column: field.get_db_prep_save(getattr(template, field.attname), connection) for field in fields}
    columns = ", ".join(map(connection.ops.quote_name, row))
    sql = f"INSERT INTO {template._meta.db_table} ({columns}) VALUES ({', '.join(['%s'] * len(row))})"
    with connection.cursor() as cursor:
        cursor.executemany(sql, [list((row | change).values()) for change in changes])


class Registry:
    """One real project, copied. Each copy has an issuance, a pool share and single credits retired."""

    def __init__(self) -> None:
        from registry.ledger.models import Block, Entry
        from registry.ledger.picking import Pick
        from registry.ledger.services.retiring import retire
        from tests.support.world import World

        world = World()
        self.issuance = world.planting_period(status="approved").issuance
        retire(world.operator, Pick(1), beneficiary="A school", purpose="Heating")
        self.entries, self.blocks = list(Entry.objects.order_by("sequence")), list(Block.objects.order_by("first"))
        self.projects, self.sequence = 1, len(self.entries)

    @transaction.atomic
    def grow_to(self, projects: int) -> None:
        from registry.ledger.models import ChainHead

        for number in range(self.projects + 1, projects + 1):
            self._copy(number)
        self.projects = projects
        ChainHead.objects.update(sequence=self.sequence, hash=str(self.sequence))
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")

    def _copy(self, number: int) -> None:
        project, period, job, run, issuance, batch = (uuid.uuid4().hex for _ in range(6))
        real, when = self.issuance, f"2020-01-01 00:00:00.{number:06}"
        insert(real.project, [{"id": project, "number": number, "name": f"Forest {number}"}])
        insert(real.period, [{"id": period, "project_id": project}])
        insert(real.run.job, [{"id": job}])
        insert(real.run, [{"id": run, "period_id": period, "job_id": job, "result": "{}"}])
        insert(real, [{"id": issuance, "project_id": project, "period_id": period, "run_id": run, "created_at": when}])
        links = {"id": batch, "project_id": project, "issuance_id": issuance, "prefix": f"CFC-US-{number:04}-2020-01"}
        insert(self.entries[0].batch, [links])
        singles = [{"first": serial, "last": serial} for serial in range(1, ENTRIES_EACH - 1)]
        caused = [{"cause_id": issuance}]
        for entry, changes in zip(self.entries, (caused, caused, singles), strict=True):
            insert(entry, [change | {"batch_id": batch} | self._next_link() for change in changes])
        for block, changes in zip(self.blocks, (singles, [{"first": ENTRIES_EACH - 1}], [{}]), strict=True):
            insert(block, [change | {"batch_id": batch, "id": uuid.uuid4().hex} for change in changes])

    def _next_link(self) -> dict[str, Any]:
        self.sequence += 1
        return {"sequence": self.sequence, "previous_hash": str(self.sequence - 1), "hash": str(self.sequence)}


def measure(address: str, clock: Any) -> tuple[float, int]:
    """The 95th percentile, and the number of queries."""
    client, seconds = Client(SERVER_NAME="localhost"), []
    with CaptureQueriesContext(connection) as queries:
        assert client.get(address).status_code == 200, address
        count = len(queries)
    for _ in range(ROUNDS):
        start = clock()
        client.get(address)
        seconds.append(clock() - start)
    return statistics.quantiles(seconds, n=20, method="inclusive")[-1], count


def peak_bytes(address: str) -> int:
    tracemalloc.start()
    for _ in Client(SERVER_NAME="localhost").get(address).streaming_content:
        pass
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--projects", type=int, default=10_000)
    parser.add_argument("--cpu-time", action="store_true", help="for SQLite on a busy machine")
    arguments = parser.parse_args()
    clock = time.process_time if arguments.cpu_time else time.perf_counter
    django.setup()
    call_command("migrate", verbosity=0)
    registry, rounds = Registry(), []
    for projects in (FEW, arguments.projects):
        registry.grow_to(projects)
        rounds.append([measure(address, clock) for address in ADDRESSES])
    print(f"{registry.projects:,} projects and {registry.sequence:,} entries, against {FEW} projects")
    for address, (few, few_queries), (many, many_queries) in zip(ADDRESSES, *rounds, strict=True):
        print(
            f"{many / few:6.2f} × the time ({many * 1000:4.0f} ms), {few_queries} → {many_queries} queries  {address}"
        )
    some, every = (peak_bytes(f"/registry/projects.csv?q={words}") for words in ("Forest+99", "Forest"))
    print(f"{every / 10**6:.1f} MB at the peak for the CSV of all projects, and {some / 10**6:.1f} MB for a few")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(TALLYWOOD_DATA=folder, DJANGO_SETTINGS_MODULE="registry.site.settings")
        main()
