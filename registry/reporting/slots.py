"""Which tables a period takes, and which upload fills each."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from quantification.engine import entries_of
from quantification.errors import InputError
from quantification.intake.spec import TableSpec
from quantification.messages import say, say_in
from quantification.protocols.shapes import Shape, Slot, fixed_scopes, shapes_of, slots_of
from registry.projects.models import Project
from registry.reporting.models import Period, Standing, Upload


@dataclass(frozen=True)
class FilledSlot:
    slot: Slot
    # The upload that counts. It stays until a newer one has been read.
    ready: Upload | None
    # A newer one that is being read, has a question, or failed. Nothing is calculated meanwhile.
    unsettled: Upload | None

    @property
    def extract_id(self) -> str:
        """For a slot that is known to be filled."""
        assert self.ready and self.ready.extract_id
        return self.ready.extract_id


def slots_for(project: Project, inputs: Mapping[str, Any], state: Any = None) -> list[Slot]:
    """`state` is the project's present one unless given."""
    facts, state = project.parsed_facts, Standing.of(project).state if state is None else state
    entries = entries_of(project.protocol, facts, state, inputs)
    return slots_of(project.protocol.period_model, inputs, fixed=fixed_scopes(facts, state), entries=entries)


def find_slot(period: Period, name: str) -> Slot:
    return named(slots_for(period.project, period.inputs), name)


def named(among: list[Slot], name: str) -> Slot:
    slots = {slot.name: slot for slot in among}
    if name not in slots:
        taken = ", ".join(slots) or say_in("table", "none")
        raise InputError(
            say('This period has no table "{name}". It takes: {tables}.', name=name, tables=taken), field="slot"
        )
    return slots[name]


def spec_of(upload: Upload) -> TableSpec:
    """Its kind of table, though the period's inputs may no longer call for it."""

    def tables(shapes: tuple[Shape, ...], path: str) -> Iterator[TableSpec]:
        for shape in shapes:
            if shape.ask.table and re.fullmatch(path + shape.name, upload.slot, re.DOTALL):
                yield shape.ask.table
            yield from tables(shape.children, path + shape.name + (r"\..+\." if shape.kind == "entries" else r"\."))

    model: Any = upload.period.project.protocol.period_model
    return next(tables(shapes_of(model), ""))


def fill(slots: Iterable[Slot], uploads: Iterable[Upload]) -> list[FilledSlot]:
    by_place = {(upload.slot, bool(upload.extract_id)): upload for upload in uploads}
    return [FilledSlot(slot, by_place.get((slot.name, True)), by_place.get((slot.name, False))) for slot in slots]


def working_slots(period: Period) -> list[FilledSlot]:
    uploads = period.uploads.filter(is_discarded=False).select_related("job", "glance")
    return fill(slots_for(period.project, period.inputs), uploads)


def has_places(spec: TableSpec) -> bool:
    return any(column.kind == "latitude" for column in spec.columns)


def holds_trees(spec: TableSpec) -> bool:
    """As opposed to points that sample the cover."""
    return any(column.kind == "species" for column in spec.columns)
