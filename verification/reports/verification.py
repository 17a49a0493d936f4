"""The verifier's report. It is public once credits are issued, so it holds no person's name and no thread."""

from registry.core.templatetags.formatting import cite, figure
from registry.fieldwork import comparison
from registry.fieldwork.models import Sample, Use
from registry.reporting.models import Run
from verification.checklist import Item, checklist
from verification.models import Engagement, Finding, Statement
from verification.reports import pieces
from verification.reports.layout import Cell, Report, ReportPart, ReportTable


def verification_report(engagement: Engagement, run: Run, statement: Statement | None) -> Report:
    """Without a statement, the draft that the body reads before it signs."""
    items = checklist(engagement, run)
    declared = ("No conflict of interest declared", pieces.day(engagement.cleared_at))
    parts = [
        pieces.identity(run, ("Verification body", engagement.body.name), declared),
        _statement(run, statement),
        _visits(engagement),
        _checklist(items),
        _findings(engagement, items),
    ]
    title = "Verification report" if statement else "Draft verification report"
    return Report(title=title, subject=pieces.subject_of(run), parts=parts)


def _statement(run: Run, statement: Statement | None) -> ReportPart:
    claimed = ("Credits claimed", f"{run.outcome.figures['credits_gross']:,}")
    if statement is None:
        return ReportPart(title="Statement", text=["Not yet signed."], facts=[claimed])
    facts: list[tuple[str, Cell]] = [
        ("Opinion", statement.get_opinion_display()),
        claimed,
        ("Credits that may be issued", (f"{statement.credits:,}", "Before the pool's share")),
        ("Signed", f"{pieces.day(statement.created_at)}, for {statement.engagement.body.name}"),
    ]
    return ReportPart(title="Statement", text=[statement.text], facts=facts)


def _visits(engagement: Engagement) -> ReportPart:
    rows = [[visit.held_on.isoformat(), visit.get_kind_display(), visit.summary] for visit in engagement.visits.all()]
    tables = pieces.table("", ["Date", "Kind", "What was done"], rows, widths=[1.5, 1.7, 7.5])
    text = [] if rows else ["No visit is recorded."]
    return ReportPart(title="Desk reviews and site visits", text=text, tables=[*tables, *_rechecks(engagement)])


def _rechecks(engagement: Engagement) -> list[ReportTable]:
    """The finished ones alone, since the operator reads the draft and must not learn of one under way."""
    uses = Use.objects.filter(run__period=engagement.period)
    finished = Sample.objects.filter(id__in=uses.values("sample"), method=Sample.Method.ROW, finish__isnull=False)
    columns, tables = ["Value", "Compared", "Differing", "Reported less remeasured, on average"], []
    for recheck in finished.order_by("created_at"):
        rows = [
            [each.label, f"{each.compared:,}", f"{each.differing:,}", f"{figure(each.mean_excess)} {each.unit}".strip()]
            for each in comparison.summarise(comparison.pairs_of(recheck))
        ]
        title = f"{recheck.title}, drawn {pieces.day(recheck.created_at)}" + " and set aside" * recheck.is_set_aside
        tables += pieces.table(title, columns, rows, numbers=[1, 2, 3])
    return tables


def _checklist(items: list[Item]) -> ReportPart:
    rows: list[list[Cell]] = []
    for number, item in enumerate(items, 1):
        flagged = [f"Automatic finding: {check.message}" for check in item.evidence.checks if check.level == "finding"]
        answer: Cell = "No answer"
        if item.answer:
            kept = f"As for version {item.answer.run.version}" if item.answer.run_id != item.run.id else ""
            answer = (item.answer.get_verdict_display().capitalize(), item.answer.note, kept)
        rows.append([str(number), (item.text, cite(item.clause), *flagged), answer])
    return ReportPart(title="Checklist", tables=pieces.table("", ["No.", "Item", "Answer"], rows, widths=[0.6, 7, 3.4]))


def _findings(engagement: Engagement, items: list[Item]) -> ReportPart:
    numbers = {item.key: f"Item {number}" for number, item in enumerate(items, 1)}
    rows: list[list[Cell]] = []
    for finding in engagement.findings.prefetch_related("messages"):
        loss = "Reported to the registry as a loss" if finding.reversal_id else ""
        about = (finding.title, finding.nature, numbers.get(finding.item, ""), loss)
        last = list(finding.messages.all())[-1]
        closed = finding.status == Finding.Status.CLOSED
        outcome = (f"Closed {pieces.day(last.created_at)}", last.text) if closed else "Not closed"
        rows.append([str(finding.number), about, outcome])
    tables = pieces.table("", ["No.", "Finding", "Outcome"], rows, widths=[0.6, 5, 5.4])
    return ReportPart(title="Findings", text=[] if rows else ["None raised."], tables=tables)
