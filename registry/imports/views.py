from uuid import UUID

from django.http import FileResponse, HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.exports import csv_download
from registry.core.forms import ConfirmForm
from registry.core.lists import paged, paged_in_memory
from registry.core.pages import bind, form_page
from registry.imports import services
from registry.imports.forms import ImportForm


@page
def import_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    earlier = paged(request, services.imports_for(actor))
    return form_page(
        request,
        ImportForm(*bind(request)),
        lambda data: services.check(actor, **data),
        title=say("Moving in"),
        submit=say("Start a dry run"),
        back=reverse("staff-tools"),
        template="imports/list.html",
        page=earlier,
    )


@page
def blank_template(request: HttpRequest, actor: Actor) -> FileResponse:
    from registry.imports.template import download

    actor.require_staff()
    return download()


@page
def import_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    source = get_object_or_404(services.imports_for(actor), pk=pk)
    if request.headers.get("HX-Request"):
        return HttpResponse(status=204) if source.job.is_active else HttpResponseClientRefresh()
    found = [vars(problem) | {"message": str(problem.message)} for problem in source.all_problems]
    shown = paged_in_memory(request, found, sorts=("message", "file", "row", "column"))
    context = {"source": source, "page": shown, "problem_count": len(found)}
    return render(request, "imports/detail.html", context)


@page
def problems(request: HttpRequest, actor: Actor, pk: UUID) -> StreamingHttpResponse:
    source = get_object_or_404(services.imports_for(actor), pk=pk)
    rows = ([problem.file, problem.row, problem.column, problem.message] for problem in source.all_problems)
    return csv_download("import-problems.csv", ["Sheet", "Row", "Column", "Problem"], rows)


@page
def confirm(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    source = get_object_or_404(services.imports_for(actor), pk=pk)
    organisations = source.summary["organisations"] if source.summary else []
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: services.confirm(actor, source),
        title=say("Import for good?"),
        intro=say(
            "This is final. The projects become public, the credits enter the ledger, and the invitations are sent. "
            "Make sure that the earlier registry no longer issues or moves these credits."
        ),
        submit=say("Import everything"),
        back=source,
        template="imports/confirm.html",
        source=source,
        invitations=sum(each["is_invited"] for each in organisations),
    )
