"""Likely credits by year, from a few facts. The engine computes them as it would a real project's."""

from dataclasses import dataclass
from pathlib import Path

from quantification.cases import FolderSources, parse_case, run_case
from quantification.errors import InputError, Problem
from quantification.intake.extract import Extract, counted_reasons
from quantification.intake.spec import TableSpec
from quantification.messages import say, say_count
from quantification.protocols.base import AnyProtocol
from quantification.protocols.estimating import Workshop
from quantification.protocols.inputs import InputModel, TableRef

MOST_ROWS = 20_000


@dataclass(frozen=True)
class EstimatedYear:
    year: int
    operator: int
    pool: int


@dataclass(frozen=True)
class Estimate:
    years: list[EstimatedYear]
    assumptions: list[str]
    is_provisional: bool


def estimate(protocol: AnyProtocol, facts: InputModel, folder: Path, year: int) -> Estimate:
    """`folder` holds the file that `facts` name, if any, and takes the made-up tables. Eligibility is not checked."""
    assert protocol.estimator
    sources, remarks = FolderSources(folder), []

    def small_extract(ref: TableRef, spec: TableSpec) -> Extract:
        extract = sources.extract(ref, spec)
        if extract.table.num_rows > MOST_ROWS:
            raise InputError(say("An estimate takes at most {most:,} rows.", most=MOST_ROWS), file=ref.file)
        remarks.extend(_rows_left_out(extract))
        return extract

    scenario = protocol.estimator.scenario(facts, Workshop(folder, small_extract, year))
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
    return Estimate(years, [*remarks, *scenario.assumptions], any(outcome.provisional for outcome in outcomes))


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
