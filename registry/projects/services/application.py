"""From a draft to an accepted project."""

from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import joined, say
from quantification.protocols import get_protocol
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Refused, require_revision
from registry.core.timeline import record
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.projects.models import Project, ProjectNumber, Screening
from registry.projects.selectors import application_checks, parse_facts, stated_figures
from registry.projects.services import lifecycle
from registry.projects.services.access import lock_project, require_status


@transaction.atomic
def create_project(
    actor: Actor, *, protocol: str, name: str, description: str, country: str, facts: dict[str, Any]
) -> Project:
    operator = actor.require_kind(Organisation.Kind.OPERATOR)
    project = Project(operator=operator, protocol_id=get_protocol(protocol).id)
    set_details(project, name, description, country, facts)
    project.save()
    record(actor, "project.created", project, say("Started the application"), project_id=project.id)
    _wait(project, operator, say("Complete the application and send it"), mail=False)
    return project


@transaction.atomic
def edit_project(
    actor: Actor, project: Project, *, revision: int, name: str, description: str, country: str, facts: dict[str, Any]
) -> Project:
    project = lock_for_editing(actor, project)
    require_revision(project.revision, revision)
    project.revision += 1
    set_details(project, name, description, country, facts)
    project.save()
    record(actor, "project.edited", project, say("Edited the application"), project_id=project.id)
    return project


def lock_for_editing(actor: Actor, project: Project) -> Project:
    project = lock_project(project.id)
    project.require_editor(actor)
    require_status(project, *Project.EDITABLE)
    return project


def set_details(project: Project, name: str, description: str, country: str, facts: dict[str, Any]) -> None:
    protocol = project.protocol
    if country not in protocol.countries:
        message = say("This protocol covers projects in: {countries}.", countries=", ".join(protocol.countries))
        raise InputError(message, field="country")
    parsed = parse_facts(protocol, facts)
    project.name, project.description, project.country = name, description, country
    project.facts = parsed.model_dump(mode="json", exclude_unset=True)


@transaction.atomic
def apply(actor: Actor, project: Project) -> Project:
    project = lifecycle.lock_for("apply", actor, project)
    if blockers := [check.message for check in application_checks(project) if check.level == "blocker"]:
        raise Refused("blocked", joined([say("The application is not ready."), *blockers]))
    project.applied_at = timezone.now()
    lifecycle.move("apply", actor, project)
    _wait(project, STAFF, say("Review the application"))
    return project


@transaction.atomic
def return_application(actor: Actor, project: Project, reason: str) -> Project:
    project = lifecycle.move("return", actor, lifecycle.lock_for("return", actor, project), reason)
    _wait(project, project.contact, say("Mend the returned application and send it again"))
    return project


@transaction.atomic
def accept(actor: Actor, project: Project, *, note: str = "") -> Project:
    """The first point of validation. It approves the figures that the operator supplied, and is public."""
    project = lifecycle.lock_for("accept", actor, project)
    checks = application_checks(project)
    if blockers := [check.message for check in checks if check.level == "blocker"]:
        raise Refused("blocked", joined([say("The application cannot be accepted."), *blockers]))
    Screening.objects.create(
        project=project,
        note=note,
        checks=[check.model_dump() for check in checks],
        stated=[figure.model_dump() for figure in stated_figures(project)],
        screened_by=actor.user,
    )
    project.number, project.accepted_at = ProjectNumber.objects.create().pk, timezone.now()
    lifecycle.move("accept", actor, project)
    invite_next_period(project)
    return project


def invite_next_period(project: Project, *, mail: bool = True) -> None:
    if project.status == Project.Status.ACCEPTED:
        url = reverse("period-new", args=[project.id])
        _wait(project, project.contact, say("Open a reporting period"), url, mail=mail)


def stop_inviting(project: Project) -> None:
    stop_waiting(f"project:{project.id}")


def _wait(project: Project, party: Organisation | None, title: str, url: str = "", *, mail: bool = True) -> None:
    url = url or project.get_absolute_url()
    wait_for(party, f"project:{project.id}", title, about=project.name, url=url, project_id=project.id, mail=mail)
