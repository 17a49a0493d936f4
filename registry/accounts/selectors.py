"""Reads that depend on who asks."""

import hashlib
from uuid import UUID

from django.db.models import Q, QuerySet

from registry.accounts.actor import Actor
from registry.accounts.models import ApiToken, Membership, User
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
    return actor_in(token.user, token.organisation_id) if token and token.is_usable else None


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


def project_events(actor: Actor, project_id: UUID) -> QuerySet[AuditEvent]:
    """The caller has checked that the actor may open the project."""
    events = AuditEvent.objects.filter(Q(shared=True) | _addressed_to(actor), project_id=project_id)
    return events.select_related("actor").order_by("-id")
