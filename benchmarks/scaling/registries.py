"""The benchmark's two databases, and pointing Django at one or the other."""

import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import django
import psycopg
from django.core.management import call_command
from django.db import connections

SIZES = SMALL, LARGE = 100, 10_000


class Registries:
    """The databases are named after the data folder, which they share."""

    def __init__(self, server: str, folder: Path) -> None:
        self.server, self.folder = server, folder
        stem = f"benchmark_{hashlib.sha256(str(folder.resolve()).encode()).hexdigest()[:12]}"
        self.names = {size: f"{stem}_{size}" for size in SIZES}
        os.environ.pop("REDIS_URL", None)
        os.environ.pop("TALLYWOOD_S3_BUCKET", None)
        os.environ.update(
            DJANGO_SETTINGS_MODULE="registry.site.settings",
            DATABASE_URL=self.url(SMALL),
            TALLYWOOD_DATA=str(folder),
            # The demo's accounts need no mailbox and no phone.
            TALLYWOOD_DEMO="true",
            TALLYWOOD_API_REQUESTS_PER_MINUTE="1000000",
        )
        django.setup()
        self._connections = {size: connections["default"].copy() for size in SIZES}
        for size, connection in self._connections.items():
            connection.settings_dict.update(NAME=self.names[size], CONN_MAX_AGE=None)

    def url(self, size: int) -> str:
        return urlsplit(self.server)._replace(path=f"/{self.names[size]}").geturl()

    def use(self, size: int) -> None:
        connections["default"] = self._connections[size]

    def close(self) -> None:
        for connection in self._connections.values():
            connection.close()

    def _on_server(self, statement: str) -> None:
        self.close()
        with psycopg.connect(self.server, autocommit=True) as admin:
            admin.execute(statement)

    def drop(self) -> None:
        (self.folder / "filled").unlink(missing_ok=True)
        for name in self.names.values():
            self._on_server(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")

    def fill(self) -> None:
        from benchmarks.scaling import copies, history

        start = time.perf_counter()
        self.drop()
        self._on_server(f"CREATE DATABASE {self.names[SMALL]}")
        self.use(SMALL)
        call_command("migrate", verbosity=0)
        last_event_of_cast = history.make_history()
        self._on_server(f"CREATE DATABASE {self.names[LARGE]} TEMPLATE {self.names[SMALL]}")
        for size in SIZES:
            self.use(size)
            copies.multiply(size, last_event_of_cast)
            print(f"Filled {size:,} projects after {time.perf_counter() - start:.0f} s.", flush=True)
        self.close()
        (self.folder / "filled").touch()


@contextmanager
def filled_registries(server: str, folder: Path, *, keep: bool) -> Iterator[Registries]:
    registries = Registries(server, folder)
    try:
        if not (folder / "filled").exists():
            registries.fill()
        yield registries
    finally:
        if not keep:
            registries.drop()
