"""Sections 10.5 and 12.5: could other parcels take the development that the project prevents?"""

import math
from collections.abc import Iterator

from quantification.messages import say
from quantification.protocols.cfc_preservation.constants import PARCEL_TREE_COVER
from quantification.protocols.cfc_preservation.project import BUILT_ON, USE_NAMES, Parcel, Project
from quantification.trace import Trace

CODE = "displacement-parcels"


def screen(project: Project, trace: Trace) -> None:
    if not project.displacement_sites_identified:
        return
    if not project.displacement_parcels:
        remedy = say("List them, or claim no parcels and take the deduction.")
        trace.not_shown(CODE, "12.5", say("the parcels that could take the development"), remedy)
    for failure in _failures(project):
        remedy = say("Mend the list of parcels, or claim no parcels and take the deduction.")
        trace.blocker(CODE, "10.5, 12.5", failure, remedy)


def is_deducted(project: Project) -> bool:
    """Parcels that fail the test count as none."""
    return not project.displacement_sites_identified or any(_failures(project))


def _failures(project: Project) -> Iterator[str]:
    parcels = project.displacement_parcels
    if not parcels:
        return
    for parcel in parcels:
        if fault := _fault(parcel, project):
            yield fault
    cover = math.fsum(p.acres * p.tree_cover for p in parcels) / math.fsum(p.acres for p in parcels)
    if round(cover, 9) > PARCEL_TREE_COVER:
        yield say(
            "Together the parcels have {cover:.1%} tree cover, and at most {most:.0%} is allowed.",
            cover=cover,
            most=PARCEL_TREE_COVER,
        )
    for use in dict.fromkeys(zone.use for zone in project.zones):
        yield from _shortage(project, use)


def _fault(parcel: Parcel, project: Project) -> str | None:
    if not parcel.in_same_urban_area:
        return say('Parcel "{name}" is not shown to be in the project\'s urban area.', name=parcel.name)
    if all(zone.use != parcel.use for zone in project.zones):
        return say('Parcel "{name}" is zoned for a use that the project area was not.', name=parcel.name)
    if parcel.use == "residential" and not parcel.existing_dwellings:
        return say(
            'Parcel "{name}" has no dwelling yet, so building there would not be redevelopment.', name=parcel.name
        )
    if parcel.use in BUILT_ON and not parcel.existing_sq_ft:
        return say(
            'Parcel "{name}" has no floor space yet, so building there would not be redevelopment.', name=parcel.name
        )
    if parcel.use == "vegetated" and parcel.tree_cover:
        return say('Parcel "{name}" has trees, and a site for a vegetated use must have none.', name=parcel.name)
    return None


def _shortage(project: Project, use: str) -> Iterator[str]:
    zones = [zone for zone in project.zones if zone.use == use]
    parcels = [parcel for parcel in project.displacement_parcels if parcel.use == use]
    if use == "residential":
        unit = say("dwellings")
        needs, room = math.fsum(z.dwellings or 0 for z in zones), math.fsum(p.added_dwellings for p in parcels)
    elif use == "vegetated":
        unit = say("acres")
        needs, room = math.fsum(z.acres for z in zones), math.fsum(p.acres for p in parcels)
    elif all(zone.buildable_sq_ft for zone in zones):
        unit = say("sq ft")
        needs, room = math.fsum(z.buildable_sq_ft or 0 for z in zones), math.fsum(p.added_sq_ft for p in parcels)
    else:
        yield say(
            "A {use} zone does not give the floor space that it allowed, so the parcels cannot be compared with it.",
            use=USE_NAMES[use],
        )
        return
    if round(room - needs, 9) < 0:
        yield say(
            "The {use} parcels could take {room:,.10g} {unit}, of {needs:,.10g} displaced.",
            use=USE_NAMES[use],
            room=room,
            unit=unit,
            needs=needs,
        )
