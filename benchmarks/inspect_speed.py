"""Times `tallywood inspect` against the bare baseline, and ten million rows against one. Exits 1 if a target is missed.

usage: python benchmarks/inspect_speed.py [--runs N] [--skip-ten-million]"""

import json
import os
import statistics
import subprocess
import sys
import time
from argparse import ArgumentParser
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

MILLION = 10**6
HERE = Path(__file__).parent


@dataclass(frozen=True)
class Cost:
    seconds: float
    cpu_seconds: float
    peak_gb: float
    output: str


def measure(*arguments: object) -> Cost:
    """One whole Python process, from its start to its exit."""
    started = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, text=True) as child:
        output = child.stdout.read() if child.stdout else ""
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"This failed: {arguments}")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Cost(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak_bytes / 1e9, output)


def baseline(path: Path) -> Cost:
    return measure(HERE / "baseline.py", path)


def inspect(path: Path, rows: int) -> Cost:
    cost = measure("-m", "registry.site.cli", "inspect", path, "--json")
    result = json.loads(cost.output)
    if result["rows"] != rows or result["species_matched"] < 0.98 * rows:
        sys.exit(f"{path.name} was not read in full.")
    return cost


def inventory(folder: Path, rows: int, *flags: str) -> Path:
    """Written by another process, since a child's peak memory starts from its parent's."""
    path = folder / f"trees-{rows}{''.join(flags)}.csv"
    measure(HERE / "inventory.py", path, rows, *flags)
    return path


def compare(labels: tuple[str, str], pairs: list[tuple[Cost, Cost]], most_ratio: float, most_gb: float) -> bool:
    """The two were run in turn, so that a busy spell slows both."""
    medians = []
    for label, costs in zip(labels, zip(*pairs, strict=True), strict=True):
        seconds = statistics.median(cost.seconds for cost in costs)
        cpu_seconds = statistics.median(cost.cpu_seconds for cost in costs)
        peak_gb = max(cost.peak_gb for cost in costs)
        print(f"{label:<40}{seconds:7.2f} s {cpu_seconds:7.2f} s of CPU {peak_gb:6.2f} GB")
        medians.append((seconds, cpu_seconds))
    ratio, cpu_ratio = (second / first for first, second in zip(*medians, strict=True))
    met = ratio <= most_ratio and peak_gb < most_gb
    verdict = "met" if met else "MISSED"
    print(f"  ratio {ratio:.2f} (CPU {cpu_ratio:.2f}); at most {most_ratio} and under {most_gb} GB: {verdict}\n")
    return met


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--skip-ten-million", action="store_true")
    arguments = parser.parse_args()
    with TemporaryDirectory() as temporary:
        folder, runs = Path(temporary), range(arguments.runs)
        # Both programs start from compiled bytecode, as they do once installed. A first run of each writes it.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(folder / "bytecode")
        trees = inventory(folder, MILLION)
        baseline(trees)
        inspect(trees, MILLION)
        pairs = [(baseline(trees), inspect(trees, MILLION)) for _ in runs]
        met = compare(("baseline, 1 million rows", "inspect, 1 million rows"), pairs, 3, 1)
        if not arguments.skip_ten_million:
            one, ten = inventory(folder, MILLION, "--compact"), inventory(folder, 10 * MILLION, "--compact")
            pairs = [(inspect(one, MILLION), inspect(ten, 10 * MILLION)) for _ in runs]
            met &= compare(("inspect, 1 million compact rows", "inspect, 10 million compact rows"), pairs, 12, 4)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
