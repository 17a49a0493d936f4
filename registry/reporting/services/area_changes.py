"""What a new or changed activity area does to its project's reports. The sender holds the project's lock."""

from typing import Any

from registry.projects.models import ActivityArea
from registry.reporting import land
from registry.reporting.models import Period
from registry.reporting.services import overlaps, runs


def area_saved(instance: ActivityArea, **_: Any) -> None:
    land.note_extent(instance)
    project = instance.project
    # Their checks were made against the old boundary.
    for period in project.periods.filter(status__in=Period.EDITABLE):
        runs.restart(period)
    if project.number and instance.geometry_id:
        overlaps.start_scan(project)
