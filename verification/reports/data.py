"""The report that a protocol itself prescribes, filled in from its declaration."""

import math

from quantification.messages import say, say_in
from quantification.protocols.declarations import DataReport, ReportSection
from registry.core.inputforms.summary import describe
from registry.core.templatetags.formatting import figure
from registry.documents.selectors import documents_of_run
from registry.reporting.models import Run
from verification.reports import pieces
from verification.reports.layout import Cell, Report, ReportPart, ReportTable


def data_report(run: Run, declared: DataReport) -> Report:
    completed = (say("Completed by"), run.submitted_by.name if run.submitted_by else say("Not yet submitted"))
    years = [row for row in run.outcome.vintages if row.gross]
    vintages = (say("Vintages claimed"), ", ".join(str(row.year) for row in years) or say_in("vintages", "None"))
    parts = [pieces.identity(run, completed, vintages), *(_part(run, section) for section in declared.sections)]
    return Report(title=declared.title, subject=pieces.subject_of(run), parts=parts)


def _part(run: Run, section: ReportSection) -> ReportPart:
    outcome, given = run.outcome, describe(run.period.project.protocol.period_model, run.inputs)
    documents = documents_of_run(run)
    return ReportPart(
        title=say("{title} ({detail})", title=section.title, detail=section.clause),
        text=[section.note] if section.note else [],
        facts=pieces.entered(fact for fact in given if fact.path.partition(".")[0] in section.inputs),
        tables=[
            *pieces.figures_table(line for line in outcome.trace if line.name in section.trace),
            *_to_date(run, section.to_date),
            *pieces.breakdown_tables(each for each in outcome.breakdowns if each.name in section.breakdowns),
            *pieces.documents_table(documents[key] for key in section.documents if key in documents),
        ],
    )


def _to_date(run: Run, names: tuple[str, ...]) -> list[ReportTable]:
    """A row for each report that was approved before this one was calculated, one for this, and their sums."""
    if not names:
        return []
    earlier = run.period.project.issuances.filter(standing_revision__lt=run.standing_revision).order_by("number")
    outcomes = [*(issuance.run.outcome for issuance in earlier.select_related("run")), run.outcome]
    lines = {line.name: line for outcome in outcomes for line in outcome.trace}
    used = [name for name in names if name in lines]
    values = [[math.fsum(line.value for line in each.trace if line.name == name) for name in used] for each in outcomes]
    rows: list[list[Cell]] = [[each.label, *map(figure, row)] for each, row in zip(outcomes, values, strict=True)]
    rows.append([say("In all"), *(figure(math.fsum(column)) for column in zip(*values, strict=True))])
    columns = [
        say("Period"),
        *(say("{title} ({detail})", title=lines[name].label, detail=lines[name].unit) for name in used),
    ]
    return pieces.table("", columns, rows, numbers=list(range(1, len(columns))))
