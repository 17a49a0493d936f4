"""One project, one issuance, one serial."""

from types import SimpleNamespace
from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render

from quantification.trace import remarks_among
from registry.core.inputforms.summary import describe
from registry.issuance.charts import credit_chart, stock_chart
from registry.issuance.selectors import issuances, public_reversals
from registry.ledger.models import Block, Status
from registry.ledger.selectors import credits_in, totals
from registry.public import related, selectors, tables
from registry.reporting.maps import map_response
from registry.reporting.models import Run
from registry.reporting.selectors import approved_slots, slots_of_run


@login_not_required
def project_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(selectors.public_projects(), pk=pk)
    approved = project.issuances.select_related("run").order_by("number")
    blocks = Block.objects.filter(batch__project_id=project.id)
    context = {
        "project": project,
        "facts": describe(project.protocol.project_model, project.facts),
        "totals": totals(blocks),
        "forward_looking": credits_in(blocks.filter(forward_looking=True).exclude(status=Status.CANCELLED)),
        "imported": credits_in(blocks.filter(batch__issuance_id=None)),
        "stock_chart": stock_chart(issuance.run for issuance in approved),
        "credit_chart": credit_chart(selectors.credits_by_vintage(project)),
        "issuances": related.with_ranges(list(issuances().filter(project=project))),
        "reversals": public_reversals().filter(project=project),
    }
    return render(request, "public/project.html", context)


@login_not_required
def project_map(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(selectors.public_projects(), pk=pk)
    return map_response(request, project, approved_slots(project))


@login_not_required
def issuance_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    issuance = get_object_or_404(issuances(), pk=pk)
    project, run = issuance.project, issuance.run
    context = {
        "issuance": issuance,
        "project": project,
        "run": run,
        "calculation": _as_published(run),
        "facts": describe(project.protocol.period_model, run.inputs),
        "tables": selectors.input_tables(issuance),
        "totals": totals(Block.objects.filter(batch__issuance_id=issuance.id)),
    }
    return render(request, "public/issuance.html", context)


def _as_published(run: Run) -> SimpleNamespace:
    """Stands in for the run. The registry's own checks stay out, for they can name a report still under review,
    and so do warnings of provisional figures, which were adopted before the issuance."""
    remarks = remarks_among([check for check in run.outcome.checks if check.code != "provisional-figure"])
    return SimpleNamespace(outcome=run.outcome.model_copy(update={"provisional": []}), remarks=remarks)


@login_not_required
def issuance_map(request: HttpRequest, pk: UUID) -> HttpResponse:
    issuance = get_object_or_404(issuances(), pk=pk)
    return map_response(request, issuance.project, slots_of_run(issuance.run))


@login_not_required
def input_table(request: HttpRequest, pk: UUID, sha256: str, extension: str) -> HttpResponseBase:
    return tables.download(selectors.input_table(get_object_or_404(issuances(), pk=pk), sha256), extension)


@login_not_required
def serial(request: HttpRequest) -> HttpResponse:
    text = request.GET.get("serial", "").strip()
    credit = selectors.find_credit(text) if text else None
    status = 404 if text and not credit else 200
    return render(request, "public/serial.html", {"text": text, "credit": credit}, status=status)
