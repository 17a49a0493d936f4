"""Many clients at once against gunicorn on loopback: every timed visit, and sales and retirements among them."""

import os
import random
import socket
import statistics
import subprocess
import sys
import time
import uuid
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import requests

from benchmarks.scaling.registries import LARGE, Registries
from benchmarks.scaling.visits import PAGES, Visit, actor_of, credentials, things_of
from registry.ledger.models import ChainHead

CLIENTS = 50
# Five clients share each, so that writes meet on one account as well as on the chain. None is the timed cast.
CASTS = range(1, 11)
MOST_TURNS = 1000
SHARE_OF_WRITES = 0.1
PATIENCE_SECONDS = 120


@contextmanager
def gunicorn(database_url: str) -> Iterator[str]:
    """With the workers and threads of docker-compose.yml."""
    with socket.create_server(("127.0.0.1", 0), backlog=2 * CLIENTS) as listener:
        options = ["--bind", f"fd://{listener.fileno()}", "--workers", "2", "--threads", "4", "--log-level", "warning"]
        server = subprocess.Popen(
            [sys.executable, "-m", "gunicorn", "registry.site.wsgi", *options],
            env=os.environ | {"DATABASE_URL": database_url},
            pass_fds=[listener.fileno()],
        )
        try:
            url = f"http://127.0.0.1:{listener.getsockname()[1]}"
            # Only gunicorn listens now, so a server that fails to start is noticed at once.
            listener.close()
            requests.get(f"{url}/healthz", timeout=PATIENCE_SECONDS).raise_for_status()
            yield url
        finally:
            server.terminate()
            server.wait()


class Person:
    """Asks again as soon as an answer comes."""

    def __init__(self, url: str, cast: int) -> None:
        self.url, self.things = url, things_of(cast)
        self.headers = {role: credentials(role, cast) for role in PAGES}
        self.buyer = actor_of("holder", cast).require_admin().name
        self.answers: list[tuple[str, int | str, float]] = []

    def _ask(self, role: str, method: str, path: str, body: Any = None) -> requests.Response | None:
        headers = self.headers[role] | {"Idempotency-Key": uuid.uuid4().hex}
        start, response = time.perf_counter(), None
        try:
            response = requests.request(method, self.url + path, json=body, headers=headers, timeout=PATIENCE_SECONDS)
            outcome: int | str = response.status_code
        except requests.RequestException as error:
            outcome = type(error).__name__
        self.answers.append((method, outcome, time.perf_counter() - start))
        return response

    def _trade(self) -> None:
        if offer := self._ask("operator", "POST", "/api/v1/transfers/", {"quantity": 1, "receiver": self.buyer}):
            self._ask("holder", "POST", f"/api/v1/transfers/{offer.json()['id']}/accept/")
            retirement = {"quantity": 1, "beneficiary": self.buyer, "purpose": "Made up for the benchmark."}
            self._ask("holder", "POST", "/api/v1/retirements/", retirement)

    def work(self, visits: list[Visit], until: float) -> None:
        for _ in range(MOST_TURNS):
            if time.monotonic() > until:
                return
            if random.random() < SHARE_OF_WRITES:
                self._trade()
            else:
                visit = random.choice(visits)
                self._ask(visit.role, "GET", visit.url(self.things))


def hold(registries: Registries, visits: list[Visit], seconds: int) -> bool:
    """Some of the API's lists are refused to some roles, so a 403 is no fault."""
    registries.use(LARGE)
    entries_before = ChainHead.objects.get().sequence
    with gunicorn(registries.url(LARGE)) as url, ThreadPoolExecutor(CLIENTS) as threads:
        people = [Person(url, CASTS[number % len(CASTS)]) for number in range(CLIENTS)]
        until = time.monotonic() + seconds
        list(threads.map(lambda person: person.work(visits, until), people))
    answers = [answer for person in people for answer in person.answers]
    outcomes = Counter((method, outcome) for method, outcome, _ in answers)
    errors = sum(times for (_, outcome), times in outcomes.items() if isinstance(outcome, str) or outcome >= 500)
    written = ChainHead.objects.get().sequence - entries_before
    cuts = statistics.quantiles([taken for *_, taken in answers], n=20)
    print(f"{CLIENTS} clients for {seconds} s: {len(answers):,} requests, {errors} server errors (none allowed).")
    print("  " + ", ".join(f"{method} {outcome}: {times:,}" for (method, outcome), times in outcomes.most_common()))
    print(f"  {written:,} new entries. Median wait {cuts[9]:.2f} s, 95th percentile {cuts[18]:.2f} s.")
    return not errors and written > 0
