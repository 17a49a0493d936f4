"""`tallywood serve` as a real process, on the database and broker that the environment names."""

import os
import re
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import requests

from tests.support.paths import ROOT

TALLYWOOD = Path(sys.executable).with_name("tallywood")
PATIENCE_SECONDS = 240


def wait_until(ready, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := ready()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return found


@contextmanager
def own_environment(folder, *, real_settings=False):
    """Settings for a registry that shares nothing with any other."""
    name = f"test_{uuid.uuid4().hex}"
    environment = {key: value for key, value in os.environ.items() if not key.startswith(("TALLYWOOD", "DJANGO"))}
    environment |= {"TALLYWOOD_DATA": str(folder / "data"), "TALLYWOOD_REDIS_PREFIX": f"{name}:"}
    if not real_settings:
        environment |= {"DJANGO_SETTINGS_MODULE": "tests.support.server_settings", "PYTHONPATH": str(ROOT)}
    if not (postgres := os.environ.get("DATABASE_URL")):
        yield environment
        return
    with psycopg.connect(postgres, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        try:
            yield environment | {"DATABASE_URL": urlsplit(postgres)._replace(path=f"/{name}").geturl()}
        finally:
            connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Server:
    def __init__(self, folder, environment, command=TALLYWOOD):
        self.folder, self.environment, self.command = folder, environment, command
        self.log = folder / "serve.log"

    def run(self, *arguments, **options):
        return subprocess.run(
            [self.command, *arguments], env=self.environment, cwd=self.folder, capture_output=True, text=True, **options
        )

    def printed(self, pattern):
        assert self.process.poll() is None, self.log.read_text()
        return re.search(pattern, self.log.read_text())

    @contextmanager
    def serving(self, *arguments):
        with self.log.open("w") as log:
            command = [self.command, "serve", "--port", "0", *arguments]
            self.process = subprocess.Popen(command, env=self.environment, cwd=self.folder, stdout=log, stderr=log)
        try:
            self.url = wait_until(lambda: self.printed(r"(?s)running at (\S+).*Ctrl-C"), "the server")[1]
            assert requests.get(f"{self.url}/healthz", timeout=PATIENCE_SECONDS).ok
            yield self
        finally:
            self.process.terminate()
            self.process.wait(60)
        assert "Traceback" not in self.log.read_text(), self.log.read_text()

    def login(self, role):
        """The address and password that the demo printed."""
        return self.printed(rf"{role} +(\S+@\S+)")[1], self.printed(r"the password (\S+)")[1]


@contextmanager
def demo_server(folder, command=TALLYWOOD, *, history=True):
    flags = ["--demo"] if history else ["--demo", "--no-history"]
    with (
        own_environment(folder, real_settings=command != TALLYWOOD) as environment,
        Server(folder, environment, command).serving(*flags) as server,
    ):
        yield server
