"""Reads that depend on who asks."""

import hashlib
from dataclasses import replace
from uuid import UUID

from allauth.account.utils import has_verified_email
from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import get_language

from registry.accounts.actor import Actor
from registry.accounts.models import ApiToken, Invitation, Membership, Organisation, User
from registry.core.models import AuditEvent, Waiting


def memberships_of(user: User) -> QuerySet[Membership]:
    return Membership.objects.filter(user=user).select_related("organisation").order_by("created_at")


def actor_in(user: User, organisation_id: UUID | str | None) -> Actor | None:
    """None once the person has left that organisation."""
    if organisation_id is None:
        return Actor(user)
    membership = memberships_of(user).filter(organisation_id=organisation_id).first()
    return Actor(user, membership) if membership else None


def token_digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def actor_for_token(secret: str) -> Actor | None:
    token = ApiToken.objects.select_related("user").filter(digest=token_digest(secret), user__is_active=True).first()
    if token and token.is_usable and (actor := actor_in(token.user, token.organisation_id)):
        return replace(actor, scopes=frozenset(token.scopes))
    return None


def language_of(email: str) -> str:
    """For mail. An address without an account gets the language of whoever causes it."""
    return User.objects.filter(email=email.lower()).values_list("language", flat=True).first() or get_language()


def lacks_verified_email(user: User) -> bool:
    return settings.ACCOUNT_EMAIL_VERIFICATION == "mandatory" and not has_verified_email(user, user.email)


def lacks_two_factor(actor: Actor) -> bool:
    return settings.REQUIRE_TWO_FACTOR and actor.kind in ("staff", "verifier") and not is_mfa_enabled(actor.user)


def _unexpired_invitations() -> QuerySet[Invitation]:
    return (
        Invitation.objects.filter(expires_at__gt=timezone.now()).select_related("organisation").order_by("created_at")
    )


def invitations_to(user: User) -> QuerySet[Invitation]:
    invitations = _unexpired_invitations()
    return invitations.none() if lacks_verified_email(user) else invitations.filter(email=user.email.lower())


def invitations_for(actor: Actor) -> QuerySet[Invitation]:
    """Those to the actor, and for an admin those from their organisation."""
    sent = _unexpired_invitations().filter(organisation=actor.organisation_id if actor.is_admin else None)
    return invitations_to(actor.user) | sent


def people_for(actor: Actor) -> QuerySet[User]:
    actor.require_staff()
    return User.objects.filter(is_active=True).prefetch_related("memberships__organisation").order_by("email")


def organisations_without_admin(actor: Actor) -> QuerySet[Organisation]:
    actor.require_staff()
    return Organisation.objects.exclude(memberships__role=Membership.Role.ADMIN).order_by("name")


def tokens_for(actor: Actor) -> QuerySet[ApiToken]:
    return ApiToken.objects.filter(user=actor.user, organisation=actor.organisation).order_by("-created_at")


def colleagues_of(actor: Actor) -> QuerySet[Membership]:
    if actor.organisation is None:
        return Membership.objects.none()
    return actor.organisation.memberships.select_related("user").order_by("created_at")


def staff_exists() -> bool:
    return User.objects.filter(is_staff=True, is_active=True).exists()


def _addressed_to(actor: Actor) -> Q:
    if actor.is_staff:
        return Q(organisation_id__isnull=True)
    return Q(organisation_id=actor.organisation_id) if actor.organisation_id else Q(pk__in=[])


def waiting_for(actor: Actor) -> QuerySet[Waiting]:
    return Waiting.objects.filter(_addressed_to(actor)).order_by("created_at")


def next_steps(actor: Actor, project_ids: list[UUID]) -> QuerySet[Waiting]:
    """The caller has checked that the actor may open these projects."""
    return Waiting.objects.filter(Q(shared=True) | _addressed_to(actor), project_id__in=project_ids).order_by(
        "created_at"
    )


def own_events(actor: Actor) -> Q:
    """Events that the actor's side made, or that concern it, whether or not they are shared."""
    if actor.is_staff:
        return Q(organisation_id__isnull=True, actor__is_staff=True)
    return _addressed_to(actor) | Q(also_for=actor.organisation_id) if actor.organisation_id else Q(pk__in=[])


def project_events(actor: Actor, project_id: UUID) -> QuerySet[AuditEvent]:
    """The caller has checked that the actor may open the project."""
    events = AuditEvent.objects.filter(Q(shared=True) | own_events(actor), project_id=project_id)
    return events.select_related("actor").order_by("-id")
