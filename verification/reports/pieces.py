"""What several documents say about a run. A function that returns a list gives no table where there are no rows."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from django.utils import timezone

from quantification.trace import Breakdown, Check, StatedFigure, TraceLine
from registry.core.inputforms.summary import Fact
from registry.core.templatetags.formatting import as_entered, cite, figure, is_number, named_figure
from registry.documents.models import Version
from registry.reporting.models import Run
from verification.contents import name_of_fact, name_of_line
from verification.reports.layout import Cell, ReportPart, ReportTable


def day(moment: datetime | None) -> str:
    return timezone.localdate(moment).isoformat() if moment else "Not yet"


def subject_of(run: Run) -> str:
    return f"{run.period.project.name}, {run.outcome.label}"


def identity(run: Run, *more: tuple[str, Cell]) -> ReportPart:
    project = run.period.project
    version = f"{run.version}, submitted {day(run.submitted_at)}" if run.version else "Draft, not submitted"
    facts: list[tuple[str, Cell]] = [
        ("Project", (project.name, project.code)),
        ("Operator", project.operator.name),
        *([("Designee", project.designee.name)] if project.designee else []),
        ("Protocol", project.protocol.title),
        ("Reporting period", run.outcome.label),
        ("Version", (version, f"Run {run.id}, engine {run.engine_version}")),
    ]
    return ReportPart(title="The project and the period", facts=[*facts, *more])


def table(title: str, columns: Sequence[str], rows: Iterable[Sequence[Cell]], **look: Any) -> list[ReportTable]:
    listed = [list(row) for row in rows]
    return [ReportTable(title=title, columns=list(columns), rows=listed, **look)] if listed else []


def entered(facts: Iterable[Fact]) -> list[tuple[str, Cell]]:
    return [(name_of_fact(fact), f"{as_entered(fact.value)} {fact.unit}".strip()) for fact in facts]


def figures_table(lines: Iterable[TraceLine], title: str = "") -> list[ReportTable]:
    rows = ([name_of_line(line), figure(line.value), line.unit, line.clause] for line in lines)
    return table(title, ["Figure", "Value", "Unit", "Clause"], rows, widths=[7, 3, 2.2, 2.2], numbers=[1])


def checks_table(checks: Iterable[Check], title: str = "Automatic checks") -> list[ReportTable]:
    rows: list[list[Cell]] = [[c.level.capitalize(), (c.message, c.remedy), c.clause] for c in checks]
    return table(title, ["Level", "What was found", "Clause"], rows, widths=[1.2, 8, 1.6])


def stated_table(figures: Iterable[StatedFigure], title: str) -> list[ReportTable]:
    rows: list[list[Cell]] = [
        [(each.label, cite(each.clause)), f"{as_entered(each.value)} {each.unit}", each.source or "None given"]
        for each in figures
    ]
    return table(title, ["Figure", "Value", "Source"], rows, widths=[3, 2, 4])


def documents_table(documents: Iterable[Version], *, public: bool = False) -> list[ReportTable]:
    """A public report gives neither a file's name nor the title of a confidential document."""
    rows: list[list[Cell]] = []
    for each in documents:
        title = "A confidential document" if public and each.is_confidential else each.title
        name = "Signed attestation" if each.attestation else "" if public else each.file_name
        rows.append([(title, name, f"SHA-256 {each.file_id}"), str(each.number), day(each.created_at)])
    return table("Documents", ["Document", "Version", "Supplied"], rows, widths=[8, 1.1, 1.5])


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
