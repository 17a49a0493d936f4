"""Drawing, extending and setting aside samples.

The sites are worked out before the project is locked, since a large population takes seconds. Nobody sees a seed or a
site unless the draw is then recorded, and it is recorded only if the population is still the same."""

import secrets
from typing import Any

from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.core.errors import Forbidden, Refused
from registry.core.timeline import record
from registry.core.waiting import stop_waiting, wait_for
from registry.fieldwork import plans, populations, tables
from registry.fieldwork.models import Finish, Sample, SetAside, Site, Use
from registry.fieldwork.plans import Plan
from registry.fieldwork.selectors import is_crew, rechecked_periods, standing_entries, verifies, was_approved
from registry.projects.models import Project
from registry.projects.services.access import lock_project, require_status
from registry.reporting.models import Period, Upload
from registry.reporting.selectors import slots_of_run
from registry.reporting.services.status import lock_for_editing, lock_period

MAX_SIZE = 5000
RECHECK_SIZE = 20
_NOT_THE_VERIFIER = say("Only an admin or member of the assigned verification body can do this.")


def draw(actor: Actor, period: Period, *, slot: str, pinned_seed: str = "") -> Sample:
    """`pinned_seed` is for the demo, whose files are made in advance. No page or route passes it."""
    period.project.require_editor(actor)
    plan = _undrawn_plan(period, slot)
    sample, sites = _planned_sample(plan, pinned_seed)
    with transaction.atomic():
        period = lock_for_editing(actor, period)
        _require_unchanged(sample, _undrawn_plan(period, slot))
        return _record(actor, sample, sites)


def obstacle(plan: Plan) -> Refused | None:
    """Why the plan's sample cannot be drawn now."""
    first = plans.next_in_line(plan.period.project)
    if first and first != plan.period:
        message = say('It can be drawn once the report "{period}" is approved or withdrawn.', period=first.label)
        return Refused("not_next", message)
    if plan.opens_on and timezone.localdate() < plan.opens_on:
        message = say("It can be drawn from {day}, a year before the period can be reported.", day=plan.opens_on)
        return Refused("too_early", message)
    if plan.source is not None:
        return None
    if area := plan.design.area:
        message = say('To draw it, the project needs a boundary file for an activity area named "{area}".', area=area)
    else:
        message = say("To draw it, the project needs a boundary file for every activity area.")
    return Refused("no_boundary", message)


def _undrawn_plan(period: Period, slot: str) -> Plan:
    period = Period.objects.get(id=period.id)
    if not period.is_editable:
        raise Refused("wrong_status", say("A sample is drawn only while its report is being prepared."))
    if period.working_run is None:
        raise Refused("unsettled_upload", say("Settle the period's files first: the sample may depend on them."))
    by_slot = {plan.slot.name: plan for plan in plans.plans_of(period)}
    if slot not in by_slot:
        slots = ", ".join(by_slot) or "–"
        raise InputError(say("This period has no such sample. It has: {slots}.", slots=slots), field="slot")
    if by_slot[slot].sample:
        raise Refused("already_drawn", say("This sample has been drawn. Only registry staff can draw it again."))
    if refusal := obstacle(by_slot[slot]):
        raise refusal
    return by_slot[slot]


def _planned_sample(plan: Plan, seed: str = "") -> tuple[Sample, list[Site]]:
    design, project = plan.design, plan.period.project
    sample = Sample(
        project=project,
        round=plans.present_round(project),
        is_permanent=design.permanent,
        slot=plan.slot.name,
        table=plan.slot.spec.name,
        title=design.title,
        clause=design.clause,
        method=design.unit,
        grid_m=design.grid_m,
        source_id=plan.source or "",
    )
    return sample, _first_sites(sample, design.size, seed)


def _first_sites(sample: Sample, size: int, seed: str = "") -> list[Site]:
    sample.population = populations.freeze(sample)
    sample.seed = seed or secrets.token_hex(16)
    sites = populations.sites_of(sample, size)
    sample.first_size = len(sites)
    return sites


