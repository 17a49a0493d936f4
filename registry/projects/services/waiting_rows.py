"""The "waiting for you" rows of a project's application and reports. Debts and duties outlive these, so their apps
look after their own rows. The caller holds the project's lock."""

from django.db.models import Q, QuerySet

from registry.accounts.models import Organisation
from registry.core.models import Waiting
from registry.core.waiting import stop_waiting, wait_for
from registry.projects.models import Project

REPORTING_WORK = Q(key__startswith="project:") | Q(key__startswith="period:") | Q(key__startswith="finding:")
WORDING = ("key", "title", "about", "url", "shared")


def _rows(project: Project) -> QuerySet[Waiting]:
    return Waiting.objects.filter(REPORTING_WORK, project_id=project.id)


def drop(project: Project) -> None:
    stop_waiting(*_rows(project).values_list("key", flat=True))


def pause(project: Project) -> None:
    project.paused_tasks = [
        row | {"organisation_id": str(row["organisation_id"] or "")}
        for row in _rows(project).values("organisation_id", *WORDING)
    ]
    drop(project)


def resume(project: Project) -> None:
    for row in project.paused_tasks:
        party_id = row.pop("organisation_id")
        wait_for(Organisation.objects.get(id=party_id) if party_id else None, **row, project_id=project.id)
    project.paused_tasks = []


def readdress(project: Project, old_contact: Organisation) -> None:
    for row in list(_rows(project).filter(organisation_id=old_contact.id).values(*WORDING)):
        wait_for(project.contact, **row, project_id=project.id)
    for paused in project.paused_tasks:
        if paused["organisation_id"] == str(old_contact.id):
            paused["organisation_id"] = str(project.contact.id)
