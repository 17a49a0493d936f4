"""From a draft to an accepted project."""

from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from quantification.errors import InputError
from quantification.protocols import get_protocol
from quantification.protocols.inputs import parse
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Refused, require_revision
from registry.core.timeline import record
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.projects.models import Project, ProjectNumber
from registry.projects.selectors import application_checks
from registry.projects.services.access import lock_project, require_status
from registry.projects.signals import project_moved


@transaction.atomic
def create_project(
    actor: Actor, *, protocol: str, name: str, description: str, country: str, facts: dict[str, Any]
) -> Project:
    operator = actor.require_kind(Organisation.Kind.OPERATOR)
    project = Project(operator=operator, protocol_id=get_protocol(protocol).id)
    _save_details(project, name, description, country, facts)
    record(actor, "project.created", project, "Started the application", project_id=project.id)
    _wait(project, operator, "Complete the application and send it")
    return project


@transaction.atomic
def edit_project(
    actor: Actor, project: Project, *, revision: int, name: str, description: str, country: str, facts: dict[str, Any]
) -> Project:
    project = lock_for_editing(actor, project)
    require_revision(project.revision, revision)
    project.revision += 1
    _save_details(project, name, description, country, facts)
    record(actor, "project.edited", project, "Edited the application", project_id=project.id)
    return project


def lock_for_editing(actor: Actor, project: Project) -> Project:
    project = lock_project(project.id)
    project.require_editor(actor)
    require_status(project, *Project.EDITABLE)
    return project


def _save_details(project: Project, name: str, description: str, country: str, facts: dict[str, Any]) -> None:
    protocol = project.protocol
    if country not in protocol.countries:
        raise InputError(f"This protocol covers projects in: {', '.join(protocol.countries)}.", field="country")
    try:
        parsed = parse(protocol.project_model, facts)
    except InputError as error:
        raise error.under("facts") from None
    project.name, project.description, project.country = name, description, country
    project.facts = parsed.model_dump(mode="json", exclude_unset=True)
    project.save()


@transaction.atomic
def apply(actor: Actor, project: Project) -> Project:
    project = lock_for_editing(actor, project)
    if blockers := [check.message for check in application_checks(project) if check.level == "blocker"]:
        raise Refused("blocked", " ".join(["The application is not ready.", *blockers]))
    project.applied_at = timezone.now()
    _move(actor, project, Project.Status.APPLIED, "Sent the application")
    _wait(project, STAFF, "Review the application")
    return project


@transaction.atomic
def return_application(actor: Actor, project: Project, reason: str) -> Project:
    project = _lock_for_review(actor, project)
    _move(actor, project, Project.Status.RETURNED, "Returned the application", reason)
    _wait(project, project.contact, "Mend the returned application and send it again")
    return project


@transaction.atomic
def accept(actor: Actor, project: Project) -> Project:
    project = _lock_for_review(actor, project)
    project.number, project.accepted_at = ProjectNumber.objects.create().pk, timezone.now()
    _move(actor, project, Project.Status.ACCEPTED, "Accepted the project")
    invite_next_period(project)
    return project


def invite_next_period(project: Project) -> None:
    _wait(project, project.contact, "Open a reporting period", url=reverse("period-new", args=[project.id]))


def stop_inviting(project: Project) -> None:
    stop_waiting(f"project:{project.id}")


def _lock_for_review(actor: Actor, project: Project) -> Project:
    actor.require_staff()
    project = lock_project(project.id)
    require_status(project, Project.Status.APPLIED)
    return project


def _move(actor: Actor, project: Project, status: Project.Status, summary: str, reason: str = "") -> None:
    project.status, project.status_reason = status, reason
    project.save()
    record(actor, f"project.{status}", project, f"{summary}: {reason}" if reason else summary, project_id=project.id)
    project_moved.send(Project, project=project, actor=actor)


def _wait(project: Project, party: Organisation | None, title: str, url: str = "") -> None:
    url = url or project.get_absolute_url()
    wait_for(party, f"project:{project.id}", title, about=project.name, url=url, project_id=project.id)
