"""What a crew enters, and turning it into the period's table."""

from collections.abc import Mapping
from datetime import date
from typing import Any
from uuid import uuid5

from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.core.errors import Refused, require_revision
from registry.fieldwork import photos, plans, readings, sheets
from registry.fieldwork.models import Entry, Photo, Sample, Site
from registry.fieldwork.selectors import standing_entries
from registry.fieldwork.services.draws import lock_open, require_crew
from registry.reporting.models import Upload
from registry.reporting.services.uploads import add_upload


def enter(
    actor: Actor,
    site: Site,
    *,
    values: Mapping[str, Any],
    line: int | None = None,
    revision: int = 0,
    visited_on: date | None = None,
    note: str = "",
    photo: UploadedFile | None = None,
    sent_once: str = "",
) -> Entry:
    """`revision` is that of the entry being corrected. In a plot, no `line` means another tree.

    A form that arrives twice with the same `sent_once` and content, as on a weak signal, is saved once."""
    sample, today = site.sample, timezone.localdate()
    require_crew(actor, sample)
    entry = Entry(site=site, values=readings.clean(sample, values), visited_on=visited_on or today, note=note)
    drawn_on = timezone.localdate(sample.created_at)
    if not drawn_on - photos.ZONES <= entry.visited_on <= today + photos.ZONES:
        message = say("The visit must be between the draw, on {day}, and today.", day=drawn_on)
        raise InputError(message, field="visited_on")
    taken = photos.take_in(photo) if photo else None
    with transaction.atomic():
        lock_open(sample)
        if sent_once:
            content = (sent_once, entry.values, line, revision, entry.visited_on, note, taken and taken.file_id)
            same = uuid5(site.id, repr(content))
            if (first := site.entries.filter(id=same).first()) is None:
                entry.id = same
            elif not site.entries.filter(line=first.line, revision__gt=first.revision).exists():
                first.is_repeat = True
                return first
        last = _follow(entry, actor, line, revision)
        if taken:
            taken.save()
        entry.photo = taken or (last.photo if last else None)
        entry.departures = _departures(entry, entry.photo, drawn_on) if entry.photo else []
        entry.save()
    return entry


def _follow(entry: Entry, actor: Actor, line: int | None, revision: int) -> Entry | None:
    """Places the entry after the last one of its line, which is returned."""
    earlier = entry.site.entries.order_by("line", "revision")
    if line is None:
        line = earlier.values("line").distinct().count() + 1 if entry.site.sample.has_many_lines else 1
    elif line != 1 and not earlier.filter(line=line).exists():
        raise InputError(say("This site has no such line."), field="line")
    last = earlier.filter(line=line).last()
    require_revision(last.revision if last else 0, revision)
    entry.line, entry.revision, entry.entered_by = line, revision + 1, actor.user
    return last


def _departures(entry: Entry, photo: Photo, drawn_on: date) -> list[str]:
    site, sample = entry.site, entry.site.sample
    plan = None if sample.is_recheck else plans.open_plan(sample.project, sample.slot)
    opens_on = max(drawn_on, plan.opens_on) if plan and plan.opens_on else drawn_on
    found = photos.departures(photo, site, visited_on=entry.visited_on, opens_on=opens_on)
    others = (other for lines in standing_entries(sample).values() for other in lines if other.site_id != site.id)
    if twin := next((other for other in others if other.photo and other.photo.file_id == photo.file_id), None):
        found.append(say("the same picture as at {site}", site=twin.site))
    return found


@transaction.atomic
def strike_out(actor: Actor, entry: Entry) -> Entry:
    """Take back a line that was entered by mistake. Its history stays."""
    require_crew(actor, entry.site.sample)
    lock_open(entry.site.sample)
    struck = Entry(site=entry.site, values=None, visited_on=entry.visited_on)
    _follow(struck, actor, entry.line, entry.revision)
    struck.save()
    return struck


def send_to_period(actor: Actor, sample: Sample) -> Upload:
    """The entries are uploaded as a workbook, and so are read and checked like any other."""
    require_crew(actor, sample)
    if sample.is_recheck:
        raise Refused("is_a_recheck", say("A recheck is compared with the report, and does not go into it."))
    with transaction.atomic():
        period = lock_open(sample)
    entries = standing_entries(sample)
    sites = [site for site in sample.sites.all() if site.id in entries]
    if not sites:
        raise Refused("unmeasured", say("Nothing has been entered yet."))
    if not sample.is_permanent and (left := sample.sites.count() - len(sites)):
        raise Refused("unmeasured", say("Visit every site first. Still to do: {left:,}.", left=left))
    file = SimpleUploadedFile(str(say("field-entries.xlsx")), sheets.workbook(sample, sites, entries))
    return add_upload(actor, period, slot=sample.slot, file=file)
