from typing import Any

from django import template

from quantification.engine import Carried
from registry.imports.models import Origin
from registry.projects.models import Project

register = template.Library()


@register.inclusion_tag("imports/_origin.html")
def project_origin(project: Project) -> dict[str, Any]:
    origin = Origin.objects.filter(project=project).first()
    return {"origin": origin, "credits": origin and Carried.model_validate(origin.carried).credits.issued}
