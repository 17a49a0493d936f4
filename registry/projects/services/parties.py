"""Who runs a project: naming a designee, and handing the project over to another operator."""

from django.db import transaction

from quantification.errors import InputError
from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Forbidden, Refused
from registry.core.timeline import record
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.projects.models import Handover, Project
from registry.projects.services import waiting_rows
from registry.projects.services.access import lock_project, require_status
from registry.projects.signals import parties_changed

Status = Handover.Status


def is_admin_of(actor: Actor, organisation: Organisation | None) -> bool:
    return organisation is not None and actor.is_admin and actor.organisation_id == organisation.id


def require_admin_of(actor: Actor, organisation: Organisation) -> None:
    if not is_admin_of(actor, organisation):
        raise Forbidden(say("Only an admin of {organisation} can do this.", organisation=organisation.name))


def _other_operator(project: Project, name: str) -> Organisation:
    """By its whole name, so that nobody can browse the registry's tenants."""
    operators = Organisation.objects.filter(kind=Organisation.Kind.OPERATOR).exclude(id=project.operator_id)
    if found := operators.filter(name__iexact=name.strip()).first():
        return found
    message = say("No other project operator has exactly this name. Ask them for the name that they registered under.")
    raise InputError(message, field="organisation")


def _set_parties(actor: Actor, project: Project, operator: Organisation, designee: Organisation | None) -> None:
    old_operator, old_contact = project.operator, project.contact
    project.operator, project.designee = operator, designee
    waiting_rows.readdress(project, old_contact)
    project.save()
    parties_changed.send(Project, project=project, actor=actor, old_operator=old_operator, old_contact=old_contact)


@transaction.atomic
def name_designee(actor: Actor, project: Project, *, organisation: str) -> Project:
    project = lock_project(project.id)
    require_admin_of(actor, project.operator)
    require_status(project, *(status for status in Project.Status if status not in Project.ENDED))
    designee = _other_operator(project, organisation)
    _set_parties(actor, project, project.operator, designee)
    summary = say("Named {designee} as designee", designee=designee.name)
    record(actor, "project.designee_named", project, summary, project_id=project.id)
    return project


@transaction.atomic
def remove_designee(actor: Actor, project: Project) -> Project:
    """The designee may step down too, since nobody asked it."""
    project = lock_project(project.id)
    if not is_admin_of(actor, project.designee):
        require_admin_of(actor, project.operator)
    if project.designee is None:
        raise Refused("no_designee", say("The project has no designee."))
    summary = say("Removed {designee} as designee", designee=project.designee.name)
    _set_parties(actor, project, project.operator, None)
    record(actor, "project.designee_removed", project, summary, project_id=project.id)
    return project


@transaction.atomic
def offer_handover(actor: Actor, project: Project, *, organisation: str, reason: str) -> Handover:
    project = lock_project(project.id)
    require_admin_of(actor, project.operator)
    require_status(project, *Project.RUNNING)
    if project.handovers.filter(status__in=Handover.OPEN).exists():
        raise Refused("handover_open", say("The project is already on offer. Withdraw that offer first."))
    receiver = _other_operator(project, organisation)
    handover = Handover(project=project, sender=project.operator, receiver=receiver, reason=reason)
    summary = say("Offered the project to {receiver}: {reason}", receiver=receiver.name, reason=reason)
    _move(actor, handover, Status.OFFERED, summary)
    _wait(handover, receiver, say("Accept or decline a project"))
    return handover


@transaction.atomic
def accept_handover(actor: Actor, handover: Handover) -> Handover:
    require_admin_of(actor, handover.receiver)
    handover = _lock(handover, Status.OFFERED)
    summary = say("{receiver} agreed to take the project, with its duties", receiver=handover.receiver.name)
    _move(actor, handover, Status.ACCEPTED, summary)
    _wait(handover, STAFF, say("Approve a change of operator"))
    return handover


@transaction.atomic
def approve_handover(actor: Actor, handover: Handover) -> Handover:
    """Credits already issued stay where they are. The old operator and its designee lose their access."""
    actor.require_staff()
    handover = _lock(handover, Status.ACCEPTED)
    _set_parties(actor, handover.project, handover.receiver, None)
    summary = say("Passed the project from {sender} to {receiver}", sender=handover.sender, receiver=handover.receiver)
    _move(actor, handover, Status.APPROVED, summary)
    return handover


def stopping_status(actor: Actor, handover: Handover) -> Status | None:
    """What the handover becomes if this actor stops it, or None if they may not."""
    if actor.is_staff:
        return Status.REJECTED
    if is_admin_of(actor, handover.sender):
        return Status.WITHDRAWN
    return Status.DECLINED if is_admin_of(actor, handover.receiver) else None


@transaction.atomic
def stop_handover(actor: Actor, handover: Handover, *, reason: str) -> Handover:
    if (status := stopping_status(actor, handover)) is None:
        raise Forbidden(say("Only an admin of either operator, or registry staff, can do this."))
    handover = _lock(handover, *Handover.OPEN)
    handover.status_reason = reason
    receiver = handover.receiver.name
    summaries = {
        Status.REJECTED: say("The offer to {receiver} was rejected", receiver=receiver),
        Status.WITHDRAWN: say("The offer to {receiver} was withdrawn", receiver=receiver),
        Status.DECLINED: say("The offer to {receiver} was declined", receiver=receiver),
    }
    _move(actor, handover, status, joined([summaries[status], reason], ": "))
    return handover


def end_open_handover(actor: Actor | None, project: Project) -> None:
    if handover := project.handovers.filter(status__in=Handover.OPEN).first():
        handover.status_reason = say("The project has ended.")
        summary = say("The offer to {receiver} ended with the project", receiver=handover.receiver.name)
        _move(actor, handover, Status.WITHDRAWN, summary)


def _lock(handover: Handover, *allowed: str) -> Handover:
    handover = lock_project(handover.project_id).handovers.get(id=handover.id)
    if handover.status not in allowed:
        message = say('This is not possible while the offer is "{status}".', status=handover.get_status_display())
        raise Refused("wrong_status", message)
    return handover


def _move(actor: Actor | None, handover: Handover, status: Status, summary: str) -> None:
    handover.status = status
    handover.save()
    record(actor, f"handover.{status}", handover, summary, project_id=handover.project_id)
    stop_waiting(f"handover:{handover.id}")


def _wait(handover: Handover, party: Organisation | None, title: str) -> None:
    project, url = handover.project, handover.get_absolute_url()
    wait_for(party, f"handover:{handover.id}", title, about=project.name, url=url, project_id=project.id)
