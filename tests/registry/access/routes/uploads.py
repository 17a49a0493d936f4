"""The review of uploads, checks, double counting and maps."""

from registry.reporting import double_counting
from registry.reporting.models import Remembered
from tests.registry.access.table import SECRET, Own, Private, StaffOnly, each
from tests.support import stories
from tests.support.world import work_off_jobs


def furnish(world, scene):
    scene.remembered = Remembered.objects.create(
        organisation=world.operator.organisation, key=["sheet"], value=SECRET, about=SECRET
    )
    # Another tenant claims one of the trees of the scene's period.
    rival = world.organisation("rival", "operator")
    world.period(trees=stories.hackberries(1), status="submitted", operator=rival)
    work_off_jobs()
    scene.overlap = double_counting.recorded(scene.run)[0].overlap


ROUTES = {
    **each(Own(), "remembered", "api:remembered-list"),
    **each(Private("remembered"), "remembered-forget", "api:remembered-detail"),
    **each(Private("project"), "project-map", "project-map-data", "api:project-map"),
    **each(Private("period"), "period-map", "period-map-data", "api:period-map", "period-blank", "api:period-blank"),
    **each(Private("period"), "period-cancel", "api:period-cancel-calculation"),
    **each(Private("period"), "period-overlaps", "api:period-overlaps"),
    **each(Private(("period", "overlap")), "period-overlap-rows", "api:period-overlap-rows"),
    **each(Private("upload"), "upload-progress", "upload-first-rows", "upload-set-aside", "api:upload-set-aside"),
    **each(Private("run"), "run-checked-rows", "api:run-checked-rows"),
    **each(StaffOnly(), "overlaps", "api:overlap-list"),
    **each(StaffOnly("overlap"), "overlap-rule", "api:overlap-detail", "api:overlap-rule"),
}
