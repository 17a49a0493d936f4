"""Times an upload through the API of a real server, from its first byte to the finished result with all its checks.

usage: python -m benchmarks.upload_speed [--runs N] [--skip-ten-million]

It reads the server's CPU time and memory from /proc, so it needs Linux. Exits 1 if a target is missed."""

import json
import os
import shutil
import sys
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import requests

from benchmarks.inspect_speed import MILLION, Cost, baseline, compare
from benchmarks.inventory import SOUTH_WEST, boundary, write_inventory
from tests.support import api_walk, stories
from tests.support.server import Server, demo_server, wait_until

WARM_UP_ROWS = 100_000
LABELS = ("first report", "next report")
BOUNDARY_MARK = "tallywood-benchmark"


class Processes:
    """The web server, its workers and its scheduler."""

    def __init__(self, parent: int) -> None:
        listed = " ".join(path.read_text() for path in Path(f"/proc/{parent}/task").glob("*/children"))
        self._folders = [Path(f"/proc/{pid}") for pid in (parent, *listed.split())]

    def cpu_seconds(self) -> float:
        fields = [(folder / "stat").read_text().rpartition(")")[2].split() for folder in self._folders]
        return sum(int(ticks) for own in fields for ticks in own[11:15]) / os.sysconf("SC_CLK_TCK")

    def forget_peaks(self) -> None:
        for folder in self._folders:
            (folder / "clear_refs").write_text("5")

    def peak_gb(self) -> float:
        """The sum of each process's peak, though they need not have come at one moment."""
        peaks = [(folder / "status").read_text().partition("VmHWM:")[2].split()[0] for folder in self._folders]
        return sum(map(int, peaks)) * 1024 / 1e9


class Bench:
    def __init__(self, server: Server, folder: Path) -> None:
        self.server, self.processes = server, Processes(server.process.pid)
        self.operator = api_walk.new_operator(server)
        self.staff, self.verifier = (api_walk.demo_api(server, role) for role in ("staff", "verifier"))
        self.file, self._body = folder / "trees.csv", folder / "request"
        self._seeds, self._places = count(1), count()

    def project(self, rows: int) -> tuple[str, tuple[float, float]]:
        """An accepted project with a boundary, on land of its own."""
        corner = (SOUTH_WEST[0], SOUTH_WEST[1] + 0.4 * next(self._places))
        facts = stories.UTILITY | {"planned_sites": rows}
        project = api_walk.apply_and_accept(self.operator, self.staff, "arb-urban-2010", facts)["id"]
        land = {"boundary": ("land.geojson", json.dumps(boundary(rows, corner)))}
        self.operator.post(f"projects/{project}/areas", data={"name": "Wood", "declared_hectares": 1}, files=land)
        return project, corner

    def report(self, place: tuple[str, tuple[float, float]], year: int, rows: int, *, compact: bool) -> Cost:
        """Every file is new, so that nothing stored or cached can help. The cost's output is the period's id."""
        project, corner = place
        write_inventory(self.file, rows, compact=compact, corner=corner, seed=next(self._seeds))
        self._write_body()
        period = self.operator.post("periods", {"project": project, "inputs": stories.year(year)})
        self.operator.settled(f"runs/{period['run']}")
        self.processes.forget_peaks()
        cpu_before, started = self.processes.cpu_seconds(), time.perf_counter()
        upload = self.operator.settled(f"uploads/{self._send(period['id'])}")
        run = self.operator.settled(f"runs/{self.operator.get('periods/' + period['id'])['run']}")
        seconds, cpu_seconds = time.perf_counter() - started, self.processes.cpu_seconds() - cpu_before
        places = run["inventory_breakdowns"][0]["rows"]
        if upload["summary"]["rows"] != rows or places != [["Inside the boundary", upload["summary"]["counted"]]]:
            sys.exit(f"The file was not read and checked in full: {upload['summary']}, {places}")
        return Cost(seconds, cpu_seconds, self.processes.peak_gb(), period["id"])

    def _write_body(self) -> None:
        """`requests` would build the form in memory, on the clock."""
        part = f"--{BOUNDARY_MARK}\r\nContent-Disposition: form-data; name="
        with self._body.open("wb") as body, self.file.open("rb") as trees:
            body.write(f'{part}"slot"\r\n\r\ntrees\r\n{part}"file"; filename="trees.csv"\r\n\r\n'.encode())
            shutil.copyfileobj(trees, body)
            body.write(f"\r\n--{BOUNDARY_MARK}--\r\n".encode())

    def _send(self, period: str) -> str:
        headers = {
            "Authorization": f"Bearer {self.operator.token}",
            "Content-Type": f"multipart/form-data; boundary={BOUNDARY_MARK}",
        }
        with self._body.open("rb") as body:
            url = f"{self.server.url}/api/v1/periods/{period}/uploads/"
            answer = requests.post(url, body, headers=headers, timeout=600)
        answer.raise_for_status()
        return answer.json()["id"]

    def map_seconds(self, period: str) -> Iterator[float]:
        """The whole map, twice. A web process keeps the places once it has read them."""
        for _ in range(2):
            started = time.perf_counter()
            self.operator.get(f"periods/{period}/map")
            yield time.perf_counter() - started

    def first_report(self, rows: int, *, compact: bool = False) -> Cost:
        return self.report(self.project(rows), 2020, rows, compact=compact)

    def two_reports(self, rows: int, *, compact: bool = False) -> tuple[Cost, Cost]:
        """The second is reconciled with the first. Every diameter differs, so most rows are caught by a check."""
        place = self.project(rows)
        first = self.report(place, 2020, rows, compact=compact)
        _, issuance = api_walk.review_and_approve(self.operator, self.staff, self.verifier, first.output)
        # Approval orders an audit bundle, which the next upload would otherwise queue behind.
        url = f"{self.server.url}/api/v1/public/issuances/{issuance['id']}/bundle/"
        wait_until(lambda: requests.head(url, timeout=60).status_code == 200, "the audit bundle")
        return first, self.report(place, 2021, rows, compact=compact)


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=2)
    parser.add_argument("--skip-ten-million", action="store_true")
    arguments = parser.parse_args()
    with TemporaryDirectory() as temporary, demo_server(Path(temporary), history=False) as server:
        bench = Bench(server, Path(temporary))
        # A worker loads its libraries once, not for each file.
        bench.first_report(WARM_UP_ROWS)
        baseline(bench.file)
        runs = [(*bench.two_reports(MILLION), baseline(bench.file)) for _ in range(arguments.runs)]
        met = True
        for index, label in enumerate(LABELS):
            pairs = [(run[2], run[index]) for run in runs]
            met &= compare(("baseline, 1 million rows", f"{label}, 1 million rows"), pairs, 12, 4)
        if not arguments.skip_ten_million:
            ones, tens = (bench.two_reports(rows, compact=True) for rows in (MILLION, 10 * MILLION))
            for label, one, ten in zip(LABELS, ones, tens, strict=True):
                met &= compare((f"{label}, 1 million compact", f"{label}, 10 million compact"), [(one, ten)], 12, 4)
        # Last, so that what the map keeps in memory is not counted against an upload.
        _, last, base = runs[-1]
        for label, seconds in zip(("first", "next"), bench.map_seconds(last.output), strict=True):
            print(f"{label} map request, 1 million trees: {seconds:.3f} s, ratio {seconds / base.seconds:.2f}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
