"""The production shape without Docker: docker-compose.yml's own commands, against services of the test's own."""

import os
import shlex
import signal
import subprocess
from contextlib import ExitStack, closing, contextmanager, suppress

import psycopg
import requests
import yaml

from tests.support.paths import ROOT
from tests.support.server import TALLYWOOD, Server, wait_until
from tests.support.services import S3, Postgres, Redis, answers, free_port
from verification.demo.logins import PASSWORD

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
PROCESSES = [name for name, service in COMPOSE.items() if "command" in service and name != "migrate"]
CREATE_ACCOUNTS = "import registry.site.wsgi, verification.demo.cast as cast; cast.create_cast()"


class Stack(Server):
    def __init__(self, folder, postgres, redis, s3):
        self.postgres, self.redis, self.s3 = postgres, redis, s3
        self.address, self.processes = f"127.0.0.1:{free_port()}", {}
        self.url = f"http://{self.address}"
        inherited = {key: value for key, value in os.environ.items() if not key.startswith(("TALLYWOOD", "DJANGO"))}
        own = {
            "DATABASE_URL": postgres.url,
            "REDIS_URL": redis.url,
            "TALLYWOOD_DATA": str(folder / "data"),
            "TALLYWOOD_URL": self.url,
            # For its accounts, which need no mailbox and no phone.
            "TALLYWOOD_DEMO": "true",
            "TALLYWOOD_JOB_LEASE_SECONDS": "4",
            "C_FORCE_ROOT": "1",
        }
        super().__init__(folder, inherited | COMPOSE["web"]["environment"] | s3.environment | own)

    def login(self, role):
        return f"{role}@demo.example", PASSWORD

    def start(self, name):
        program, *arguments = shlex.split(COMPOSE[name]["command"].replace("0.0.0.0:8000", self.address))
        with (self.folder / f"{name}.log").open("a") as log:
            self.processes[name] = subprocess.Popen(
                [TALLYWOOD.with_name(program), *arguments],
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        return self.processes[name]

    def signal(self, name, number):
        """To the process and all its children, as when a container is stopped."""
        with suppress(ProcessLookupError):
            os.killpg(self.processes[name].pid, number)

    def kill(self, name):
        self.signal(name, signal.SIGKILL)
        self.processes[name].wait()

    def wait_until_ready(self):
        wait_until(lambda: answers(lambda: requests.get(f"{self.url}/readyz").ok, requests.ConnectionError), "/readyz")

    def query(self, sql, *values):
        with psycopg.connect(self.postgres.url) as connection:
            return connection.execute(sql, values).fetchall()

    @contextmanager
    def holding(self, table):
        """Lock a table's rows, which halts whoever needs them next in the middle of their transaction."""
        with closing(psycopg.connect(self.postgres.url)) as connection:
            connection.execute(f"SELECT 1 FROM {table} FOR UPDATE")
            yield

    def wait_until_someone_is_halted(self):
        wait_until(lambda: self.query("SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock'"), "a lock wait")


@contextmanager
def production_stack(folder):
    with ExitStack() as cleanup:
        stack = Stack(folder, *(cleanup.enter_context(closing(service())) for service in (Postgres, Redis, S3)))
        assert stack.start("migrate").wait() == 0
        created = stack.run("shell", "--command", CREATE_ACCOUNTS)
        assert created.returncode == 0, created.stderr
        for name in PROCESSES:
            stack.start(name)
            cleanup.callback(stack.kill, name)
        stack.wait_until_ready()
        yield stack
