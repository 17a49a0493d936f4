"""Reads of the calendar. Whoever may open a project may read its duties."""

from django.db.models import QuerySet
from django.utils import timezone

from registry.accounts.actor import Actor
from registry.duties.models import Duty, DutyReport
from registry.projects.selectors import projects_for


def duties_for(actor: Actor) -> QuerySet[Duty]:
    return Duty.objects.filter(project__in=projects_for(actor)).select_related("project__operator")


def reports_for(actor: Actor) -> QuerySet[DutyReport]:
    reports = DutyReport.objects.filter(duty__project__in=projects_for(actor))
    return reports.select_related("decision", "attested_by", "duty__project")


def overdue(duties: QuerySet[Duty]) -> QuerySet[Duty]:
    return duties.filter(status=Duty.Status.OPEN, due__lt=timezone.localdate())
