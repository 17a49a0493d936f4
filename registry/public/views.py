from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from registry.core.inputforms.summary import describe
from registry.core.pages import paged
from registry.issuance.selectors import issuances
from registry.public import selectors


@login_not_required
def project_list(request: HttpRequest) -> HttpResponse:
    return render(request, "public/projects.html", {"projects": paged(request, selectors.public_projects())})


@login_not_required
def project_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    project = get_object_or_404(selectors.public_projects(), pk=pk)
    context = {
        "project": project,
        "facts": describe(project.protocol.project_model, project.facts),
        "totals": selectors.credit_totals(project),
        "issuances": issuances().filter(project=project),
    }
    return render(request, "public/project.html", context)


@login_not_required
def issuance_detail(request: HttpRequest, pk: UUID) -> HttpResponse:
    issuance = get_object_or_404(issuances(), pk=pk)
    project, run = issuance.project, issuance.run
    facts = describe(project.protocol.period_model, run.inputs)
    return render(
        request, "public/issuance.html", {"issuance": issuance, "project": project, "run": run, "facts": facts}
    )
