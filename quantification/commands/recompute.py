"""Check an audit bundle: its signature, its hashes, its figures and what was issued. Needs no database or network."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from quantification import ENGINE_VERSION
from quantification.bundles.signing import KeyList, load_document
from quantification.bundles.verdict import Verdict, check_bundle
from quantification.errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("bundle", type=Path, help="the bundle's zip file, as downloaded")
    parser.add_argument("--keys", type=Path, help="the registry's published keys; any other signer then fails")
    parser.add_argument("--json", action="store_true", help="print the verdict, figures and trace as JSON")


def run(arguments: Namespace) -> int:
    keys = load_document(KeyList, arguments.keys, what="a registry's list of keys") if arguments.keys else None
    try:
        verdict = check_bundle(arguments.bundle, keys)
    except InputError as error:
        raise InputError(_printable(str(error))) from None
    print(_as_json(verdict) if arguments.json else "\n".join(map(_printable, _lines(verdict))))
    return 0 if verdict.passed else 1


def _printable(text: str) -> str:
    """A bundle's text must not be able to steer the terminal, or to fake a line of the verdict."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _lines(verdict: Verdict) -> Iterator[str]:
    if verdict.subject:
        yield verdict.subject
    yield f"Key fingerprint: {verdict.fingerprint}"
    yield ""
    for step in verdict.steps:
        for text in step.faults or [step.shown]:
            yield f"{'FAILED' if step.faults else 'ok':<7} {step.name:<10} {text}"
    yield ""
    yield "The bundle recomputes." if verdict.passed else "The bundle FAILS. Nothing after the failed step was checked."
    yield from (f"Not proved: {text}" for text in verdict.not_proved)


def _as_json(verdict: Verdict) -> str:
    shown = {
        "passed": verdict.passed,
        "engine": ENGINE_VERSION,
        "subject": verdict.subject,
        "fingerprint": verdict.fingerprint,
        "steps": [asdict(step) | ({"shown": ""} if step.faults else {}) for step in verdict.steps],
        "not_proved": verdict.not_proved,
        "periods": [outcome.model_dump(mode="json") for outcome in verdict.outcomes],
    }
    return json.dumps(shown, indent=2)
