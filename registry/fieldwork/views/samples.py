"""Drawing a sample, and what is done with it as a whole."""

from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.db.models import Case, When
from django.db.models.functions import Length
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.forms import ConfirmForm
from registry.core.lists import paged
from registry.core.pages import bind, form_page
from registry.fieldwork import comparison, downloads, readings, selectors
from registry.fieldwork.forms import RecheckForm, SetAsideForm, SizeForm, SlotForm
from registry.fieldwork.models import Sample
from registry.fieldwork.services import draws, entries
from registry.projects.selectors import projects_for
from registry.reporting.selectors import periods_for

SITE_ORDERS = {
    "": say("In the order drawn"),
    "entered": say("Not yet entered first"),
    "name": say("By number or id"),
    "-latitude": say("From north to south"),
}


def _find(actor: Actor, pk: UUID) -> Sample:
    return get_object_or_404(selectors.samples_for(actor), pk=pk)


@page
def project_samples(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = get_object_or_404(projects_for(actor), pk=pk)
    samples = paged(request, selectors.samples_for(actor).filter(project=project))
    return render(request, "fieldwork/list.html", {"project": project, "page": samples})


@page
def draw(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = get_object_or_404(periods_for(actor), pk=pk)
    period.project.require_editor(actor)
    return form_page(
        request,
        SlotForm(*bind(request), initial={"slot": request.GET.get("slot")}),
        lambda data: draws.draw(actor, period, slot=data["slot"]),
        title=say("Draw the sample"),
        intro=say(
            "The registry freezes the list or boundary, and picks the places at random. The report must then give "
            "exactly those places, even if you withdraw it and start again. If your plots were laid out before the "
            "project was registered, upload them instead: the verifier will ask how they were placed."
        ),
        submit=say("Draw sample"),
        back=period,
    )


@page
def draw_recheck(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = get_object_or_404(periods_for(actor), pk=pk)
    draws.require_verifier(actor, period)
    return form_page(
        request,
        RecheckForm(*bind(request), initial={"slot": request.GET.get("slot")}),
        lambda data: draws.draw_recheck(actor, period, **data),
        title=say("Draw a recheck"),
        intro=say(
            "The registry picks rows of the submitted table at random. You can add more later, but not draw again. "
            "The operator sees them only when you have finished measuring."
        ),
        submit=say("Draw recheck"),
        back=period,
    )


@page
def sample_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    sample = _find(actor, pk)
    standing = selectors.standing_entries(sample, selectors.entries_for(actor))
    is_entered = Case(When(id__in=standing, then=1), default=0)
    sorts = {"entered": (is_entered, "position"), "name": (Length("name"), "name"), "latitude": "latitude"}
    sites, period = paged(request, sample.sites.all(), search=("name",), sorts=sorts), draws.open_period_of(sample)
    pairs = comparison.pairs_of(sample) if sample.is_recheck else []
    context = {
        "project": sample.project,
        "sample": sample,
        "seed": selectors.shown_seed(actor, sample),
        "page": sites,
        "orders": SITE_ORDERS,
        "rows": [(site, readings.worded_entries(sample, standing.get(site.id, []))) for site in sites],
        "visited": len(standing),
        "next_site": selectors.next_site(sample),
        "period": period,
        "edits": period is not None and selectors.is_crew(actor, sample),
        "summaries": comparison.summarise(pairs),
        "differences": [pair for pair in pairs if not pair.agrees],
    }
    return render(request, "fieldwork/sample.html", context)


@page
def workbook(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    return downloads.workbook(actor, _find(actor, pk))


@page
def kml(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    return downloads.kml(_find(actor, pk))


@page
def extend(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    sample = _find(actor, pk)
    draws.require_crew(actor, sample)
    intro = say(
        "Its {count:,} places stay, and the same seed adds more. This cannot be undone.", count=sample.sites.count()
    )
    duty = "" if sample.is_permanent else say("Every one of them must then be visited.")
    return form_page(
        request,
        SizeForm(*bind(request)),
        lambda data: draws.extend(actor, sample, **data),
        title=say("Extend the sample"),
        intro=joined([intro, duty]),
        submit=say("Extend sample"),
        back=sample,
    )


@page
def set_aside(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    sample = _find(actor, pk)
    actor.require_staff()
    return form_page(
        request,
        SetAsideForm(*bind(request)),
        lambda data: draws.set_aside(actor, sample, **data),
        title=say("Redraw the sample"),
        intro=say(
            "{sample}, of {project}, is set aside for good. It stays on record with its entries.",
            sample=sample,
            project=sample.project,
        ),
        submit=say("Set sample aside"),
        back=sample,
    )


@page
def finish(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    sample = _find(actor, pk)
    draws.require_rechecker(actor, sample)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: draws.finish_recheck(actor, sample),
        title=say("Finish the recheck"),
        intro=say("Your remeasurements become final, and the operator can then see them."),
        submit=say("Finish recheck"),
        back=sample,
    )


@page
def send(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    sample = _find(actor, pk)
    draws.require_crew(actor, sample)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: entries.send_to_period(actor, sample).period,
        title=say("Use the entries in the report"),
        intro=say(
            'They become the table "{table}", in place of any file that was uploaded for it.', table=sample.spec.title
        ),
        submit=say("Use entries"),
        back=sample,
    )


@login_not_required
def public_draw(request: HttpRequest, pk: UUID) -> HttpResponse:
    sample = get_object_or_404(selectors.public_samples(), pk=pk)
    sorts = {"plot": "position", "latitude": "latitude", "longitude": "longitude"}
    sites = paged(request, sample.sites.all(), search=("name",), sorts=sorts)
    context = {"sample": sample, "seed": sample.seed, "page": sites}
    return render(request, "fieldwork/public.html", context)
