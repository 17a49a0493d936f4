from registry.projects.models import Project
from registry.reporting.models import Period
from verification.demo.cast import Cast


def supply_for_application(cast: Cast, project: Project) -> None:
    pass


def supply_for_period(cast: Cast, period: Period) -> None:
    pass
