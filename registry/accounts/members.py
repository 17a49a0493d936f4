"""Changing and ending memberships, and erasing a person."""

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.db import transaction
from django.utils import timezone

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.models import Invitation, Membership, Organisation, User
from registry.core.errors import Forbidden, Refused
from registry.core.mail import queue_mail
from registry.core.models import Mail
from registry.core.timeline import record

ERASED_NAME = "Erased person"


def lock_organisation(organisation: Organisation) -> None:
    Organisation.objects.select_for_update(no_key=True).get(id=organisation.id)


def _require_another_admin(membership: Membership) -> None:
    admins = membership.organisation.memberships.filter(role=Membership.Role.ADMIN)
    if list(admins) == [membership]:
        name = membership.organisation.name
        raise Refused("last_admin", say("{name} would have no admin. Make someone else an admin first.", name=name))


def _lock_as_admin(actor: Actor, membership: Membership) -> None:
    if actor.require_admin() != membership.organisation:
        raise Forbidden(say("This person belongs to another organisation."))
    lock_organisation(membership.organisation)


@transaction.atomic
def change_role(actor: Actor, membership: Membership, *, role: str) -> Membership:
    _lock_as_admin(actor, membership)
    if role != Membership.Role.ADMIN:
        _require_another_admin(membership)
    Membership.objects.filter(id=membership.id).update(role=role)
    membership.role = role
    summary = say("Changed a member's role to: {role}", role=Membership.Role(role).label)
    record(actor, "member.changed", membership, summary, shared=False)
    return membership


@transaction.atomic
def remove(actor: Actor, membership: Membership) -> None:
    """An admin removes a member, or a member leaves."""
    if membership.user_id == actor.user_id:
        lock_organisation(membership.organisation)
    else:
        _lock_as_admin(actor, membership)
    _require_another_admin(membership)
    _end(actor, membership)


def _end(actor: Actor, membership: Membership) -> None:
    # Revoked for good, so that joining again does not revive them.
    membership.user.tokens.filter(organisation=membership.organisation, revoked_at=None).update(
        revoked_at=timezone.now()
    )
    summary = say("Ended a membership")
    record(actor, "member.removed", membership, summary, shared=False, also_for=membership.organisation_id)
    membership.delete()


@transaction.atomic
def erase(actor: Actor, user: User) -> None:
    """The ledger and the audit log hold the person's id alone, so they stay whole."""
    if user.id != actor.user_id:
        actor.require_staff()
    if user.is_staff and not User.objects.filter(is_staff=True, is_active=True).exclude(id=user.id).exists():
        raise Refused("last_staff", say("This is the only staff account. Create another first."))
    for membership in user.memberships.order_by("organisation"):
        lock_organisation(membership.organisation)
        if not actor.is_staff and membership.organisation.memberships.count() > 1:
            _require_another_admin(membership)
        _end(actor, membership)
    addresses = [user.email, *EmailAddress.objects.filter(user=user).values_list("email", flat=True)]
    for rows in (
        Invitation.objects.filter(email__in=addresses),
        Mail.objects.filter(recipient__in=addresses),
        EmailAddress.objects.filter(user=user),
        Authenticator.objects.filter(user=user),
        user.tokens.all(),
    ):
        rows.delete()
    user.name, user.email, user.is_active, user.last_login = ERASED_NAME, f"{user.id}@erased.invalid", False, None
    user.set_unusable_password()
    user.save()
    record(actor, "user.erased", user, say("Erased a person's details"), shared=False)


@transaction.atomic
def reset_two_factor(actor: Actor, user: User) -> None:
    """For someone who lost their phone and their recovery codes."""
    actor.require_staff()
    if user.id == actor.user_id:
        raise Forbidden(say("Another staff member must do this for you."))
    Authenticator.objects.filter(user=user).delete()
    body = say("Registry staff reset your two-factor login. If you did not ask for this, tell them at once.\n")
    queue_mail([(user.email, user.language)], say("Your two-factor login was reset"), body)
    record(actor, "user.two_factor_reset", user, say("Reset a person's two-factor login"), shared=False)
