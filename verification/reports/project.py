"""The operator's report: what went in, what came out, and every step between."""

from quantification.messages import joined, say, say_in
from quantification.trace import TraceLine
from registry.core.inputforms.summary import describe
from registry.core.templatetags.formatting import basis, figure, named_figure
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
        ReportPart(title=say("Project facts"), text=[project.description], facts=facts),
        ReportPart(title=say("This period's inputs"), facts=inputs),
        _files(run),
        _trace(run),
    ]
    return Report(title=say("Project report"), subject=pieces.subject_of(run), parts=parts)


def _result(run: Run) -> ReportPart:
    outcome = run.outcome
    headline = [line for line in outcome.trace if line.name in outcome.figures and not line.scope]
    vintages = [[str(each.year), figure(each.operator), figure(each.pool)] for each in outcome.vintages]
    return ReportPart(
        title=say("Result"),
        text=[say("These are the credits calculated. A verifier's statement may allow fewer.")],
        tables=[
            *pieces.figures_table(headline),
            *pieces.table(
                say("Credits by vintage"),
                [say("Vintage"), say("Credits to the operator"), say("Credits to the pool")],
                vintages,
                numbers=[1, 2],
            ),
            *pieces.stated_table(outcome.stated, say("Figures that the operator supplied")),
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
        title=say("Tables and documents"),
        text=[say("A table's hash is that of the clean extract from which the result was calculated.")],
        tables=[
            *pieces.table(say("Uploaded tables"), [say("Table"), say("Rows")], tables, widths=[8, 2.6]),
            *pieces.table(say("Reference tables"), [say("Table")], references),
            *pieces.documents_table(documents_of_run(run).values()),
        ],
    )


def _trace(run: Run) -> ReportPart:
    rows = map(_working, run.outcome.trace)
    return ReportPart(
        title=say("Trace"),
        text=[
            say(
                "Every step of the calculation, as engine {engine_version} recorded it.",
                engine_version=run.engine_version,
            )
        ],
        tables=pieces.table(
            "",
            [say("Step"), say("Value"), say_in("trace", "Working"), say("Clause")],
            rows,
            widths=[3.6, 2.2, 6, 1.5],
            numbers=[1],
        ),
    )


def _working(line: TraceLine) -> list[Cell]:
    inputs = joined((joined([name, named_figure(value, name)], " = ") for name, value in line.inputs.items()), "; ")
    reading = line.ruling and say("Our reading: {ruling}", ruling=line.ruling)
    return [
        (name_of_line(line), line.name),
        (figure(line.value), line.unit, basis(line)),
        (line.formula, inputs, reading),
        line.clause,
    ]
