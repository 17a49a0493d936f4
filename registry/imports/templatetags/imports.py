from typing import Any

from django import template

from quantification.engine import Carried
from registry.accounts.models import Organisation
from registry.imports.models import Origin
from registry.projects.models import Project

register = template.Library()


@register.filter
def project_status_label(status: str) -> str:
    return Project.Status(status).label


@register.filter
def organisation_kind_label(kind: str) -> str:
    return Organisation.Kind(kind).label


@register.inclusion_tag("imports/_origin.html")
def project_origin(project: Project) -> dict[str, Any]:
    origin = Origin.objects.filter(project=project).first()
    return {"origin": origin, "credits": origin and Carried.model_validate(origin.carried).credits.issued}
