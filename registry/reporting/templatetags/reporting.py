from typing import Any

from django import template
from django.conf import settings
from django.db.models import QuerySet

from quantification.engine import Outcome
from quantification.trace import TraceLine
from registry.projects.models import Project
from registry.reporting.models import Period
from registry.reporting.selectors import periods_for

register = template.Library()


@register.simple_tag(takes_context=True)
def periods_of(context: Any, project: Project) -> QuerySet[Period]:
    return periods_for(context["actor"]).filter(project=project)


@register.filter
def figure_lines(outcome: Outcome) -> list[TraceLine]:
    """The headline figures other than the credits, which have their own place."""
    names = {name for name in outcome.figures if not name.startswith("credits_")}
    return [line for line in outcome.trace if line.name in names and not line.scope]


@register.simple_tag
def map_tiles() -> dict[str, str]:
    return {"url": settings.MAP_TILES_URL, "credit": settings.MAP_TILES_CREDIT}
