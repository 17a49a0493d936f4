"""Pages for activity areas and their boundaries."""

from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.forms import ConfirmForm, ReasonForm
from registry.core.pages import bind, form_page
from registry.projects import selectors
from registry.projects.forms import AreaForm, BoundaryForm
from registry.projects.models import ActivityArea, Project, ProposedBoundary
from registry.projects.services import areas, boundaries
from registry.projects.views import find_project


def _area_to_change(actor: Actor, pk: UUID) -> ActivityArea:
    area = get_object_or_404(selectors.areas_for(actor), pk=pk)
    area.project.require_editor(actor)
    return area


def _next_named_area(project: Project) -> dict[str, Any]:
    """Samples find an area's boundary by its name, so the name in the facts should not be typed twice."""
    added = set(project.areas.values_list("name", flat=True))
    named = project.protocol.named_areas(project.parsed_facts)
    return next(({"name": name, "declared_hectares": named[name]} for name in named if name not in added), {})


def find_boundary(actor: Actor, pk: UUID) -> ProposedBoundary:
    return get_object_or_404(selectors.boundaries_for(actor), pk=pk)


@page
def add_area(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    project.require_editor(actor)
    intro = [say("An activity area is the land on which the project's trees stand.")]
    if project.number:
        intro.append(
            say("This is final: the project is accepted, so the area is public at once and cannot be removed.")
        )
    return form_page(
        request,
        AreaForm(*bind(request), initial=_next_named_area(project)),
        lambda data: areas.add_area(actor, project, **data),
        title=say("Add an activity area"),
        intro=joined(intro),
        submit=say("Add area"),
        back=project,
    )


@page
def remove_area(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    area = _area_to_change(actor, pk)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: areas.remove_area(actor, area),
        title=say("Remove the activity area"),
        intro=say("{area} leaves the application, with its boundary file. You can add it again.", area=area.name),
        submit=say("Remove area"),
        back=area.project,
        done=say("Area removed."),
    )


@page
def supply_boundary(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    area = _area_to_change(actor, pk)
    reviewed = say("Registry staff review it first. Once they approve it, it is public and can no longer change.")
    return form_page(
        request,
        BoundaryForm(*bind(request)),
        lambda data: boundaries.supply_boundary(actor, area, **data),
        title=say("Add the boundary of {area}", area=area.name),
        intro=reviewed if area.project.number else "",
        submit=say("Add boundary"),
        back=area.project,
    )


@page
def boundary_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    proposal = find_boundary(actor, pk)
    project = proposal.area.project
    context = {"proposal": proposal, "area": proposal.area, "project": project, "operates": project.is_edited_by(actor)}
    return render(request, "projects/boundary.html", context)


@page
def approve_boundary(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    proposal = find_boundary(actor, pk)
    actor.require_staff()

    def approve(_: object) -> str:
        return boundaries.approve_boundary(actor, proposal).project.get_absolute_url()

    return form_page(
        request,
        ConfirmForm(*bind(request)),
        approve,
        title=say("Approve the boundary"),
        intro=say(
            "This is final. It becomes the public boundary of {area}, and draft reports are checked against it. Land "
            "that another project claims too holds up both projects' reports until staff rule on it.",
            area=proposal.area.name,
        ),
        submit=say("Approve boundary"),
        back=proposal,
        done=say("The area has its boundary."),
    )


@page
def reject_boundary(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    proposal = find_boundary(actor, pk)
    actor.require_staff()
    return form_page(
        request,
        ReasonForm(*bind(request)),
        lambda data: boundaries.reject_boundary(actor, proposal, **data),
        title=say("Reject the boundary"),
        intro=say("The area stays without a boundary, and the operator can supply another."),
        submit=say("Reject boundary"),
        back=proposal,
    )
