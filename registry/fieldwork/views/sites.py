"""The crew's page for one site or plot."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core import files
from registry.core.forms import ConfirmForm
from registry.core.pages import bind, form_page
from registry.fieldwork import downloads, readings, selectors
from registry.fieldwork.forms import EntryForm
from registry.fieldwork.models import Entry, Site
from registry.fieldwork.services import draws, entries

ONE_VISIT = timedelta(hours=12)


@page
def site_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    site = get_object_or_404(selectors.sites_for(actor), pk=pk)
    sample, visible = site.sample, selectors.entries_for(actor).filter(site=site)
    history = list(visible.order_by("-created_at", "-revision"))
    context: dict[str, Any] = {
        "site": site,
        "sample": sample,
        "lines": readings.worded_entries(sample, selectors.standing_entries(sample, visible).get(site.id, [])),
        "history": readings.worded_entries(sample, history),
    }
    if request.method == "POST":
        draws.require_crew(actor, sample)
    elif not (selectors.is_crew(actor, sample) and draws.open_period_of(sample)):
        return render(request, "fieldwork/site.html", context)
    form = EntryForm(*bind(request), sample=sample, initial=_initial(request, actor, site, history))

    def save(_: dict[str, Any]) -> Any:
        entry = entries.enter(actor, site, **form.as_arguments())
        words = readings.in_words(sample, entry.values)
        if entry.is_repeat and sample.has_many_lines:
            repeat = say(
                "This form was saved already: {words}. If you mean another such tree, enter it again.", words=words
            )
            messages.warning(request, repeat)
        else:
            messages.success(request, say("Saved at {site}: {words}", site=site, words=words))
        if entry.departures:
            messages.warning(request, say("Its photo is odd: {how}.", how=joined(entry.departures, "; ")))
        has_more = sample.has_many_lines and not readings.is_blank(entry.values)
        return site if has_more else selectors.next_site(sample, site.position)

    context |= {
        "next_site": selectors.next_site(sample, site.position),
        "species_seen": selectors.species_entered(sample),
    }
    return form_page(
        request, form, save, title=str(site), submit=say("Save"), back=sample, template="fieldwork/site.html", **context
    )


def _initial(request: HttpRequest, actor: Actor, site: Site, history: list[Entry]) -> dict[str, Any]:
    """The line being corrected or, for a new one, the date of this visit and the units that this person used last."""
    is_same_visit = history and timezone.now() - history[0].created_at < ONE_VISIT
    initial = selectors.units_last_used(actor, site.sample)
    initial |= {"revision": 0} | ({"visited_on": history[0].visited_on} if is_same_visit else {})
    line = request.GET.get("line", _empty_line(history)) if site.sample.has_many_lines else "1"
    if last := next((entry for entry in history if str(entry.line) == line), None):
        initial |= last.values or {}
        initial |= {name: getattr(last, name) for name in ("line", "revision", "visited_on", "note")}
    return initial


def _empty_line(history: list[Entry]) -> str:
    """The first tree of a plot that was called empty takes the place of the line that said so."""
    latest = {entry.line: entry.values for entry in reversed(history)}
    return next((str(line) for line, values in latest.items() if values is not None and readings.is_blank(values)), "")


@page
def strike_out(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    entry = get_object_or_404(selectors.entries_for(actor).exclude(values=None), pk=pk)
    draws.require_crew(actor, entry.site.sample)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: entries.strike_out(actor, entry).site,
        title=say("Strike out this entry"),
        intro=say(
            '"{words}" will no longer count at {site}. It stays in the list of changes.',
            words=readings.in_words(entry.site.sample, entry.values),
            site=entry.site,
        ),
        submit=say("Strike out"),
        back=entry.site,
    )


@page
def photo(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    return downloads.photo(get_object_or_404(selectors.entries_for(actor), pk=pk))


@page
def preview(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    entry = get_object_or_404(selectors.entries_for(actor), pk=pk)
    if entry.photo is None:
        raise Http404
    return HttpResponse(files.read(entry.photo.preview_id), "image/jpeg", headers={"Cache-Control": "private"})
