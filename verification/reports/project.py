"""The operator's report: what went in, what came out, and every step between."""

from quantification.trace import TraceLine
from registry.core.inputforms.summary import describe
from registry.core.templatetags.formatting import figure, named_figure
from registry.documents.selectors import documents_of_run
from registry.reporting.models import Run
from verification.contents import name_of_line, tables_of
from verification.reports import pieces
from verification.reports.layout import Cell, Report, ReportPart


def project_report(run: Run) -> Report:
    project = run.period.project
    facts = pieces.entered(describe(project.protocol.project_model, run.facts))
    inputs = pieces.entered(describe(project.protocol.period_model, run.inputs))
    parts = [
        pieces.identity(run),
        _result(run),
        ReportPart(title="Project facts", text=[project.description], facts=facts),
        ReportPart(title="This period's inputs", facts=inputs),
        _files(run),
        _trace(run),
    ]
    return Report(title="Project report", subject=pieces.subject_of(run), parts=parts)


def _result(run: Run) -> ReportPart:
    outcome = run.outcome
    headline = [line for line in outcome.trace if line.name in outcome.figures and not line.scope]
    vintages = [[str(each.year), f"{each.operator:,}", f"{each.pool:,}"] for each in outcome.vintages]
    return ReportPart(
        title="Result",
        text=["These are the credits calculated. A verifier's statement may allow fewer."],
        tables=[
            *pieces.figures_table(headline),
            *pieces.table(
                "Credits by vintage", ["Vintage", "To the operator", "To the pool"], vintages, numbers=[1, 2]
            ),
            *pieces.stated_table(outcome.stated, "Figures that the operator supplied"),
            *pieces.checks_table(run.checks),
            *pieces.breakdown_tables(pieces.breakdowns_of(run)),
        ],
    )


def _files(run: Run) -> ReportPart:
    tables: list[list[Cell]] = [
        [(each.title, each.upload.name, f"SHA-256 {each.upload.extract_id}"), each.counts] for each in tables_of(run)
    ]
    references: list[list[Cell]] = [[(name, f"SHA-256 {sha256}")] for name, sha256 in run.outcome.references.items()]
    return ReportPart(
        title="Tables and documents",
        text=["A table's hash is that of the clean extract from which the result was calculated."],
        tables=[
            *pieces.table("Uploaded tables", ["Table", "Rows"], tables, widths=[8, 2.6]),
            *pieces.table("Reference tables", ["Table"], references),
            *pieces.documents_table(documents_of_run(run).values()),
        ],
    )


def _trace(run: Run) -> ReportPart:
    rows = map(_working, run.outcome.trace)
    return ReportPart(
        title="Trace",
        text=[f"Every step of the calculation, as engine {run.engine_version} recorded it."],
        tables=pieces.table("", ["Step", "Value", "Working", "Clause"], rows, widths=[3.6, 2.2, 6, 1.5], numbers=[1]),
    )


def _working(line: TraceLine) -> list[Cell]:
    inputs = "; ".join(f"{name} = {named_figure(value, name)}" for name, value in line.inputs.items())
    reading = line.ruling and f"Our reading: {line.ruling}"
    return [
        (name_of_line(line), line.name),
        (figure(line.value), line.unit),
        (line.formula, inputs, reading),
        line.clause,
    ]