def _require_unchanged(sample: Sample, plan: Plan | None) -> None:
    if plan is None or plan.source != sample.source_id or plans.present_round(sample.project) != sample.round:
        raise Refused("conflict", say("The project changed during the draw, so nothing was drawn. Try again."))


def _record(actor: Actor, sample: Sample, sites: list[Site]) -> Sample:
    sample.save()
    Site.objects.bulk_create(sites)
    summary = say(
        "{sample}: drew {count:,}, from a seed with the SHA-256 {seed_sha256}",
        sample=sample,
        count=len(sites),
        seed_sha256=sample.seed_sha256,
    )
    record(actor, "sample.drawn", sample, summary, project_id=sample.project_id)
    return sample


def recheckable(period: Period) -> dict[str, tuple[str, str, Upload]]:
    """Slot → the label, spec name and upload of each submitted table that has something to measure again."""
    return {
        place.slot.name: (place.slot.label, place.slot.spec.name, place.ready)
        for place in slots_of_run(period.submission)
        if place.ready and tables.measured_columns(place.slot.spec)
    }


def has_recheck(project: Project, slot: str, extract: str) -> bool:
    return plans.on_record(project).filter(method=Sample.Method.ROW, slot=slot, source=extract, set_aside=None).exists()


def require_verifier(actor: Actor, period: Period) -> None:
    if not verifies(actor, period):
        raise Forbidden(_NOT_THE_VERIFIER)


def require_rechecker(actor: Actor, sample: Sample) -> None:
    if not (sample.is_recheck and is_crew(actor, sample)):
        raise Forbidden(_NOT_THE_VERIFIER)


def draw_recheck(actor: Actor, period: Period, *, slot: str, size: int = RECHECK_SIZE) -> Sample:
    project = period.project
    require_verifier(actor, period)
    _require_size(size, above=0)
    choices = recheckable(period)
    if slot not in choices:
        slots = ", ".join(choices) or "–"
        raise InputError(say("The tables that can be rechecked are: {slots}.", slots=slots), field="slot")
    label, table, upload = choices[slot]
    title = say("Recheck of version {version}: {label}", version=period.submission.version, label=label)
    sample = Sample(project=project, slot=slot, table=table, title=title, method=Sample.Method.ROW)
    sample.round, sample.source_id = plans.present_round(project), upload.extract_id or ""
    sites = _first_sites(sample, size)
    with transaction.atomic():
        locked = lock_period(period, Period.Status.VERIFYING)
        if locked.submitted_run_id != period.submitted_run_id:
            raise Refused("conflict", say("A new version of the report was submitted meanwhile. Try again."))
        if has_recheck(project, slot, sample.source_id):
            raise Refused(
                "already_drawn", say("This table has its recheck. You can extend it, and staff can redraw it.")
            )
        _record(actor, sample, sites)
        Use.objects.create(sample=sample, run=locked.submission)
    return sample


def _require_size(size: int, *, above: int) -> None:
    if not above < size <= MAX_SIZE:
        message = say("The size must be above {above:,} and at most {most:,}.", above=above, most=MAX_SIZE)
        raise InputError(message, field="size")


def require_crew(actor: Actor, sample: Sample) -> None:
    if sample.is_recheck:
        require_rechecker(actor, sample)
    else:
        sample.project.require_editor(actor)


def open_period_of(sample: Sample) -> Period | None:
    """The period that the sample is being measured for, if it still is."""
    if sample.is_set_aside or sample.is_finished:
        return None
    if sample.is_recheck:
        uses = sample.uses.values("run")
        return rechecked_periods(sample).filter(status=Period.Status.VERIFYING, submitted_run__in=uses).first()
    plan = plans.open_plan(sample.project, sample.slot)
    return plan.period if plan and plan.sample == sample else None


