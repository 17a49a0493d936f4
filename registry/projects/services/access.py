"""The project lock, and grants to organisations other than the operator."""

from uuid import UUID

from guardian.shortcuts import assign_perm, remove_perm

from quantification.messages import say
from registry.accounts.models import Organisation
from registry.core.errors import Refused
from registry.projects.models import Project
from registry.projects.selectors import VIEW


def lock_project(project_id: UUID) -> Project:
    """The locking rule: every write under a project takes this lock first, and reads what it changes afresh."""
    return Project.objects.select_for_update(of=["self"], no_key=True).select_related("operator").get(id=project_id)


def require_status(project: Project, *allowed: str) -> None:
    if project.status not in allowed:
        message = say('This is not possible while the project is "{status}".', status=project.get_status_display())
        raise Refused("wrong_status", message)


def grant_access(project: Project, organisation: Organisation) -> None:
    assign_perm(VIEW, organisation.group, project)


def revoke_access(project: Project, organisation: Organisation) -> None:
    remove_perm(VIEW, organisation.group, project)
