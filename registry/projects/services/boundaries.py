"""A boundary for an area that has none. An accepted project's facts are fixed, so there it waits for staff."""

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.projects.models import ActivityArea, Project, ProposedBoundary
from registry.projects.services.access import lock_project, require_status
from registry.projects.services.areas import lock_for_new_land, take_boundary
from registry.projects.services.lifecycle import require_reason


def supply_boundary(actor: Actor, area: ActivityArea, *, boundary: UploadedFile) -> ActivityArea:
    """It replaces any earlier proposal for the area."""
    area.project.require_editor(actor)
    proposal = ProposedBoundary(area_id=area.id)
    take_boundary(proposal, boundary)
    with transaction.atomic():
        project = lock_for_new_land(actor, area.project_id)
        if (unbounded := project.areas.filter(id=area.id, geometry=None).first()) is None:
            raise Refused("has_boundary", say("This area already has its boundary, or has been removed."))
        if project.is_editable:
            _give(actor, unbounded, proposal, say("Added the boundary of {area}", area=area.name))
        else:
            ProposedBoundary.objects.filter(area=area).delete()
            proposal.save()
            summary = say("Proposed a boundary for {area}", area=area.name)
            record(actor, "area.boundary_proposed", area, summary, project_id=project.id)
            _wait(proposal, STAFF, say("Review the boundary of {area}", area=area.name))
    return unbounded


@transaction.atomic
def approve_boundary(actor: Actor, proposal: ProposedBoundary) -> ActivityArea:
    """Saving the area has it checked like a new one: for barred land, against the drafts, and for double counting."""
    proposal = _lock(actor, proposal)
    area = proposal.area
    _give(actor, area, proposal, say("Approved the boundary of {area}", area=area.name))
    stop_waiting(_waiting_key(area))
    proposal.delete()
    return area


@transaction.atomic
def reject_boundary(actor: Actor, proposal: ProposedBoundary, *, reason: str) -> ProposedBoundary:
    proposal = _lock(actor, proposal)
    require_reason(reason)
    area, proposal.rejection = proposal.area, reason
    proposal.save()
    summary = joined([say("Rejected the boundary of {area}", area=area.name), reason], ": ")
    record(actor, "area.boundary_rejected", area, summary, project_id=area.project_id)
    _wait(proposal, area.project.contact, say("Supply another boundary for {area}", area=area.name))
    return proposal


def _lock(actor: Actor, proposal: ProposedBoundary) -> ProposedBoundary:
    actor.require_staff()
    require_status(lock_project(proposal.area.project_id), Project.Status.ACCEPTED)
    if waiting := ProposedBoundary.objects.filter(id=proposal.id, rejection="").first():
        return waiting
    raise Refused("conflict", say("This boundary has been decided on or replaced meanwhile."))


def _give(actor: Actor, area: ActivityArea, boundary: ProposedBoundary, summary: str) -> None:
    area.file, area.file_name, area.geometry = boundary.file, boundary.file_name, boundary.geometry
    area.measured_hectares, area.notes = boundary.measured_hectares, boundary.notes
    area.save()
    record(actor, "area.boundary_added", area, summary, project_id=area.project_id)


def _waiting_key(area: ActivityArea) -> str:
    return f"project:{area.project_id}:boundary:{area.id}"


def _wait(proposal: ProposedBoundary, party: Organisation | None, title: str) -> None:
    project, url = proposal.area.project, proposal.get_absolute_url()
    wait_for(party, _waiting_key(proposal.area), title, about=project.name, url=url, project_id=project.id)
