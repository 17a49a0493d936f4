from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from quantification.messages import say, say_in
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core import files
from registry.core.forms import ConfirmForm, ReasonForm
from registry.core.lists import paged, rough_count
from registry.core.pages import bind, form_page
from registry.duties import selectors
from registry.duties.forms import ReportForm
from registry.duties.models import Duty
from registry.duties.services import reports
from registry.projects.selectors import projects_for

SORTS = {"due": ("due", "key"), "project": ("project__name", "due", "key")}
ORDERS = {"due": say("Earliest date first"), "-due": say("Latest date first")}


def _listing(request: HttpRequest, duties: QuerySet[Duty], orders: Mapping[str, str]) -> dict[str, Any]:
    views = {
        "ahead": (say("To do"), duties.filter(status__in=Duty.UNSETTLED)),
        "overdue": (say_in("duties", "Overdue"), selectors.overdue(duties)),
        "filed": (say("With staff"), duties.filter(status=Duty.Status.FILED)),
        "closed": (say_in("duties", "Closed"), duties.exclude(status__in=Duty.UNSETTLED).order_by("-due", "key")),
    }
    shown = request.GET.get("show", "")
    shown = shown if shown in views else "ahead"
    listed = paged(request, views[shown][1], search=("project__name", "project__operator__name"), sorts=SORTS)
    listed.sorted_by = listed.sorted_by or ("-due" if shown == "closed" else "due")
    return {
        "shown": shown,
        "views": [(name, label, rough_count(rows)) for name, (label, rows) in views.items()],
        "page": listed,
        "orders": orders,
    }


@page
def calendar(request: HttpRequest, actor: Actor) -> HttpResponse:
    context = _listing(request, selectors.duties_for(actor), ORDERS | {"project": say("By project")})
    return render(request, "duties/calendar.html", context)


@page
def project_calendar(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = get_object_or_404(projects_for(actor), pk=pk)
    context = _listing(request, selectors.duties_for(actor).filter(project=project), ORDERS)
    return render(request, "duties/project.html", context | {"project": project})


@page
def duty_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    duty = get_object_or_404(selectors.duties_for(actor), pk=pk)
    context = {
        "duty": duty,
        "project": duty.project,
        "reports": selectors.reports_for(actor).filter(duty=duty).order_by("-created_at"),
        "is_theirs": duty.status == Duty.Status.OPEN and duty.project.is_edited_by(actor),
        "attestation": reports.ATTESTATION,
        "obstacle": reports.obstacle(duty),
    }
    return render(request, "duties/duty.html", context)


@page
def file_report(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    duty = get_object_or_404(selectors.duties_for(actor), pk=pk)
    duty.project.require_editor(actor)
    returned = duty.reports.last()
    initial = {f"answers.{n}": given["answer"] for n, given in enumerate(returned.answers if returned else [])}
    form = ReportForm(*bind(request), questions=duty.questions, initial=initial)
    return form_page(
        request,
        form,
        lambda _: reports.file_report(actor, duty, **form.as_arguments()),
        title=duty.title,
        intro=say(
            "For {project}. Registry staff will accept it or return it. Once filed, it cannot be edited.",
            project=duty.project.name,
        ),
        submit=say("File report"),
        back=duty,
        done=say("The report is with registry staff."),
    )


@page
def excuse(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    duty = get_object_or_404(selectors.duties_for(actor), pk=pk)
    actor.require_staff()
    return form_page(
        request,
        ReasonForm(*bind(request)),
        lambda data: reports.excuse(actor, duty, **data),
        title=say("Excuse the duty"),
        intro=say(
            "{duty}, of {project}, is closed for good. The protocol's checks on reports still apply.",
            duty=duty,
            project=duty.project.name,
        ),
        submit=say("Excuse duty"),
        back=duty,
    )


@page
def accept(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    report = get_object_or_404(selectors.reports_for(actor), pk=pk)
    actor.require_staff()
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: reports.accept(actor, report),
        title=say("Accept the report"),
        intro=say(
            "{duty} is then met, for good. A loss that it describes must still be recorded as a reversal.",
            duty=report.duty,
        ),
        submit=say("Accept report"),
        back=report.duty,
    )


@page
def return_report(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    report = get_object_or_404(selectors.reports_for(actor), pk=pk)
    actor.require_staff()
    return form_page(
        request,
        ReasonForm(*bind(request)),
        lambda data: reports.return_report(actor, report, **data),
        title=say("Return the report"),
        intro=say("{duty} is open again, with the same due date.", duty=report.duty),
        submit=say("Return report"),
        back=report.duty,
    )


@page
def evidence(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    report = get_object_or_404(selectors.reports_for(actor).exclude(file=None), pk=pk)
    return files.download(report.file_id or "", report.file_name)
