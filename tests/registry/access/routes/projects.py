"""A project's lifecycle, designee and handover."""

from registry.projects.moves import MOVES
from registry.projects.services import parties
from tests.registry.access.table import SECRET, Own, Private, each


def furnish(world, scene):
    receiver = world.organisation("receiver-of-a-project", "operator").organisation
    scene.handover = parties.offer_handover(world.operator, scene.project, organisation=receiver.name, reason=SECRET)


ROUTES = {
    **each(Private("project"), *(f"{prefix}project-{name}" for name in MOVES for prefix in ("", "api:"))),
    **each(Private("project"), "designee-name", "designee-remove", "api:project-designee"),
    **each(Private("project"), "handover-new", "api:project-offer"),
    **each(Private("handover"), "handover", "handover-accept", "handover-approve", "handover-stop"),
    **each(Private("handover"), "api:handover-detail", "api:handover-accept", "api:handover-approve"),
    "api:handover-stop": Private("handover"),
    **each(Own(), "api:handover-list", "api:eligibility-list"),
    "project-eligibility": Own("protocol"),
}
