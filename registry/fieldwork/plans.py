"""The samples that a period's protocol asks for, each with the draw that answers it."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet

from quantification.errors import InputError
from quantification.protocols.dates import add_months
from quantification.protocols.declarations import SampleDesign
from quantification.protocols.shapes import Slot
from registry.fieldwork.models import Sample
from registry.fieldwork.populations import boundary_of
from registry.projects.models import Project
from registry.reporting.models import Period, Run
from registry.reporting.slots import slots_for
from registry.reporting.sources import SUFFIX

# An operator who knew a sample years ahead could tend those trees alone.
MONTHS_AHEAD = 12


@dataclass(frozen=True)
class Plan:
    period: Period
    design: SampleDesign
    slot: Slot
    sample: Sample | None
    # The first day on which it may be drawn and visited.
    opens_on: date | None

    @property
    def source(self) -> str | None:
        """The hash of the table or boundary to draw from, as the project stands now."""
        if self.design.unit == "site":
            return self.design.population.removesuffix(SUFFIX)
        return boundary_of(self.period.project, self.design.area)


def present_round(project: Project) -> int:
    return project.periods.filter(status=Period.Status.APPROVED).count()


def on_record(project: Project) -> QuerySet[Sample]:
    """Every draw that bears on the next approval, whether it still binds or not."""
    samples = project.samples.filter(Q(round=present_round(project)) | Q(is_permanent=True))
    return samples.select_related("set_aside", "finish").order_by("created_at")


def next_in_line(project: Project) -> Period | None:
    """The one open period that fieldwork is for. Any other starts from a state that is about to change."""
    periods = list(project.periods.filter(status__in=Period.OPEN).order_by("created_at"))
    return min(periods, key=lambda period: (period.is_editable, not period.submitted_run_id), default=None)


def plans_of(period: Period, run: Run | None = None) -> list[Plan]:
    """Without `run`, by the period's latest inputs and files."""
    run = run or period.runs.order_by("created_at").last()
    if run is None:
        return []
    project = period.project
    try:
        facts, inputs, state = run.step_arguments
        designs = project.protocol.samples(facts, inputs, state)
    except InputError:
        # The period's page already shows what is wrong with its inputs.
        return []
    if not designs:
        return []
    slots = {slot.name: slot for slot in slots_for(project, run.inputs, state)}
    binding = {found.slot: found for found in on_record(project) if not (found.is_recheck or found.is_set_aside)}
    reportable = project.protocol.name_period(facts, inputs).reportable_from
    opens_on = add_months(reportable, -MONTHS_AHEAD) if reportable else None
    return [
        Plan(period, design, slots[design.key], binding.get(design.key), None if design.permanent else opens_on)
        for design in designs
        if design.key in slots
    ]


def open_plan(project: Project, slot: str) -> Plan | None:
    """The plan for this slot in the report that is being prepared."""
    period = next_in_line(project)
    plans = plans_of(period) if period and period.is_editable else []
    return next((plan for plan in plans if plan.slot.name == slot), None)
