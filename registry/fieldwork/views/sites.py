"""The crew's page for one site or plot."""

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
        if entry.departures:
            messages.warning(
                request,
                say("{site} is saved, but its photo is odd: {how}.", site=site, how=joined(entry.departures, "; ")),
            )
        else:
            messages.success(request, say("{site} is saved.", site=site))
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
    standing = {entry.line: entry for entry in reversed(history)}
    # The first tree of a plot that was called empty takes the place of that line.
    empty = next(
        (str(line) for line, e in standing.items() if e.values is not None and readings.is_blank(e.values)), None
    )
    line = request.GET.get("line", empty) if site.sample.has_many_lines else "1"
    last = next((entry for entry in history if str(entry.line) == line), None)
    own = Entry.objects.filter(site__sample=site.sample, entered_by=actor.user).order_by("created_at").last()
    used = own.values or {} if own else {}
    initial = {name: unit for name, unit in used.items() if name.endswith("_unit")}
    initial |= {"visited_on": history[0].visited_on if history else timezone.localdate(), "revision": 0}
    if last:
        initial |= (last.values or {}) | {
            name: getattr(last, name) for name in ("line", "revision", "visited_on", "note")
        }
    return initial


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
