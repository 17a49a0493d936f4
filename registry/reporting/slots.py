"""Which tables a period takes, and which upload fills each."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from quantification.errors import InputError
from quantification.intake.spec import TableSpec
from quantification.protocols.shapes import Entries, Slot, shapes_of, slots_of
from registry.projects.models import Project
from registry.reporting.models import Period, Standing, Upload


@dataclass(frozen=True)
class FilledSlot:
    slot: Slot
    # The upload that counts. It stays until a newer one has been read.
    ready: Upload | None
    # A newer one that is being read, has a question, or failed. Nothing is calculated meanwhile.
    unsettled: Upload | None


def entries_for(project: Project, inputs: Mapping[str, Any], state: Any = None) -> Entries:
    names = [shape.name for shape in shapes_of(project.protocol.period_model) if shape.kind == "entries"]
    if names and state is None:
        state = Standing.of(project).state
    return {name: project.protocol.entries(project.parsed_facts, state, inputs, name) for name in names}


def slots_for(project: Project, inputs: Mapping[str, Any], state: Any = None) -> list[Slot]:
    """`state` is the project's present one unless given."""
    facts = project.parsed_facts.model_dump()
    return slots_of(project.protocol.period_model, inputs, project=facts, entries=entries_for(project, inputs, state))


def find_slot(period: Period, name: str) -> Slot:
    slots = {slot.name: slot for slot in slots_for(period.project, period.inputs)}
    if name not in slots:
        raise InputError(f'This period has no table "{name}". It takes: {", ".join(slots) or "none"}.', field="slot")
    return slots[name]


def fill(slots: Iterable[Slot], uploads: Iterable[Upload]) -> list[FilledSlot]:
    by_place = {(upload.slot, bool(upload.extract_id)): upload for upload in uploads}
    return [FilledSlot(slot, by_place.get((slot.name, True)), by_place.get((slot.name, False))) for slot in slots]


def working_slots(period: Period) -> list[FilledSlot]:
    uploads = period.uploads.filter(is_discarded=False).select_related("job")
    return fill(slots_for(period.project, period.inputs), uploads)


def has_places(spec: TableSpec) -> bool:
    return any(column.kind == "latitude" for column in spec.columns)


def holds_trees(spec: TableSpec) -> bool:
    """As opposed to points that sample the cover."""
    return any(column.kind == "species" for column in spec.columns)
