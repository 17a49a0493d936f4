"""Which documents exist for a run, and which of them anyone may read."""

from collections.abc import Callable
from dataclasses import dataclass

from django.http import FileResponse, Http404, HttpRequest
from django.utils.text import slugify

from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.core import files
from registry.issuance.models import Issuance
from registry.reporting.models import Run
from verification.models import FinalValidation, Statement
from verification.reports.data import data_report
from verification.reports.layout import Report
from verification.reports.project import project_report
from verification.reports.validation import validation_report
from verification.reports.verification import verification_report
from verification.selectors import engagements_for

KINDS = ("project", "data", "validation", "verification")
PUBLIC_KINDS = ("validation", "verification")


@dataclass(frozen=True)
class Offer:
    title: str
    build: Callable[[], Report]


def published(issuance: Issuance) -> dict[str, Offer]:
    """Credits that were imported from another registry have neither report."""
    return _final(issuance.run)


def offered(actor: Actor, run: Run) -> dict[str, Offer]:
    """For a run that the actor may open."""
    if not run.result:
        return {}
    period, offers = run.period, {"project": Offer(say("Project report, with its trace"), lambda: project_report(run))}
    if declared := period.project.protocol.data_report:
        offers["data"] = Offer(declared.title, lambda: data_report(run, declared))
    if run.id == period.submitted_run_id and period.status in period.UNDER_REVIEW:
        offers["validation"] = Offer(say("Draft validation report"), lambda: validation_report(run))
        if engagement := engagements_for(actor).filter(period=period, ended_at=None).exclude(cleared_at=None).first():
            draft = Offer(say("Draft verification report"), lambda: verification_report(engagement, run, None))
            offers["verification"] = draft
    return offers | _final(run)


def _final(run: Run) -> dict[str, Offer]:
    offers = {}
    if validation := FinalValidation.objects.filter(issuance__run=run).defer("report").first():
        offers["validation"] = Offer(say("Validation report"), lambda: Report.model_validate(validation.report))
    if statement := Statement.objects.filter(run=run).defer("report").first():
        offers["verification"] = Offer(say("Verification report"), lambda: Report.model_validate(statement.report))
    return offers


def choose(offers: dict[str, Offer], kind: str) -> Report:
    if kind not in offers:
        raise Http404(say("There is no such report."))
    return offers[kind].build()


def _file_name(run: Run, title: str, suffix: str) -> str:
    version = f"v{run.version}" if run.version else say("Draft")
    return slugify(joined([run.period.project.code, run.outcome.label, version, title])) + suffix


def pdf_download(request: HttpRequest, report: Report, subject: Run | Issuance) -> FileResponse:
    run = subject if isinstance(subject, Run) else subject.run
    address = request.build_absolute_uri(subject.get_absolute_url())
    return report.as_pdf(address).download(_file_name(run, report.title, ".pdf"))


def workbook_download(run: Run, sha256: str) -> FileResponse:
    return files.download(sha256, _file_name(run, say("Workbook"), ".xlsx"))
