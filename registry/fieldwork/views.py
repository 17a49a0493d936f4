from typing import Any
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core import files
from registry.core.forms import ConfirmForm
from registry.core.lists import paged
from registry.core.pages import bind, button_action, form_page
from registry.fieldwork import comparison, downloads, readings, selectors
from registry.fieldwork.forms import EntryForm, RecheckForm, SetAsideForm, SizeForm, SlotForm
from registry.fieldwork.models import Entry, Sample, Site
from registry.fieldwork.services import draws, entries
from registry.projects.selectors import projects_for
from registry.reporting.selectors import periods_for


def _find(actor: Actor, pk: UUID) -> Sample:
    return get_object_or_404(selectors.samples_for(actor), pk=pk)


def _is_crew(actor: Actor, sample: Sample) -> bool:
    return selectors.verifies(actor, sample.project) if sample.is_recheck else sample.project.is_edited_by(actor)


def _worded(sample: Sample, found: list[Entry]) -> list[tuple[Entry, str]]:
    return [
        (entry, "struck out" if entry.values is None else readings.in_words(sample, entry.values)) for entry in found
    ]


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
        title="Draw the sample",
        intro="The registry freezes the list or boundary, and picks the places at random. The report must then give "
        "exactly those places, even if you withdraw it and start again. If your plots were laid out before the "
        "project was registered, upload them instead: the verifier will ask how they were placed.",
        submit="Draw sample",
        back=period,
    )


@page
def draw_recheck(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = get_object_or_404(periods_for(actor), pk=pk)
    draws.require_verifier(actor, period.project)
    return form_page(
        request,
        RecheckForm(*bind(request), initial={"slot": request.GET.get("slot")}),
        lambda data: draws.draw_recheck(actor, period, **data),
        title="Draw a recheck",
        intro="The registry picks rows of the submitted table at random. You can add more later, but not draw again. "
        "The operator sees them only when you have finished measuring.",
        submit="Draw recheck",
        back=period,
    )


@page
def sample_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    sample = _find(actor, pk)
    standing = selectors.standing_entries(sample, selectors.entries_for(actor))
    sites, period = paged(request, sample.sites.all()), draws.open_period_of(sample)
    pairs = comparison.pairs_of(sample) if sample.is_recheck else []
    context = {
        "project": sample.project,
        "sample": sample,
        "seed": selectors.shown_seed(actor, sample),
        "page": sites,
        "rows": [(site, _worded(sample, standing.get(site.id, []))) for site in sites],
        "visited": len(standing),
        "next_site": _next_site(sample),
        "is_open": period is not None,
        "edits": period is not None and _is_crew(actor, sample),
        "summaries": comparison.summarise(pairs),
        "differences": [pair for pair in pairs if not pair.agrees],
    }
    return render(request, "fieldwork/sample.html", context)


def _next_site(sample: Sample, after: int = 0) -> Site | None:
    """The first one without an entry, going round from `after`."""
    standing = selectors.standing_entries(sample)
    left = [site for site in sample.sites.all() if site.id not in standing]
    return min(left, key=lambda site: site.position <= after, default=None)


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
    duty = "" if sample.is_permanent else " Every one of them must then be visited."
    return form_page(
        request,
        SizeForm(*bind(request)),
        lambda data: draws.extend(actor, sample, **data),
        title="Extend the sample",
        intro=f"Its {sample.sites.count():,} places stay, and the same seed adds more. This cannot be undone.{duty}",
        submit="Extend sample",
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
        title="Redraw the sample",
        intro=f"{sample}, of {sample.project}, is set aside for good. It stays on record with its entries.",
        submit="Set sample aside",
        back=sample,
    )


@page
def finish(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    sample = _find(actor, pk)
    draws.require_verifier(actor, sample.project)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: draws.finish_recheck(actor, sample),
        title="Finish the recheck",
        intro="Your remeasurements become final, and the operator can then see them.",
        submit="Finish recheck",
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
        title="Use the entries in the report",
        intro=f'They become the table "{sample.spec.title}", in place of any file that was uploaded for it.',
        submit="Use entries",
        back=sample,
    )


@page
def site_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    site = get_object_or_404(selectors.sites_for(actor), pk=pk)
    sample, visible = site.sample, selectors.entries_for(actor).filter(site=site)
    history = list(visible.order_by("-created_at", "-revision"))
    context: dict[str, Any] = {
        "site": site,
        "sample": sample,
        "lines": _worded(sample, selectors.standing_entries(sample, visible).get(site.id, [])),
        "history": _worded(sample, history),
    }
    if request.method == "POST":
        draws.require_crew(actor, sample)
    elif not (_is_crew(actor, sample) and draws.open_period_of(sample)):
        return render(request, "fieldwork/site.html", context)
    form = EntryForm(*bind(request), sample=sample, initial=_initial(request, actor, site, history))

    def save(_: dict[str, Any]) -> Any:
        entry = entries.enter(actor, site, **form.as_arguments())
        if entry.departures:
            messages.warning(request, f"{site} is saved, but its photo is odd: {'; '.join(entry.departures)}.")
        else:
            messages.success(request, f"{site} is saved.")
        return site if sample.has_many_lines else _next_site(sample, site.position)

    context["next_site"] = _next_site(sample, site.position)
    return form_page(
        request, form, save, title=str(site), submit="Save", back=sample, template="fieldwork/site.html", **context
    )


def _initial(request: HttpRequest, actor: Actor, site: Site, history: list[Entry]) -> dict[str, Any]:
    """The line being corrected or, for a new one, today's date and the units that this person used last."""
    line = request.GET.get("line") if site.sample.has_many_lines else "1"
    last = next((entry for entry in history if str(entry.line) == line), None)
    own = Entry.objects.filter(site__sample=site.sample, entered_by=actor.user).order_by("created_at").last()
    used = own.values or {} if own else {}
    initial = {name: unit for name, unit in used.items() if name.endswith("_unit")}
    initial |= {"visited_on": timezone.localdate(), "revision": 0}
    if last:
        initial |= (last.values or {}) | {
            name: getattr(last, name) for name in ("line", "revision", "visited_on", "note")
        }
    return initial


@require_POST
@page
def strike_out(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    entry = get_object_or_404(selectors.entries_for(actor), pk=pk)
    return button_action(request, lambda: entries.strike_out(actor, entry), back=entry.site)


@page
def photo(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    return downloads.photo(get_object_or_404(selectors.entries_for(actor), pk=pk))


@page
def preview(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    entry = get_object_or_404(selectors.entries_for(actor), pk=pk)
    if entry.photo is None:
        raise Http404
    return HttpResponse(files.read(entry.photo.preview_id), "image/jpeg", headers={"Cache-Control": "private"})


@login_not_required
def public_draw(request: HttpRequest, pk: UUID) -> HttpResponse:
    sample = get_object_or_404(selectors.public_samples(), pk=pk)
    context = {"sample": sample, "seed": sample.seed, "page": paged(request, sample.sites.all())}
    return render(request, "fieldwork/public.html", context)
