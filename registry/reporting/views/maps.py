from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.projects.area_views import find_boundary
from registry.projects.views import find_project
from registry.reporting import selectors
from registry.reporting.maps import map_response, outline_response
from registry.reporting.views.periods import find_period


@page
def project_map(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    context = {"project": find_project(actor, pk), "map_url": reverse("project-map-data", args=[pk])}
    return render(request, "reporting/project_map.html", context)


@page
def project_map_data(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    return map_response(request, project, selectors.latest_slots(actor, project))


@page
def period_map(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    context = {"period": period, "project": period.project, "map_url": reverse("period-map-data", args=[pk])}
    return render(request, "reporting/period_map.html", context)


@page
def period_map_data(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    return map_response(request, period.project, selectors.shown_slots(actor, period))


@page
def boundary_map_data(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    return outline_response(find_boundary(actor, pk).geometry_id or "")
