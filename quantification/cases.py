"""Case files: one project and its periods in order, as TOML or JSON."""

import json
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quantification.engine import Carried, Outcome, run_period
from quantification.errors import InputError
from quantification.intake.extract import Extract, load_extract
from quantification.intake.spec import TableSpec
from quantification.protocols import get_protocol
from quantification.protocols.base import AnyProtocol, Sources
from quantification.protocols.inputs import InputModel, PeriodInputs, TableRef, parse

FORMAT = 1
TOLERANCE = 0.001


class _CaseShape(InputModel):
    protocol: str
    project: dict[str, Any]
    periods: list[dict[str, Any]]


class _Expectations(InputModel):
    expect: dict[str, float] = {}


@dataclass(frozen=True)
class Case:
    protocol: AnyProtocol
    project: InputModel
    periods: list[PeriodInputs]
    expected: list[dict[str, float]]


class FolderSources(Sources):
    """Reads a case's tables from files beside it, each once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._read: dict[tuple[str, str], Extract] = {}

    def extract(self, ref: TableRef, spec: TableSpec) -> Extract:
        key = (ref.model_dump_json(), spec.name)
        if key not in self._read:
            self._read[key] = self.read(self._folder / ref.file, ref, spec)
        return self._read[key]

    def read(self, path: Path, ref: TableRef, spec: TableSpec) -> Extract:
        from quantification.intake.reader import read_table

        if path.suffix == ".parquet":
            return load_extract(path, spec, name=ref.file)
        return read_table(path, spec, ref, name=ref.file).extract


def load_case(path: Path) -> Case:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"The case cannot be opened: {error.strerror}.", file=str(path)) from None
    try:
        text = raw.decode(json.detect_encoding(raw))
        data = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
    except UnicodeDecodeError:
        raise InputError("A case must be saved as UTF-8 text.", file=str(path)) from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is neither valid TOML nor JSON: {error}.", file=str(path)) from None
    return parse_case(data)


def parse_case(data: Mapping[str, Any]) -> Case:
    if (found := data.get("format", 1)) != FORMAT:
        raise InputError(f"The case has format {found!r}, and this Tallywood reads format {FORMAT}.", field="format")
    shape = parse(_CaseShape, {key: value for key, value in data.items() if key != "format"})
    protocol = get_protocol(shape.protocol)
    if not shape.periods:
        raise InputError("A case needs at least one period.", field="periods")
    try:
        project = parse(protocol.project_model, shape.project)
    except InputError as error:
        raise error.under("project") from None
    periods, expected = [], []
    for index, given in enumerate(shape.periods):
        inputs = dict(given)
        try:
            expected.append(parse(_Expectations, {"expect": inputs.pop("expect", {})}).expect)
            periods.append(parse(protocol.period_model, inputs))
        except InputError as error:
            raise error.under(f"periods.{index}") from None
    return Case(protocol, project, periods, expected)


def run_case(case: Case, sources: Sources) -> list[Outcome]:
    outcomes: list[Outcome] = []
    carried = Carried()
    for index, period in enumerate(case.periods):
        try:
            outcomes.append(run_period(case.protocol, case.project, period, carried, sources))
        except InputError as error:
            raise error.under(f"periods.{index}") from None
        carried = outcomes[-1].state
    return outcomes


def differences(case: Case, outcomes: list[Outcome]) -> list[str]:
    """Where the figures depart from the case's `expect`: credits exactly, all else to 0.001."""
    found = []
    for outcome, expected in zip(outcomes, case.expected, strict=True):
        for name, wanted in expected.items():
            got = outcome.figures.get(name)
            tolerance = 0 if name.startswith("credits_") else TOLERANCE
            if got is None:
                found.append(f"{outcome.label}: {name} is expected, but there is no such figure")
            elif round(abs(got - wanted), 9) > tolerance:
                found.append(f"{outcome.label}: {name} is {got:.12g}, not the expected {wanted:.12g}")
    return found
