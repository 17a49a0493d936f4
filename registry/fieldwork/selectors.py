"""Reads of fieldwork that depend on who asks."""

from collections import defaultdict
from typing import Any
from uuid import UUID

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.queries import exists_for_row
from registry.fieldwork.models import Entry, Sample, Site, Use
from registry.fieldwork.signals import finding_body
from registry.projects.selectors import projects_for, run_by
from registry.reporting.models import Period

_APPROVED = Use.objects.filter(run__period__status=Period.Status.APPROVED, run=F("run__period__submitted_run"))
_IS_PUBLIC = exists_for_row(_APPROVED.filter(sample=OuterRef("id")))


def _samples() -> QuerySet[Sample]:
    last = Site.objects.filter(sample=OuterRef("id")).order_by("-position").values("position")[:1]
    samples = Sample.objects.select_related("project__operator", "set_aside", "finish").order_by("-created_at")
    return samples.annotate(size=Coalesce(Subquery(last), 0), is_public=_IS_PUBLIC)


def public_samples() -> QuerySet[Sample]:
    return _samples().filter(_IS_PUBLIC)


def was_approved(sample: Sample) -> bool:
    return _APPROVED.filter(sample=sample).exists()


def samples_for(actor: Actor) -> QuerySet[Sample]:
    """The operator's side sees a recheck only once it is measured, so that it cannot prepare those trees."""
    samples = _samples().filter(project__in=projects_for(actor))
    open_to_all = ~Q(method=Sample.Method.ROW) | Q(finish__isnull=False) | Q(is_public=True)
    if actor.is_staff:
        return samples
    if actor.kind == Organisation.Kind.VERIFIER:
        return samples.filter(open_to_all | ~run_by(actor, "project__"))
    return samples.filter(open_to_all)


def sites_for(actor: Actor) -> QuerySet[Site]:
    return Site.objects.filter(sample__in=samples_for(actor).values("id")).select_related("sample__project__operator")


def entries_for(actor: Actor) -> QuerySet[Entry]:
    """A crew's entries are a draft, and so the operator's own, until a report is submitted after them."""
    submitted = Use.objects.filter(sample=OuterRef("site__sample"), created_at__gte=OuterRef("created_at"))
    readable = run_by(actor, "site__sample__project__") | Q(site__sample__method=Sample.Method.ROW) | Exists(submitted)
    entries = Entry.objects.filter(readable, site__sample__in=samples_for(actor).values("id"))
    return entries.select_related("photo", "entered_by", "site__sample__project")


def verifies(actor: Actor, period: Period) -> bool:
    """A grant on the project is not enough, for another of its reports may have another body."""
    if not (actor.kind == Organisation.Kind.VERIFIER and actor.can_write) or period.project.is_run_by(actor):
        return False
    return any(body_id == actor.organisation_id for _, body_id in finding_body.send(Period, period=period))


def rechecked_periods(recheck: Sample) -> QuerySet[Period]:
    """A recheck goes on record with every report that is submitted after it, but is only of those with its table."""
    uses = recheck.uses.filter(run__uploads__extract=recheck.source_id)
    return recheck.project.periods.filter(id__in=uses.values("run__period"))


def is_crew(actor: Actor, sample: Sample) -> bool:
    if sample.is_recheck:
        return any(verifies(actor, period) for period in rechecked_periods(sample))
    return sample.project.is_edited_by(actor)


def shown_seed(actor: Actor, sample: Sample) -> str | None:
    """With the seed, an operator could see which sites an extension would add."""
    is_public = getattr(sample, "is_public", False)
    return sample.seed if is_public or not sample.project.is_run_by(actor) else None


def standing_entries(sample: Sample, among: QuerySet[Entry] | None = None) -> dict[UUID, list[Entry]]:
    """Site id → the last revision of each of its lines, less those struck out."""
    entries = (Entry.objects.select_related("photo") if among is None else among).filter(site__sample=sample)
    last = {(entry.site_id, entry.line): entry for entry in entries.order_by("line", "revision")}
    by_site = defaultdict(list)
    for entry in last.values():
        if entry.values is not None:
            by_site[entry.site_id].append(entry)
    return dict(by_site)


def next_site(sample: Sample, after: int = 0) -> Site | None:
    """The first one without an entry, going round from `after`."""
    standing = standing_entries(sample)
    left = [site for site in sample.sites.all() if site.id not in standing]
    return min(left, key=lambda site: site.position <= after, default=None)


def species_entered(sample: Sample) -> list[str]:
    """For the crew, to spare them typing a name twice."""
    names = {entry.values.get("species") for lines in standing_entries(sample).values() for entry in lines}
    return sorted(filter(None, names))


def units_last_used(actor: Actor, sample: Sample) -> dict[str, Any]:
    own = Entry.objects.filter(site__sample=sample, entered_by=actor.user).exclude(values=None)
    recent = reversed(own.order_by("-created_at")[:50])
    return {name: unit for entry in recent for name, unit in entry.values.items() if name.endswith("_unit")}
