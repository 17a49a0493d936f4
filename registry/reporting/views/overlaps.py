from uuid import UUID

from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.lists import paged
from registry.core.pages import bind, form_page
from registry.reporting import overlap_selectors
from registry.reporting.forms import RulingForm
from registry.reporting.models import Overlap, Period
from registry.reporting.services import overlaps
from registry.reporting.views.periods import find_period


@page
def period_overlaps(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    overlaps.look_again(actor, period)
    context = {"period": period, "project": period.project, "overlaps": overlap_selectors.overlaps_of(actor, period)}
    return render(request, "reporting/period_overlaps.html", context)


@page
def overlap_rows(request: HttpRequest, actor: Actor, pk: UUID, overlap: UUID) -> StreamingHttpResponse:
    return overlap_selectors.download_rows(actor, find_period(actor, pk), overlap)


@page
def overlap_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    names = [f"{side}__{name}" for side in Overlap.SIDES for name in ("name", "operator__name")]
    found = paged(
        request, overlap_selectors.overlaps_for(actor), search=names, sorts={"found": "created_at", "ruling": "ruling"}
    )
    return render(request, "reporting/overlaps.html", {"page": found})


@page
def rule(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    overlap = get_object_or_404(overlap_selectors.overlaps_for(actor), pk=pk)
    intro = [
        say(
            "{overlap}. A project that may not be credited cannot have a report approved while it claims these.",
            overlap=overlap,
        )
    ]
    intro += [
        say("{code} already has an approved report, and a ruling cancels none of its credits.", code=project.code)
        for project in (overlap.first, overlap.second)
        if project.periods.filter(status=Period.Status.APPROVED).exists()
    ]
    return form_page(
        request,
        RulingForm(*bind(request), overlap=overlap),
        lambda data: overlaps.rule(actor, overlap, **data),
        title=say("Rule on double counting"),
        intro=joined(intro),
        submit=say("Record ruling"),
        back=reverse("overlaps"),
        done=say("The ruling is recorded."),
    )