def lock_open(sample: Sample) -> Period:
    require_status(lock_project(sample.project_id), Project.Status.ACCEPTED)
    if period := open_period_of(Sample.objects.get(id=sample.id)):
        return period
    if sample.is_recheck:
        message = say(
            "This sample is closed. It can change only while its report is being verified, and until it is finished."
        )
    else:
        message = say("This sample is closed. It can change only while its report is being prepared.")
    raise Refused("sample_closed", message)


def extend(actor: Actor, sample: Sample, *, size: int) -> Sample:
    """The same seed gives the same first sites, so the new ones only follow them."""
    require_crew(actor, sample)
    _require_size(size, above=0)
    sites = populations.sites_of(sample, size)
    with transaction.atomic():
        lock_open(sample)
        drawn = sample.sites.count()
        _require_size(size, above=drawn)
        if len(sites) == drawn:
            raise Refused("nothing_left", say("The sample already has the whole population."))
        Site.objects.bulk_create(sites[drawn:])
        summary = say("{sample}: extended from {drawn:,} to {count:,}", sample=sample, drawn=drawn, count=len(sites))
        record(actor, "sample.extended", sample, summary, project_id=sample.project_id)
    return sample


def set_aside(actor: Actor, sample: Sample, *, reason: str, redraw: bool = True) -> Sample:
    """Returns the new sample or, without `redraw`, the old."""
    actor.require_staff()
    if not reason.strip():
        raise InputError(say("Give the reason. The verifier will read it."), field="reason")
    sample = Sample.objects.get(id=sample.id)
    if was_approved(sample):
        raise Refused("sample_approved", say("An approved report rests on this sample, so it stays."))
    successor = _successor(sample) if redraw else None
    with transaction.atomic():
        period = lock_open(sample)
        SetAside.objects.create(sample=sample, reason=reason)
        summary = say("{sample}: set aside: {reason}", sample=sample, reason=reason)
        record(actor, "sample.set_aside", sample, summary, project_id=sample.project_id)
        if successor and not sample.is_recheck:
            _require_unchanged(successor[0], plans.open_plan(sample.project, sample.slot))
        result = _record(actor, *successor) if successor else sample
        if successor and sample.is_recheck:
            Use.objects.create(sample=result, run=period.submission)
        if not sample.is_recheck:
            title = say("Visit the redrawn sample") if successor else say("Staff set a sample aside")
            _tell_operator(period, sample, title)
    return result


def _successor(sample: Sample) -> tuple[Sample, list[Site]] | None:
    """None for a closed sample, which the lock then refuses."""
    if sample.is_recheck:
        kept = ("project", "round", "slot", "table", "title", "method", "source")
        again = Sample(**{name: getattr(sample, name) for name in kept})
        return again, _first_sites(again, sample.sites.count())
    plan = plans.open_plan(sample.project, sample.slot)
    if plan and (refusal := obstacle(plan)):
        raise refusal
    return _planned_sample(plan) if plan else None


def _tell_operator(period: Period, sample: Sample, title: str) -> None:
    project, url = period.project, period.get_absolute_url()
    about = joined([project.name, sample], ", ")
    wait_for(
        project.contact, f"period:{period.id}:samples", title, about=about, url=url, project_id=project.id, shared=False
    )


@transaction.atomic
def finish_recheck(actor: Actor, sample: Sample) -> Sample:
    require_crew(actor, sample)
    if not sample.is_recheck:
        raise Refused("not_a_recheck", say("Only a recheck is finished in this way."))
    lock_open(sample)
    if left := sample.sites.count() - len(standing_entries(sample)):
        raise Refused("unmeasured", say("Measure every row first. Still to do: {left:,}.", left=left))
    Finish.objects.create(sample=sample)
    record(actor, "sample.finished", sample, say("{sample}: measured", sample=sample), project_id=sample.project_id)
    return sample


def attach_to_submission(period: Period, **_: Any) -> None:
    """Every draw on record goes with the version, so that none can be hidden from the verifier or the public."""
    stop_waiting(f"period:{period.id}:samples")
    if period.status == Period.Status.SUBMITTED:
        Use.objects.bulk_create(Use(sample=sample, run=period.submission) for sample in plans.on_record(period.project))
