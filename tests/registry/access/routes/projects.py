"""A project's lifecycle, designee and handover."""

from django.core.files.uploadedfile import SimpleUploadedFile

from registry.projects.moves import MOVES
from registry.projects.services import boundaries, parties
from tests.registry.access.table import SECRET, Own, Private, each
from tests.support.places import box


def furnish(world, scene):
    receiver = world.organisation("receiver-of-a-project", "operator").organisation
    scene.handover = parties.offer_handover(world.operator, scene.project, organisation=receiver.name, reason=SECRET)
    file = SimpleUploadedFile(f"{SECRET}.geojson", box(10, 10, 10.01, 10.01))
    scene.boundary = boundaries.supply_boundary(world.operator, scene.project.areas.get(), boundary=file).proposed


ROUTES = {
    **each(Private("project"), *(f"{prefix}project-{name}" for name in MOVES for prefix in ("", "api:"))),
    **each(Private("project"), "designee-name", "designee-remove", "api:project-designee"),
    **each(Private("project"), "handover-new", "api:project-offer"),
    **each(Private("handover"), "handover", "handover-accept", "handover-approve", "handover-stop"),
    **each(Private("handover"), "api:handover-detail", "api:handover-accept", "api:handover-approve"),
    "api:handover-stop": Private("handover"),
    **each(Private("area"), "boundary-new", "api:area-boundary"),
    **each(Private("boundary"), "boundary", "boundary-map-data", "boundary-approve", "boundary-reject"),
    **each(Private("boundary"), "api:boundary-approve", "api:boundary-reject"),
    **each(Own(), "api:boundary-list", "api:handover-list", "api:eligibility-list"),
    "project-eligibility": Own("protocol"),
}
