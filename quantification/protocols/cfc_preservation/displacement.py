"""Sections 10.5 and 12.5: could other parcels take the development that the project prevents?"""

import math
from collections.abc import Iterator

from quantification.protocols.cfc_preservation.constants import PARCEL_TREE_COVER
from quantification.protocols.cfc_preservation.project import BUILT_ON, Parcel, Project
from quantification.trace import Trace

CODE = "displacement-parcels"
OR_DEDUCT = "or claim no parcels and take the deduction."


def screen(project: Project, trace: Trace) -> None:
    if not project.displacement_sites_identified:
        return
    if not project.displacement_parcels:
        trace.not_shown(CODE, "12.5", "the parcels that could take the development", f"List them, {OR_DEDUCT}")
    for failure in _failures(project):
        trace.blocker(CODE, "10.5, 12.5", failure, f"Mend the list of parcels, {OR_DEDUCT}")


def is_deducted(project: Project) -> bool:
    """Parcels that fail the test count as none."""
    return not project.displacement_sites_identified or any(_failures(project))


def _failures(project: Project) -> Iterator[str]:
    parcels = project.displacement_parcels
    if not parcels:
        return
    for parcel in parcels:
        if fault := _fault(parcel, project):
            yield f'Parcel "{parcel.name}" {fault}.'
    cover = math.fsum(p.acres * p.tree_cover for p in parcels) / math.fsum(p.acres for p in parcels)
    if round(cover, 9) > PARCEL_TREE_COVER:
        yield f"Together the parcels have {cover:.1%} tree cover, and at most {PARCEL_TREE_COVER:.0%} is allowed."
    for use in dict.fromkeys(zone.use for zone in project.zones):
        yield from _shortage(project, use)


def _fault(parcel: Parcel, project: Project) -> str | None:
    if not parcel.in_same_urban_area:
        return "is not shown to be in the project's urban area"
    if all(zone.use != parcel.use for zone in project.zones):
        return "is zoned for a use that the project area was not"
    if parcel.use == "residential" and not parcel.existing_dwellings:
        return "has no dwelling yet, so building there would not be redevelopment"
    if parcel.use in BUILT_ON and not parcel.existing_sq_ft:
        return "has no floor space yet, so building there would not be redevelopment"
    if parcel.use == "vegetated" and parcel.tree_cover:
        return "has trees, and a site for a vegetated use must have none"
    return None


def _shortage(project: Project, use: str) -> Iterator[str]:
    zones = [zone for zone in project.zones if zone.use == use]
    parcels = [parcel for parcel in project.displacement_parcels if parcel.use == use]
    if use == "residential":
        unit, needs, room = (
            "dwellings",
            [z.dwellings or 0.0 for z in zones],
            [float(p.added_dwellings) for p in parcels],
        )
    elif use == "vegetated":
        unit, needs, room = "acres", [z.acres for z in zones], [p.acres for p in parcels]
    elif all(zone.buildable_sq_ft for zone in zones):
        unit, needs, room = "sq ft", [z.buildable_sq_ft or 0.0 for z in zones], [p.added_sq_ft for p in parcels]
    else:
        yield f"A {use} zone does not give the floor space that it allowed, so the parcels cannot be compared with it."
        return
    if round(math.fsum(room) - math.fsum(needs), 9) < 0:
        yield f"The {use} parcels could take {math.fsum(room):,.10g} {unit}, of {math.fsum(needs):,.10g} displaced."
