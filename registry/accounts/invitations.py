"""Joining an organisation by an e-mailed invitation."""

from dataclasses import replace
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.members import lock_organisation
from registry.accounts.models import Invitation, Membership, Organisation
from registry.accounts.selectors import invitations_to, language_of
from registry.core.errors import Forbidden, Refused
from registry.core.mail import absolute, queue_mail
from registry.core.timeline import record

DAYS_VALID = 14


@transaction.atomic
def invite(actor: Actor, *, email: str, role: str) -> Invitation:
    organisation = actor.require_admin()
    lock_organisation(organisation)
    if organisation.memberships.filter(user__email=email.strip().lower()).exists():
        raise InputError(say("This person is already a member."), field="email")
    return _send(actor, organisation, email, role)


@transaction.atomic
def invite_first_admin(actor: Actor, organisation: Organisation, email: str) -> Invitation:
    """For an organisation that was imported, or whose last admin was erased. It may go to one of its members."""
    actor.require_staff()
    lock_organisation(organisation)
    if organisation.memberships.filter(role=Membership.Role.ADMIN).exists():
        raise Refused(
            "has_admin", say("{organisation} has an admin, who can invite others.", organisation=organisation.name)
        )
    # Nobody there can withdraw an earlier one, which may have gone to a mistyped address.
    organisation.invitations.filter(role=Membership.Role.ADMIN).delete()
    return _send(actor, organisation, email, Membership.Role.ADMIN)


def _send(actor: Actor, organisation: Organisation, email: str, role: str) -> Invitation:
    email = email.strip().lower()
    organisation.invitations.filter(email=email).delete()
    expiry = timezone.now() + timedelta(days=DAYS_VALID)
    invitation = organisation.invitations.create(email=email, role=role, expires_at=expiry)
    _mail(invitation)
    summary = say("Invited a person. Role: {role}", role=Membership.Role(role).label)
    record(actor, "member.invited", invitation, summary, shared=False, also_for=organisation.id)
    return invitation


def _mail(invitation: Invitation) -> None:
    name = invitation.organisation.name
    subject = say("Join {organisation} on {registry}", organisation=name, registry=settings.REGISTRY_NAME)
    body = say(
        "You are invited to {organisation}. Your role there: {role}.\n\n"
        "Sign in or sign up with this address within {days} days, then accept:\n{url}\n",
        organisation=name,
        role=Membership.Role(invitation.role).label,
        days=DAYS_VALID,
        url=absolute(reverse("organisation")),
    )
    queue_mail([(invitation.email, language_of(invitation.email))], subject, body)


@transaction.atomic
def withdraw(actor: Actor, invitation: Invitation) -> None:
    """An admin takes it back, or the invited person declines."""
    is_theirs = invitations_to(actor.user).filter(id=invitation.id).exists()
    if not is_theirs and actor.require_admin() != invitation.organisation:
        raise Forbidden(say("This invitation is another organisation's."))
    summary = say("Ended an invitation")
    record(actor, "invitation.ended", invitation, summary, shared=False, also_for=invitation.organisation_id)
    invitation.delete()


@transaction.atomic
def accept(actor: Actor, invitation: Invitation) -> Actor:
    """Returns the person as a member. Owning the address is the proof, so a forwarded mail admits nobody."""
    if actor.is_staff:
        raise Forbidden(say("Registry staff cannot belong to an organisation."))
    lock_organisation(invitation.organisation)
    if not invitations_to(actor.user).filter(id=invitation.id).delete()[0]:
        raise Refused("invitation_ended", say("This invitation has expired or was withdrawn."))
    # Someone who is a member already can be made an admin this way, but never loses a role.
    role = {"role": invitation.role}
    membership, _ = invitation.organisation.memberships.update_or_create(
        user=actor.user, create_defaults=role, defaults=role if invitation.role == Membership.Role.ADMIN else {}
    )
    member = replace(actor, membership=membership)
    summary = say("Joined. Role: {role}", role=Membership.Role(membership.role).label)
    record(member, "member.joined", membership, summary, shared=False)
    return member
