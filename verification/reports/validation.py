"""The registry's own report on its three reviews. It is public once credits are issued."""

from collections.abc import Iterator

from quantification.messages import joined, say
from quantification.trace import Check, StatedFigure
from registry.core.templatetags.formatting import figure
from registry.documents.selectors import documents_of_run
from registry.issuance.models import Issuance
from registry.projects.selectors import screening_of
from registry.reporting.models import Period, Run
from verification.models import Engagement, Finding, Statement, Validation
from verification.reports import pieces
from verification.reports.layout import Cell, Report, ReportPart

APPROVED_FIGURES = say("Figures that the operator supplied, and staff approved")


def validation_report(run: Run, issuance: Issuance | None = None, note: str = "") -> Report:
    """Without an issuance, the draft as it stands before approval."""
    parts = [pieces.identity(run), _application(run), _submission(run), _statement(run, issuance, note)]
    title = say("Validation report") if issuance else say("Draft validation report")
    return Report(title=title, subject=pieces.subject_of(run), parts=parts)


def _noted(note: str) -> list[tuple[str, Cell]]:
    return [(say("Staff's note"), note)] if note else []


def _application(run: Run) -> ReportPart:
    title = say("1. Before the application was accepted")
    if (screening := screening_of(run.period.project)) is None:
        return ReportPart(title=title, text=[say("This registry holds no record of the project's first screening.")])
    return ReportPart(
        title=title,
        text=[
            say("Registry staff screened the application against the protocol's rules of eligibility, and accepted it.")
        ],
        facts=[(say("Date"), pieces.day(screening.created_at)), *_noted(screening.note)],
        tables=[
            *pieces.checks_table(Check(**check) for check in screening.checks),
            *pieces.stated_table((StatedFigure(**figure) for figure in screening.stated), APPROVED_FIGURES),
        ],
    )


def _submission(run: Run) -> ReportPart:
    title = say("2. Before verification")
    if (validation := Validation.objects.filter(run=run).first()) is None:
        return ReportPart(title=title, text=[say("Not yet done.")])
    return ReportPart(
        title=title,
        text=[
            say(
                "Registry staff read version {version} and its documents, and found it complete and eligible.",
                version=run.version,
            )
        ],
        facts=[(say("Date"), pieces.day(validation.created_at)), *_noted(validation.note)],
        tables=[
            *pieces.checks_table(run.remarks, say("Automatic checks, passed on to the verifier")),
            *pieces.stated_table(run.outcome.stated, APPROVED_FIGURES),
            *pieces.documents_table(documents_of_run(run).values(), public=True),
        ],
    )


def _statement(run: Run, issuance: Issuance | None, note: str) -> ReportPart:
    title = say("3. After the verification report")
    if issuance is None:
        return ReportPart(title=title, text=[say("Not yet done.")])
    issued = say(
        "{operator:,} to the operator and {pool:,} to the pool",
        operator=issuance.credits_operator,
        pool=issuance.credits_pool,
    )
    return ReportPart(
        title=title,
        text=[say("Registry staff found that the verification report reflects the project report and its documents.")],
        facts=[
            (say("Date"), pieces.day(issuance.created_at)),
            *statement_summary(run.statement),
            (say("Credits issued"), (figure(issuance.credits_gross), issued)),
            *_noted(note),
        ],
    )


def statement_summary(statement: Statement) -> list[tuple[str, Cell]]:
    """What staff weigh before they approve, a change of body or an earlier statement included."""
    engagement, period = statement.engagement, statement.run.period
    signed_on = pieces.day(statement.created_at)
    findings = Finding.objects.filter(engagement__period=period)
    unclosed = findings.exclude(status=Finding.Status.CLOSED)
    facts: list[tuple[str, Cell]] = [
        (say("Verification body"), engagement.body.name),
        (say("Opinion"), say("{opinion}, signed {day}", opinion=statement.get_opinion_display(), day=signed_on)),
        (say("Credits claimed"), figure(statement.run.outcome.figures["credits_gross"])),
        (say("Credits verified"), figure(statement.credits)),
        (
            say("Findings"),
            say("{raised:,} raised, {unclosed:,} not closed", raised=findings.count(), unclosed=unclosed.count()),
        ),
    ]
    for earlier in period.engagements.exclude(id=engagement.id).select_related("body").order_by("created_at"):
        ended = say("Ended {day}. {reason}", day=pieces.day(earlier.ended_at), reason=earlier.end_reason)
        facts.append((say("Earlier body"), (earlier.body.name, ended, _left_open(earlier))))
    for other in Statement.objects.filter(run__period=period).exclude(id=statement.id).order_by("created_at"):
        label = say("Statement on version {version}", version=other.run.version)
        facts.append((label, (other.verdict, other.engagement.body.name)))
    return [*facts, *_withdrawn_reviews(statement)]


def _withdrawn_reviews(statement: Statement) -> Iterator[tuple[str, Cell]]:
    """Since the last issuance. Withdrawing a report and opening it anew must not hide what a body made of it."""
    project = statement.run.period.project
    issued = Issuance.objects.filter(run__period__project=project, created_at__lt=statement.created_at)
    engagements = Engagement.objects.filter(period__project=project, period__status=Period.Status.WITHDRAWN)
    if last := issued.exclude(run=statement.run).order_by("created_at").last():
        engagements = engagements.filter(ended_at__gt=last.created_at)
    for each in engagements.exclude(cleared_at=None).select_related("body", "period").order_by("created_at"):
        verdicts = [signed.verdict for signed in each.statements.order_by("created_at")]
        label = say("Withdrawn report, {period}", period=each.period.label)
        yield label, (each.body.name, joined(verdicts, "; ") or say("No statement was signed."), _left_open(each))


def _left_open(engagement: Engagement) -> str:
    left = Finding.objects.filter(engagement=engagement, is_material=True).exclude(status=Finding.Status.CLOSED).count()
    return say("Material findings left open: {number}", number=left) if left else ""
