from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.errors import Refused
from registry.issuance.selectors import issuances
from registry.reporting.models import Run
from registry.reporting.selectors import runs_for
from verification.differences import differences, version_before
from verification.reports import catalogue
from verification.services.workbooks import workbook_of


def _find_run(actor: Actor, pk: UUID) -> Run:
    return get_object_or_404(runs_for(actor), pk=pk)


def _about(run: Run) -> dict[str, object]:
    return {"run": run, "period": run.period, "project": run.period.project}


@page
def changes(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    run = _find_run(actor, pk)
    if run.version is None:
        raise Http404(say("Only a submitted version is compared."))
    earlier = version_before(run)
    context = {"earlier": earlier, "changes": differences(earlier, run) if earlier else []}
    return render(request, "verification/changes.html", _about(run) | context)


@page
def report(request: HttpRequest, actor: Actor, pk: UUID, kind: str) -> HttpResponse:
    run = _find_run(actor, pk)
    context = {
        "report": catalogue.choose(catalogue.offered(actor, run), kind),
        "back": run.period,
        "protocol": run.period.project.protocol,
        "pdf": reverse("run-report-pdf", args=[pk, kind]),
    }
    return render(request, "verification/report.html", context)


@page
def report_pdf(request: HttpRequest, actor: Actor, pk: UUID, kind: str) -> FileResponse:
    run = _find_run(actor, pk)
    return catalogue.pdf_download(request, catalogue.choose(catalogue.offered(actor, run), kind), run)


@login_not_required
def public_report(request: HttpRequest, pk: UUID, kind: str) -> HttpResponse:
    issuance = get_object_or_404(issuances(), pk=pk)
    context = {
        "report": catalogue.choose(catalogue.published(issuance), kind),
        "back": issuance,
        "protocol": issuance.project.protocol,
        "pdf": reverse("public-report-pdf", args=[pk, kind]),
    }
    return render(request, "verification/report.html", context)


@login_not_required
def public_report_pdf(request: HttpRequest, pk: UUID, kind: str) -> FileResponse:
    issuance = get_object_or_404(issuances(), pk=pk)
    return catalogue.pdf_download(request, catalogue.choose(catalogue.published(issuance), kind), issuance)


@require_safe
@page
def workbook(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse | FileResponse:
    """A page that waits for the worker, and then offers the file under `?download`."""
    run = _find_run(actor, pk)
    try:
        book = workbook_of(run)
    except Refused as refusal:
        messages.error(request, str(refusal))
        back = run.period.get_absolute_url()
        return HttpResponse(headers={"HX-Redirect": back}) if "HX-Request" in request.headers else redirect(back)
    if book.file_id and "download" in request.GET:
        return catalogue.workbook_download(run, book.file_id)
    return render(request, "verification/workbook.html", _about(run) | {"workbook": book})
