"""The verifier's report. It is public once credits are issued, so it holds no person's name and no thread."""

from quantification.messages import joined, say, say_in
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
    declared = (say("No conflict of interest declared"), pieces.day(engagement.cleared_at))
    parts = [
        pieces.identity(run, (say("Verification body"), engagement.body.name), declared),
        _statement(run, statement),
        _visits(engagement),
        _checklist(items),
        _findings(engagement, items),
    ]
    title = say("Verification report") if statement else say("Draft verification report")
    return Report(title=title, subject=pieces.subject_of(run), parts=parts)


def _statement(run: Run, statement: Statement | None) -> ReportPart:
    claimed = (say("Credits claimed"), figure(run.outcome.figures["credits_gross"]))
    if statement is None:
        return ReportPart(title=say("Statement"), text=[say("Not yet signed.")], facts=[claimed])
    signed = say("{day}, for {body}", day=pieces.day(statement.created_at), body=statement.engagement.body.name)
    facts: list[tuple[str, Cell]] = [
        (say("Opinion"), statement.get_opinion_display()),
        claimed,
        (say("Credits that may be issued"), (figure(statement.credits), say("Before the pool's share"))),
        (say_in("statement", "Signed"), signed),
    ]
    return ReportPart(title=say("Statement"), text=[statement.text], facts=facts)


def _visits(engagement: Engagement) -> ReportPart:
    rows = [[pieces.day(visit.held_on), visit.get_kind_display(), visit.summary] for visit in engagement.visits.all()]
    tables = pieces.table("", [say("Date"), say("Kind"), say("What was done")], rows, widths=[1.5, 1.7, 7.5])
    text = [] if rows else [say("No visit is recorded.")]
    return ReportPart(title=say("Desk reviews and site visits"), text=text, tables=[*tables, *_rechecks(engagement)])


def _rechecks(engagement: Engagement) -> list[ReportTable]:
    """The finished ones alone, since the operator reads the draft and must not learn of one under way."""
    uses = Use.objects.filter(run__period=engagement.period)
    finished = Sample.objects.filter(id__in=uses.values("sample"), method=Sample.Method.ROW, finish__isnull=False)
    columns, tables = [say("Value"), say("Compared"), say("Differing"), say("Reported less remeasured, on average")], []
    for recheck in finished.order_by("created_at"):
        rows = [
            [each.label, figure(each.compared), figure(each.differing), joined([figure(each.mean_excess), each.unit])]
            for each in comparison.summarise(comparison.pairs_of(recheck))
        ]
        named = {"sample": recheck.title, "day": pieces.day(recheck.created_at)}
        title = (
            say("{sample}, drawn {day} and set aside", **named)
            if recheck.is_set_aside
            else say("{sample}, drawn {day}", **named)
        )
        tables += pieces.table(title, columns, rows, numbers=[1, 2, 3])
    return tables


def _checklist(items: list[Item]) -> ReportPart:
    rows: list[list[Cell]] = []
    for number, item in enumerate(items, 1):
        flagged = [
            say("Automatic finding: {message}", message=check.message)
            for check in item.evidence.checks
            if check.level == "finding"
        ]
        answer: Cell = say("No answer")
        if item.answer:
            is_kept = item.answer.run_id != item.run.id
            kept = say("As for version {version}", version=item.answer.run.version) if is_kept else ""
            answer = (item.answer.get_verdict_display(), item.answer.note, kept)
        rows.append([str(number), (item.text, cite(item.clause), *flagged), answer])
    return ReportPart(
        title=say("Checklist"),
        tables=pieces.table(
            "", [say("No."), say_in("checklist", "Item"), say_in("noun", "Answer")], rows, widths=[0.6, 7, 3.4]
        ),
    )


def _findings(engagement: Engagement, items: list[Item]) -> ReportPart:
    numbers = {item.key: say_in("checklist", "Item {number}", number=number) for number, item in enumerate(items, 1)}
    rows: list[list[Cell]] = []
    for finding in engagement.findings.prefetch_related("messages"):
        loss = say("Reported to the registry as a loss") if finding.reversal_id else ""
        about = (finding.title, finding.nature, numbers.get(finding.item, ""), loss)
        last = list(finding.messages.all())[-1]
        closed = finding.status == Finding.Status.CLOSED
        outcome = (
            (say_in("finding", "Closed {day}", day=pieces.day(last.created_at)), last.text)
            if closed
            else say_in("finding", "Not closed")
        )
        rows.append([str(finding.number), about, outcome])
    tables = pieces.table("", [say_in("number", "No."), say("Finding"), say("Outcome")], rows, widths=[0.6, 5, 5.4])
    return ReportPart(title=say("Findings"), text=[] if rows else [say("None raised.")], tables=tables)
