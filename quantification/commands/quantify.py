"""Compute the credits of a case file."""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from quantification import ENGINE_VERSION
from quantification.cases import FolderSources, differences, load_case, run_case
from quantification.engine import Outcome
from quantification.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("case", type=Path, help="a TOML or JSON case file")
    parser.add_argument("--json", action="store_true", help="print figures, checks and trace as JSON")
    parser.add_argument("--check", action="store_true", help="exit 1 if a figure differs from the case's `expect`")


def run(arguments: Namespace) -> int:
    case = load_case(arguments.case)
    if arguments.check and not any(case.expected):
        raise InputError("There is nothing to check: no period has `expect`.", file=str(arguments.case))
    outcomes = run_case(case, FolderSources(arguments.case.parent))
    if arguments.json:
        periods = [outcome.model_dump(mode="json") for outcome in outcomes]
        print(json.dumps({"protocol": case.protocol.id, "engine": ENGINE_VERSION, "periods": periods}, indent=2))
    else:
        print(f"{case.protocol.title} ({case.protocol.id})")
        for outcome in outcomes:
            _print_period(outcome)
    if not arguments.check:
        return 0
    found = differences(case, outcomes)
    print("\n".join(found) or f"All {sum(map(len, case.expected))} expected figures match.", file=sys.stderr)
    return 1 if found else 0


def _print_period(outcome: Outcome) -> None:
    print(f"\n{outcome.label}")
    lines = [line for line in outcome.trace if line.name in outcome.figures and not line.scope]
    width = max(len(line.label) for line in lines)
    for line in lines:
        value = f"{line.value:,}" if isinstance(line.value, int) else f"{line.value:,.3f}"
        print(f"  {line.label:<{width}}  {value:>14} {line.unit}")
    for check in outcome.checks:
        clause = f" ({check.clause})" if check.clause else ""
        print(f"  {check.level}{clause}: {check.message} {check.remedy}".rstrip())
