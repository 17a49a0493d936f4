"""The registry's own report on its three reviews. It is public once credits are issued."""

from quantification.trace import Check, StatedFigure
from registry.documents.selectors import documents_of_run
from registry.issuance.models import Issuance
from registry.projects.selectors import screening_of
from registry.reporting.models import Run
from verification.models import Finding, Statement, Validation
from verification.reports import pieces
from verification.reports.layout import Cell, Report, ReportPart

APPROVED_FIGURES = "Figures that the operator supplied, and staff approved"


def validation_report(run: Run, issuance: Issuance | None = None, note: str = "") -> Report:
    """Without an issuance, the draft as it stands before approval."""
    parts = [pieces.identity(run), _application(run), _submission(run), _statement(run, issuance, note)]
    title = "Validation report" if issuance else "Draft validation report"
    return Report(title=title, subject=pieces.subject_of(run), parts=parts)


def _noted(note: str) -> list[tuple[str, Cell]]:
    return [("Staff's note", note)] if note else []


def _application(run: Run) -> ReportPart:
    title = "1. Before the application was accepted"
    if (screening := screening_of(run.period.project)) is None:
        return ReportPart(title=title, text=["This registry holds no record of the project's first screening."])
    return ReportPart(
        title=title,
        text=["Registry staff screened the application against the protocol's rules of eligibility, and accepted it."],
        facts=[("Date", pieces.day(screening.created_at)), *_noted(screening.note)],
        tables=[
            *pieces.checks_table(Check(**check) for check in screening.checks),
            *pieces.stated_table((StatedFigure(**figure) for figure in screening.stated), APPROVED_FIGURES),
        ],
    )


def _submission(run: Run) -> ReportPart:
    title = "2. Before verification"
    if (validation := Validation.objects.filter(run=run).first()) is None:
        return ReportPart(title=title, text=["Not yet done."])
    return ReportPart(
        title=title,
        text=[f"Registry staff read version {run.version} and its documents, and found it complete and eligible."],
        facts=[("Date", pieces.day(validation.created_at)), *_noted(validation.note)],
        tables=[
            *pieces.checks_table(run.remarks, "Automatic checks, passed on to the verifier"),
            *pieces.stated_table(run.outcome.stated, APPROVED_FIGURES),
            *pieces.documents_table(documents_of_run(run).values(), public=True),
        ],
    )


def _statement(run: Run, issuance: Issuance | None, note: str) -> ReportPart:
    title = "3. After the verification report"
    if issuance is None:
        return ReportPart(title=title, text=["Not yet done."])
    issued = f"{issuance.credits_operator:,} to the operator and {issuance.credits_pool:,} to the pool"
    return ReportPart(
        title=title,
        text=["Registry staff found that the verification report reflects the project report and its documents."],
        facts=[
            ("Date", pieces.day(issuance.created_at)),
            *statement_summary(run.statement),
            ("Credits issued", (f"{issuance.credits_gross:,}", issued)),
            *_noted(note),
        ],
    )


def statement_summary(statement: Statement) -> list[tuple[str, Cell]]:
    """What staff weigh before they approve, a change of body or an earlier statement included."""
    engagement, period = statement.engagement, statement.run.period
    findings = Finding.objects.filter(engagement__period=period)
    unclosed = findings.exclude(status=Finding.Status.CLOSED)
    facts: list[tuple[str, Cell]] = [
        ("Verification body", engagement.body.name),
        ("Opinion", f"{statement.get_opinion_display()}, signed {pieces.day(statement.created_at)}"),
        ("Credits claimed", f"{statement.run.outcome.figures['credits_gross']:,}"),
        ("Credits verified", f"{statement.credits:,}"),
        ("Findings", f"{findings.count():,} raised, {unclosed.count():,} not closed"),
    ]
    for earlier in period.engagements.exclude(id=engagement.id).select_related("body").order_by("created_at"):
        left = unclosed.filter(engagement=earlier, is_material=True).count()
        ended = f"Ended {pieces.day(earlier.ended_at)}. {earlier.end_reason}"
        facts.append(("Earlier body", (earlier.body.name, ended, f"Material findings left open: {left}" * bool(left))))
    for other in Statement.objects.filter(run__period=period).exclude(id=statement.id).order_by("created_at"):
        said = f"{other.get_opinion_display()}, for {other.credits:,} credits"
        facts.append((f"Statement on version {other.run.version}", (said, other.engagement.body.name)))
    return facts
