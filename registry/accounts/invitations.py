"""Joining an organisation by an e-mailed invitation."""

from dataclasses import replace
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language

from quantification.errors import InputError
from registry.accounts.actor import Actor
from registry.accounts.members import lock_organisation
from registry.accounts.models import Invitation, Membership, Organisation, User
from registry.accounts.selectors import invitations_to
from registry.core.errors import Forbidden, Refused
from registry.core.mail import absolute, queue_mail
from registry.core.timeline import record

DAYS_VALID = 14


@transaction.atomic
def invite(actor: Actor, *, email: str, role: str) -> Invitation:
    return _send(actor, actor.require_admin(), email, role)


@transaction.atomic
def invite_first_admin(actor: Actor, organisation: Organisation, email: str) -> Invitation:
    """For an organisation that was imported, or whose last admin was erased."""
    actor.require_staff()
    if organisation.memberships.filter(role=Membership.Role.ADMIN).exists():
        raise Refused("has_admin", f"{organisation.name} has an admin, who can invite others.")
    return _send(actor, organisation, email, Membership.Role.ADMIN)


def _send(actor: Actor, organisation: Organisation, email: str, role: str) -> Invitation:
    lock_organisation(organisation)
    email = email.strip().lower()
    if organisation.memberships.filter(user__email=email).exists():
        raise InputError("This person is already a member.", field="email")
    organisation.invitations.filter(email=email).delete()
    expiry = timezone.now() + timedelta(days=DAYS_VALID)
    invitation = organisation.invitations.create(email=email, role=role, expires_at=expiry)
    queue_mail(
        [(email, User.objects.filter(email=email).values_list("language", flat=True).first() or get_language())],
        f"Join {organisation.name} on {settings.REGISTRY_NAME}",
        f"You are invited to {organisation.name} as {invitation.get_role_display().lower()}.\n\n"
        f"Sign in or sign up with this address within {DAYS_VALID} days, then accept:\n"
        f"{absolute(reverse('organisation'))}\n",
    )
    record(actor, "member.invited", invitation, f"Invited a new {role}", shared=False, also_for=organisation.id)
    return invitation


@transaction.atomic
def withdraw(actor: Actor, invitation: Invitation) -> None:
    """An admin takes it back, or the invited person declines."""
    is_theirs = invitations_to(actor.user).filter(id=invitation.id).exists()
    if not is_theirs and actor.require_admin() != invitation.organisation:
        raise Forbidden("This invitation is another organisation's.")
    record(
        actor, "invitation.ended", invitation, "Ended an invitation", shared=False, also_for=invitation.organisation_id
    )
    invitation.delete()


@transaction.atomic
def accept(actor: Actor, invitation: Invitation) -> Actor:
    """Returns the person as a member. Owning the address is the proof, so a forwarded mail admits nobody."""
    if actor.is_staff:
        raise Forbidden("Registry staff cannot belong to an organisation.")
    lock_organisation(invitation.organisation)
    if not invitations_to(actor.user).filter(id=invitation.id).delete()[0]:
        raise Refused("invitation_ended", "This invitation has expired or was withdrawn.")
    membership, _ = invitation.organisation.memberships.get_or_create(
        user=actor.user, defaults={"role": invitation.role}
    )
    member = replace(actor, membership=membership)
    record(member, "member.joined", membership, f"Joined as {membership.role}", shared=False)
    return member
