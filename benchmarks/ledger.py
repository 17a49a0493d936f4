"""Issuing ten million credits against ten, and transfers against pgbench, in a PostgreSQL database of its own.

usage: DATABASE_URL=postgres://USER@HOST/ANY_DATABASE python benchmarks/ledger.py [--seconds N]"""

import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
import uuid
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

import django
import psycopg
from django.core.management import call_command
from django.db import connection

ISSUANCES = 100
ROUNDS = 5
MOST_FOR_TEN_MILLION = 1.5
LEAST_SHARE_OF_PGBENCH = 1 / 20


@contextmanager
def own_registry(server: str) -> Iterator[str]:
    name = f"benchmark_{uuid.uuid4().hex}"
    url = urlsplit(server)._replace(path=f"/{name}").geturl()
    with psycopg.connect(server, autocommit=True) as admin, tempfile.TemporaryDirectory() as folder:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            os.environ.update(DATABASE_URL=url, TALLYWOOD_DATA=folder, TALLYWOOD_REDIS_PREFIX=f"{name}:")
            os.environ["DJANGO_SETTINGS_MODULE"] = "registry.site.settings"
            django.setup()
            call_command("migrate", verbosity=0)
            yield url
        finally:
            connection.close()
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Market:
    """Its imports wait until Django is set up."""

    def __init__(self) -> None:
        from registry.accounts.actor import Actor
        from registry.accounts.services import create_organisation, create_user
        from registry.ledger.services.holders import decide_admission

        def person(role: str) -> Actor:
            return Actor(create_user(f"{role}@benchmark.example", role, uuid.uuid4().hex, is_staff=role == "staff"))

        self.staff = person("staff")
        self.seller, self.buyer = (create_organisation(person(role), role, "holder") for role in ("seller", "buyer"))
        for actor in (self.seller, self.buyer):
            decide_admission(self.staff, actor.require_admin(), approved=True)

    def seconds_to_issue(self, credits: int) -> float:
        from registry.ledger.services.issuing import NewBatch, issue

        key, holder = uuid.uuid4(), self.seller.require_admin()
        batch = NewBatch(key.hex, 2020, credits - credits // 10, credits // 10)
        start = time.perf_counter()
        issue(self.staff, [batch], holder=holder, programme="CFC", project_id=key, issuance_id=key)
        return time.perf_counter() - start

    def transfer_rate(self, seconds: int) -> float:
        """Whole transfers: an offer and its acceptance, each committed with its audit event, task and mail job."""
        from registry.ledger.picking import Pick
        from registry.ledger.services import transfers

        start, done = time.perf_counter(), 0
        while (elapsed := time.perf_counter() - start) < seconds:
            transfers.accept(self.buyer, transfers.offer(self.seller, Pick(3), receiver="buyer"))
            done += 1
        return done / elapsed


def pgbench(url: str, *arguments: str) -> str:
    return subprocess.run(["pgbench", *arguments, url], check=True, capture_output=True, text=True).stdout


def pgbench_rate(url: str, seconds: int) -> float:
    """Its default script, scale and single client."""
    return float(re.findall(r"tps = ([\d.]+)", pgbench(url, "--time", str(seconds)))[0])


def measure(url: str, seconds: int) -> bool:
    """The two sides of each ratio take turns, so that a busy moment slows both."""
    from registry.ledger import audit

    market = Market()
    pairs = [(market.seconds_to_issue(10), market.seconds_to_issue(10_000_000)) for _ in range(ISSUANCES)]
    few, many = map(statistics.median, zip(*pairs, strict=True))
    print(f"issuing 10 credits: {few * 1000:.2f} ms; 10,000,000: {many * 1000:.2f} ms")
    print(f"  ratio {many / few:.2f} (at most {MOST_FOR_TEN_MILLION})")
    pgbench(url, "--initialize")
    rates = [(pgbench_rate(url, seconds), market.transfer_rate(seconds)) for _ in range(ROUNDS)]
    baseline, ours = map(statistics.median, zip(*rates, strict=True))
    print(f"pgbench: {baseline:,.0f} a second; transfers, offered and accepted: {ours:,.1f} a second")
    print(f"  ratio 1/{baseline / ours:.1f} (at least 1/{1 / LEAST_SHARE_OF_PGBENCH:.0f})")
    faults = audit.faults()
    print("\n".join(faults) or "The ledger is sound.")
    return not faults and many / few <= MOST_FOR_TEN_MILLION and ours / baseline >= LEAST_SHARE_OF_PGBENCH


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=3, help=f"for each side, in each of {ROUNDS} rounds")
    seconds = parser.parse_args().seconds
    if not (server := os.environ.get("DATABASE_URL")):
        parser.error("Set DATABASE_URL to a PostgreSQL server on which you may create a database.")
    with own_registry(server) as url:
        passed = measure(url, seconds)
    sys.exit(0 if passed else 1)


if __name__ == "__main__":
    main()
