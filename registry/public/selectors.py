"""A project is public from its acceptance, and a report from its approval."""

from django.db.models import OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from registry.issuance.models import Issuance
from registry.ledger.models import Block
from registry.ledger.selectors import totals
from registry.projects.models import Project


def public_projects() -> QuerySet[Project]:
    issued = Issuance.objects.filter(project=OuterRef("id")).values("project").annotate(sum=Sum("credits_gross"))
    projects = Project.objects.exclude(number=None).select_related("operator").order_by("-number")
    return projects.annotate(credits_issued=Coalesce(Subquery(issued.values("sum")), 0))


def credit_totals(project: Project) -> dict[str, int]:
    return totals(Block.objects.filter(batch__project_id=project.id))
