"""What several documents say about a run. A function that returns a list gives no table where there are no rows."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from django.utils import timezone

from quantification.messages import joined, say, say_in
from quantification.trace import Breakdown, Check, StatedFigure, TraceLine
from registry.core.inputforms.summary import Fact
from registry.core.templatetags.formatting import as_entered, basis, cite, figure, is_number, level_name, named_figure
from registry.documents.models import Version
from registry.reporting.models import Run
from verification.contents import name_of_fact, name_of_line, value_of_fact
from verification.reports.layout import Cell, ReportPart, ReportTable

AUTOMATIC_CHECKS = say("Automatic checks")


def day(moment: date | None) -> str:
    if moment is None:
        return say("Not yet")
    return joined([timezone.localdate(moment) if isinstance(moment, datetime) else moment])


def subject_of(run: Run) -> str:
    return joined([run.period.project.name, run.outcome.label], ", ")


def identity(run: Run, *more: tuple[str, Cell]) -> ReportPart:
    project = run.period.project
    version = say("Draft, not submitted")
    if run.version:
        version = say("{version}, submitted {day}", version=run.version, day=day(run.submitted_at))
    facts: list[tuple[str, Cell]] = [
        (say("Project"), (project.name, project.code)),
        (say("Operator"), project.operator.name),
        *([(say("Designee"), project.designee.name)] if project.designee else []),
        (say("Protocol"), project.protocol.title),
        (say("Reporting period"), run.outcome.label),
        (say("Version"), (version, say("Run {id}, engine {engine}", id=run.id, engine=run.engine_version))),
    ]
    return ReportPart(title=say("The project and the period"), facts=[*facts, *more])


def table(title: str, columns: Sequence[str], rows: Iterable[Sequence[Cell]], **look: Any) -> list[ReportTable]:
    cells = [list(row) for row in rows]
    return [ReportTable(title=title, columns=list(columns), rows=cells, **look)] if cells else []


def entered(facts: Iterable[Fact]) -> list[tuple[str, Cell]]:
    return [(name_of_fact(fact), value_of_fact(fact)) for fact in facts]


def figures_table(lines: Iterable[TraceLine], title: str = "") -> list[ReportTable]:
    rows: list[list[Cell]] = [
        [name_of_line(line), figure(line.value), (line.unit, basis(line)), line.clause] for line in lines
    ]
    return table(
        title, [say("Figure"), say("Value"), say("Unit"), say("Clause")], rows, widths=[7, 3, 2.2, 2.2], numbers=[1]
    )


def checks_table(checks: Iterable[Check], title: str = AUTOMATIC_CHECKS) -> list[ReportTable]:
    rows: list[list[Cell]] = [[level_name(c.level), (c.message, c.remedy), c.clause] for c in checks]
    return table(title, [say("Level"), say("What was found"), say("Clause")], rows, widths=[1.2, 8, 1.6])


def stated_table(figures: Iterable[StatedFigure], title: str) -> list[ReportTable]:
    rows: list[list[Cell]] = [
        [
            (each.label, cite(each.clause)),
            joined([as_entered(each.value), each.unit]),
            each.source or say_in("source", "None given"),
        ]
        for each in figures
    ]
    return table(title, [say("Figure"), say("Value"), say("Source")], rows, widths=[3, 2, 4])


def documents_table(documents: Iterable[Version], *, public: bool = False) -> list[ReportTable]:
    """A public report gives neither a file's name nor the title of a confidential document."""
    rows: list[list[Cell]] = []
    for each in documents:
        title = say("A confidential document") if public and each.is_confidential else each.title
        name = say("Signed attestation") if each.attestation else "" if public else each.file_name
        rows.append([(title, name, f"SHA-256 {each.file_id}"), str(each.number), day(each.created_at)])
    return table(
        say("Documents"), [say("Document"), say("Version"), say_in("document", "Supplied")], rows, widths=[8, 1.1, 1.5]
    )


def breakdowns_of(run: Run) -> list[Breakdown]:
    """The protocol's own, then the registry's comparison with the boundary and the last inventory."""
    return [*run.outcome.breakdowns, *map(Breakdown.model_validate, run.inventory_breakdowns)]


def breakdown_tables(breakdowns: Iterable[Breakdown]) -> list[ReportTable]:
    tables = []
    for each in breakdowns:
        places = range(len(each.columns))
        numbers = [at for at in places if any(is_number(row[at]) for row in each.rows)]
        rows = [[named_figure(row[at], each.columns[at]) for at in places] for row in each.rows]
        widths = [min(30, max(11, *(len(row[at]) for row in rows), 0)) for at in places]
        tables += table(each.title, each.columns, rows, widths=widths, numbers=numbers)
    return tables
