"""Activity areas and their boundaries."""

import json
from uuid import UUID

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.core import files
from registry.core.timeline import record
from registry.projects.models import ActivityArea, Bounded, Project
from registry.projects.services.access import lock_project, require_status
from registry.projects.services.application import lock_for_editing

BOUNDARY_LIMIT_MB = 200
# Larger than any country, so more is a slip of the unit.
MAX_HECTARES = 2e9


def add_area(
    actor: Actor, project: Project, *, name: str, declared_hectares: float, boundary: UploadedFile | None = None
) -> ActivityArea:
    """An area can join an accepted project too, since some protocols add land later. It can then never leave."""
    project.require_editor(actor)
    area = new_area(project, name, declared_hectares)
    if boundary:
        take_boundary(area, boundary)
    with transaction.atomic():
        # What follows the saving of an area reads the project through it, and must see it as it is now.
        area.project = project = lock_for_new_land(actor, project.id)
        if project.areas.filter(name=name).exists():
            raise InputError(say("The project already has an area of this name."), field="name")
        area.save()
        record(actor, "area.added", area, say("Added the activity area {name}", name=name), project_id=project.id)
    return area


def lock_for_new_land(actor: Actor, project_id: UUID) -> Project:
    project = lock_project(project_id)
    project.require_editor(actor)
    require_status(project, *Project.TAKING_LAND)
    return project


def new_area(project: Project, name: str, declared_hectares: float) -> ActivityArea:
    if not 0 < declared_hectares <= MAX_HECTARES:
        raise InputError(say("The area must be above 0, in hectares."), field="declared_hectares")
    return ActivityArea(project=project, name=name, declared_hectares=declared_hectares)


def take_boundary(area: Bounded, boundary: UploadedFile) -> None:
    area.file, area.file_name = files.store_upload(boundary, limit_mb=BOUNDARY_LIMIT_MB, field="boundary")
    measure_boundary(area, area.file.sha256)


def measure_boundary(area: Bounded, sha256: str) -> None:
    from quantification.intake.boundaries import read_boundary

    try:
        with files.local_path(sha256) as path:
            boundary = read_boundary(path, name=area.file_name)
    except InputError as error:
        raise error.under("boundary") from None
    area.geometry = files.store_bytes(json.dumps(boundary.geojson()).encode())
    area.measured_hectares, area.notes = boundary.hectares, boundary.notes


@transaction.atomic
def remove_area(actor: Actor, area: ActivityArea) -> None:
    lock_for_editing(actor, area.project)
    if ActivityArea.objects.filter(id=area.id).delete()[0]:
        summary = say("Removed the activity area {name}", name=area.name)
        record(actor, "area.removed", area, summary, project_id=area.project_id)
