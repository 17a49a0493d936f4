"""Likely credits by year, from a few facts. The engine computes them as it would a real project's."""

import time
from dataclasses import dataclass
from pathlib import Path

from quantification.cases import FolderSources, parse_case, run_case
from quantification.errors import InputError, Problem
from quantification.intake.extract import Extract, counted_reasons
from quantification.intake.reader import read_table
from quantification.intake.spec import TableSpec
from quantification.messages import say, say_count
from quantification.protocols.base import AnyProtocol
from quantification.protocols.estimating import Workshop
from quantification.protocols.inputs import InputModel, TableRef

MOST_ROWS = 20_000
MOST_SECONDS_TO_READ = 15
VISITORS_FILE = "upload"


@dataclass(frozen=True)
class EstimatedYear:
    year: int
    operator: int
    pool: int


@dataclass(frozen=True)
class Estimate:
    years: list[EstimatedYear]
    # What the years alone would hide, such as credits that later losses take back.
    remarks: list[str]
    assumptions: list[str]
    is_provisional: bool

    @property
    def last_year(self) -> int:
        return self.years[-1].year

    @property
    def to_operator(self) -> int:
        return sum(year.operator for year in self.years)

    @property
    def to_pool(self) -> int:
        return sum(year.pool for year in self.years)


class _SmallSources(FolderSources):
    """Holds the visitor's file to small limits, and notes what it leaves out."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder)
        self.remarks: list[str] = []

    def read(self, path: Path, ref: TableRef, spec: TableSpec) -> Extract:
        if ref.file != VISITORS_FILE:
            return super().read(path, ref, spec)
        deadline = time.monotonic() + MOST_SECONDS_TO_READ

        def stop_if_late(share: float) -> None:
            if time.monotonic() > deadline:
                raise InputError(say("The file takes too long to read for an estimate. Try a part of it, as CSV."))

        extract = read_table(path, spec, ref, name=ref.file, progress=stop_if_late).extract
        if extract.table.num_rows > MOST_ROWS:
            raise InputError(say("An estimate takes at most {most:,} rows.", most=MOST_ROWS), file=ref.file)
        self.remarks = _rows_left_out(extract)
        return extract


def estimate(protocol: AnyProtocol, facts: InputModel, folder: Path, year: int) -> Estimate:
    """`folder` holds the file that `facts` name, if any, and takes the made-up tables. Eligibility is not checked."""
    assert protocol.estimator
    sources = _SmallSources(folder)
    scenario = protocol.estimator.scenario(facts, Workshop(folder, sources.extract, year))
    case = {"protocol": protocol.id, "project": scenario.project, "periods": list(scenario.periods.values())}
    try:
        outcomes = run_case(parse_case(case), sources)
    except InputError as error:
        # Its fields and files are those of the made-up case, which the visitor never saw.
        raise InputError.of(Problem(problem.message) for problem in error.problems) from None
    years = [
        EstimatedYear(year, int(outcome.figures["credits_operator"]), int(outcome.figures["credits_pool"]))
        for year, outcome in zip(scenario.periods, outcomes, strict=True)
    ]
    remarks = [*scenario.remarks([outcome.figures for outcome in outcomes]), *sources.remarks]
    return Estimate(years, remarks, list(scenario.assumptions), any(outcome.provisional for outcome in outcomes))


def _rows_left_out(extract: Extract) -> list[str]:
    if not (reasons := extract.set_aside()):
        return []
    return [
        say_count(
            "{count:,} row of your file is left out: {reasons}.",
            "{count:,} rows of your file are left out: {reasons}.",
            sum(reasons.values()),
            reasons=counted_reasons(reasons),
        )
    ]
