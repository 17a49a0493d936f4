"""Every change of a project's status: who may make it, and from where."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.core.errors import Forbidden, Refused
from registry.core.timeline import record
from registry.ledger.models import Batch
from registry.projects.models import Project, Renewal
from registry.projects.services import parties, waiting_rows
from registry.projects.services.access import lock_project, require_status
from registry.projects.signals import project_moved

Status = Project.Status


@dataclass(frozen=True)
class Transition:
    """An `editor` writes for the operator or its designee, an `operator` for the operator alone. The registry itself,
    with no actor, may do what `staff` may."""

    by: Literal["editor", "operator", "staff"]
    sources: tuple[Status, ...]
    target: Status
    summary: str
    needs_reason: bool = True

    def is_for(self, actor: Actor | None, project: Project) -> bool:
        if actor is None or actor.is_staff:
            return self.by == "staff"
        if self.by == "operator":
            return actor.writes_for(project.operator_id)
        return self.by == "editor" and project.is_edited_by(actor)


TRANSITIONS = {
    "apply": Transition("editor", Project.EDITABLE, Status.APPLIED, say("Sent the application"), needs_reason=False),
    "return": Transition("staff", (Status.APPLIED,), Status.RETURNED, say("Returned the application")),
    "accept": Transition("staff", (Status.APPLIED,), Status.ACCEPTED, say("Accepted the project"), needs_reason=False),
    "reject": Transition("staff", (Status.APPLIED, Status.RETURNED), Status.REJECTED, say("Rejected the application")),
    "withdraw": Transition(
        "operator", (*Project.EDITABLE, Status.APPLIED, Status.ACCEPTED), Status.WITHDRAWN, say("Withdrew the project")
    ),
    "suspend": Transition("staff", (Status.ACCEPTED,), Status.SUSPENDED, say("Suspended the project")),
    "reinstate": Transition("staff", (Status.SUSPENDED,), Status.ACCEPTED, say("Reinstated the project")),
    "renew": Transition("staff", (Status.ACCEPTED,), Status.ACCEPTED, say("Renewed the crediting period")),
    "complete": Transition("staff", (Status.ACCEPTED,), Status.COMPLETED, say("Completed the project")),
    "terminate": Transition("staff", Project.RUNNING, Status.TERMINATED, say("Terminated the project")),
}


def allows(name: str, project: Project) -> bool:
    return project.status in TRANSITIONS[name].sources


def open_to(actor: Actor, project: Project) -> list[str]:
    """The transitions that this actor could make now."""
    names = [name for name, step in TRANSITIONS.items() if allows(name, project) and step.is_for(actor, project)]
    return [name for name in names if name != "withdraw" or not _has_credits(project)]


def _has_credits(project: Project) -> bool:
    return Batch.objects.filter(project_id=project.id).exists()


def require_party(name: str, actor: Actor | None, project: Project) -> None:
    transition = TRANSITIONS[name]
    if not transition.is_for(actor, project):
        name = project.operator.name
        messages = {
            "staff": say("Only registry staff can do this."),
            "operator": say("Only an admin or member of {operator} can do this.", operator=name),
            "editor": say("Only an admin or member of {operator}, or of its designee, can do this.", operator=name),
        }
        raise Forbidden(messages[transition.by])


def lock_for(name: str, actor: Actor | None, project: Project) -> Project:
    project = lock_project(project.id)
    require_party(name, actor, project)
    require_status(project, *TRANSITIONS[name].sources)
    return project


def move(name: str, actor: Actor | None, project: Project, reason: str = "") -> Project:
    """The caller has the project from `lock_for`."""
    transition = TRANSITIONS[name]
    if transition.needs_reason:
        require_reason(reason)
    project.status = transition.target
    project.status_reason = "" if project.status == Status.ACCEPTED else reason
    if project.has_ended:
        project.paused_tasks = []
        waiting_rows.drop(project)
        parties.end_open_handover(actor, project)
    project.save()
    verb = "reinstated" if name == "reinstate" else project.status
    summary = joined([transition.summary, reason], ": ")
    record(actor, f"project.{verb}", project, summary, project_id=project.id)
    project_moved.send(Project, project=project, actor=actor, transition=name)
    return project


def require_reason(reason: str) -> None:
    if not reason.strip():
        raise InputError(say("Give a reason."), field="reason")


@transaction.atomic
def reject(actor: Actor, project: Project, *, reason: str) -> Project:
    return move("reject", actor, lock_for("reject", actor, project), reason)


@transaction.atomic
def withdraw(actor: Actor, project: Project, *, reason: str) -> Project:
    project = lock_for("withdraw", actor, project)
    if _has_credits(project):
        message = say(
            "Credits have been issued, and the project must go on backing them. Ask registry staff to end it."
        )
        raise Refused("has_credits", message)
    return move("withdraw", actor, project, reason)


@transaction.atomic
def suspend(actor: Actor | None, project: Project, *, reason: str) -> Project:
    """Reports keep their place and their verifier, but none can move."""
    project = lock_for("suspend", actor, project)
    waiting_rows.pause(project)
    return move("suspend", actor, project, reason)


@transaction.atomic
def reinstate(actor: Actor | None, project: Project, *, reason: str) -> Project:
    project = lock_for("reinstate", actor, project)
    waiting_rows.resume(project)
    return move("reinstate", actor, project, reason)


@transaction.atomic
def renew(actor: Actor, project: Project, *, reason: str, crediting_ends_on: date) -> Project:
    """Records the decision. What is credited still follows the protocol, from the report that cites this decision."""
    project = lock_for("renew", actor, project)
    require_reason(reason)
    latest = project.renewals.last()
    if crediting_ends_on <= (present := latest.crediting_ends_on if latest else timezone.localdate()):
        raise InputError(say("The new end must be after {day}.", day=present), field="crediting_ends_on")
    Renewal.objects.create(project=project, crediting_ends_on=crediting_ends_on, reason=reason, renewed_by=actor.user)
    summary = say("Renewed the crediting period to {day}: {reason}", day=crediting_ends_on, reason=reason)
    record(actor, "project.renewed", project, summary, project_id=project.id)
    return project


@transaction.atomic
def complete(actor: Actor, project: Project, *, reason: str) -> Project:
    return move("complete", actor, lock_for("complete", actor, project), reason)


@transaction.atomic
def terminate(actor: Actor | None, project: Project, *, reason: str) -> Project:
    """Open reports are withdrawn. Credits, and what is owed for a reversal, stay as they are."""
    return move("terminate", actor, lock_for("terminate", actor, project), reason)
