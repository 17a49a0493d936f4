"""Reads of documents. What was never filed is the operator's alone, and what is confidential is never public."""

from datetime import datetime

from django.db.models import Exists, F, Min, OuterRef, Q, QuerySet

from registry.accounts.actor import Actor
from registry.documents.folders import Folder, Item, all_versions
from registry.documents.models import Filing, Version
from registry.projects.models import Project
from registry.projects.selectors import projects_for, run_by
from registry.reporting.models import Period, Run


def _filed(*conditions: Q) -> Exists:
    return Exists(Filing.objects.filter(*conditions, version=OuterRef("id")))


def versions_for(actor: Actor) -> QuerySet[Version]:
    return all_versions().filter(run_by(actor, "project__") | _filed(), project__in=projects_for(actor))


def shown_items(actor: Actor, folder: Folder) -> list[Item]:
    """The caller has checked that the actor may open the folder's project or period."""
    if folder.period and folder.period.submitted_run and not (folder.is_draft and folder.project.is_run_by(actor)):
        return [Item.of(version) for version in _filed_with(folder.period.submitted_run).filter(period=folder.period)]
    if folder.project.is_run_by(actor) or folder.project.status in (Project.Status.APPLIED, *Project.RUNNING):
        return folder.items()
    last = {version.key: version for version in folder.versions().filter(_filed()).order_by("number")}
    return [Item.of(version) for version in last.values()]


def _filed_with(run: Run) -> QuerySet[Version]:
    return all_versions().filter(filings__run=run)


def documents_of_run(run: Run) -> dict[str, Version]:
    """By key, the project's and the period's documents as they were when the run was submitted."""
    return {version.key: version for version in sorted(_filed_with(run), key=lambda each: each.period_id is not None)}


def _published() -> QuerySet[Version]:
    approved = Q(run__period__status=Period.Status.APPROVED, run__period__submitted_run=F("run"))
    return all_versions().filter(_filed(Q(occasion=Filing.Occasion.ACCEPTED) | approved))


def public_versions() -> QuerySet[Version]:
    return _published().filter(handling__is_confidential=False)


def public_documents(project: Project) -> QuerySet[Version]:
    """Those of the accepted application and of approved reports, less the confidential ones."""
    return public_versions().filter(project=project)


def withheld_count(project: Project) -> int:
    return _published().filter(project=project, handling__is_confidential=True).count()


def is_public(version: Version) -> bool:
    return public_versions().filter(id=version.id).exists()


def supplied_at(project: Project, key: str) -> datetime | None:
    """When a document of this key first reached the registry."""
    return Filing.objects.filter(version__project=project, version__key=key).aggregate(at=Min("created_at"))["at"]
