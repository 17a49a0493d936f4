"""Times each visit at both sizes in turn, so that a busy spell slows both."""

import math
import statistics
import time
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from django.db import connection
from django.test import Client

from benchmarks.scaling.copies import MEASURED_CAST
from benchmarks.scaling.registries import LARGE, SIZES, SMALL, Registries
from benchmarks.scaling.visits import PAGES, Visit, credentials, things_of
from registry.core.lists import PAGE_SIZE

MOST = 2
# Of few samples, one stall decides the 95th percentile. A visit that seems to miss gets this many times as many.
SECOND_LOOK = 5
# Beyond this, more samples would change nothing.
HOPELESS = 4


@dataclass
class Samples:
    url: str
    client: Client
    seconds: list[float] = field(default_factory=list)
    queries: set[int] = field(default_factory=set)

    def take(self) -> None:
        statements = []

        def counted(execute: Any, sql: str, *rest: Any) -> Any:
            statements.append(sql)
            return execute(sql, *rest)

        with connection.execute_wrapper(counted):
            start = time.perf_counter()
            self.client.get(self.url)
            self.seconds.append(time.perf_counter() - start)
        self.queries.add(len(statements))

    @property
    def p95(self) -> float:
        return sorted(self.seconds)[math.ceil(0.95 * len(self.seconds)) - 1]


def _rows(response: Any) -> int | None:
    """How many rows the first page has, where it is a list that pages."""
    if response["Content-Type"] == "application/json":
        body = response.json()
        return len(body["results"]) if "results" in body else None
    return PAGE_SIZE if b'aria-label="Pages"' in response.content else None


class Comparison:
    def __init__(self, registries: Registries, visit: Visit, sides: dict[int, Samples]) -> None:
        self.registries, self.visit, self.sides = registries, visit, sides
        self.rows, self.statuses = [], set()
        for size, samples in sides.items():
            registries.use(size)
            response = samples.client.get(samples.url)
            self.rows.append(_rows(response))
            self.statuses.add(response.status_code)

    def sample(self, rounds: int) -> None:
        for turn in range(rounds):
            for size in SIZES[:: -1 if turn % 2 else 1]:
                self.registries.use(size)
                self.sides[size].take()

    @property
    def is_not_for_this_role(self) -> bool:
        """Each of the API's lists is asked for by every role. An empty one is timed too: it can be the slowest."""
        return self.statuses == {403} and self.visit.route not in PAGES[self.visit.role]

    @property
    def ratio(self) -> float:
        return self.sides[LARGE].p95 / self.sides[SMALL].p95

    @property
    def median_ratio(self) -> float:
        return statistics.median(self.sides[LARGE].seconds) / statistics.median(self.sides[SMALL].seconds)

    @property
    def passed(self) -> bool:
        return self.statuses == {200} and self.ratio <= MOST and self.sides[SMALL].queries == self.sides[LARGE].queries

    def __str__(self) -> str:
        small, large = self.sides.values()
        queries = "/".join(str(max(side.queries)) for side in (small, large))
        rows = "/".join("-" if count is None else str(count) for count in self.rows)
        verdict = "" if self.passed else "MISS" if self.statuses == {200} else f"MISS: answered {self.statuses}"
        times = f"{small.p95 * 1000:7.1f} {large.p95 * 1000:7.1f} {self.ratio:6.2f} {self.median_ratio:6.2f}"
        return f"{self.visit!s:50} {times} {queries:>7} {rows:>7} {len(small.seconds):4} {verdict}"


def _client(headers: dict[str, str]) -> Client:
    return Client(headers=headers, SERVER_NAME="localhost", raise_request_exception=False)


def compare(registries: Registries, visits: list[Visit], rounds: int) -> bool:
    # Leaves this process as a web server's is, the settings of its garbage collector included.
    import_module("registry.site.wsgi")
    things, clients = {}, {}
    for size in SIZES:
        registries.use(size)
        things[size], clients[size] = things_of(MEASURED_CAST), {role: _client(credentials(role)) for role in PAGES}
    print(f"{'95th percentile, in ms':50} {SMALL:7,} {LARGE:7,}  ratio median queries    rows    n")
    done = []
    for visit in visits:
        sides = {size: Samples(visit.url(things[size]), clients[size][visit.role]) for size in SIZES}
        one = Comparison(registries, visit, sides)
        if one.is_not_for_this_role:
            continue
        one.sample(rounds)
        if one.ratio > MOST and one.median_ratio < HOPELESS:
            one.sample(rounds * (SECOND_LOOK - 1))
        print(one, flush=True)
        done.append(one)
    if done:
        worst, middle = max(done, key=lambda one: one.ratio), statistics.median(one.ratio for one in done)
        print(f"{sum(one.passed for one in done)} of {len(done)} pass. The median ratio is {middle:.2f},", end=" ")
        print(f"and the highest {worst.ratio:.2f} (at most {MOST}): {worst.visit}.")
    return all(one.passed for one in done)
