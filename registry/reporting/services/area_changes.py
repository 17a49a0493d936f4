"""What a new or changed activity area does to its project's reports. The sender holds the project's lock."""

from typing import Any

from registry.projects.models import ActivityArea
from registry.reporting import land


def area_saved(instance: ActivityArea, **_: Any) -> None:
    land.note_extent(instance)
