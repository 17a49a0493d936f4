"""Every write to people, organisations and tokens."""

import secrets
from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta

from allauth.account.models import EmailAddress
from django.contrib.auth.models import Group
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.translation import get_language

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.models import ApiToken, Membership, Organisation, User
from registry.accounts.selectors import actor_in, token_digest
from registry.core.errors import Forbidden
from registry.core.timeline import record

TOKEN_PREFIX = "tw_"
DEFAULT_TOKEN_DAYS = 90
MAX_TOKEN_DAYS = 730


@transaction.atomic
def create_user(email: str, name: str, password: str, *, is_staff: bool = False) -> User:
    user = User(email=email.strip().lower(), name=name, is_staff=is_staff, language=get_language())
    for field, validate, value in (("email", validate_email, user.email), ("password", validate_password, password)):
        try:
            validate(value)
        except ValidationError as error:
            raise InputError(" ".join(error.messages), field=field) from None
    user.set_password(password)
    try:
        user.save()
    except IntegrityError:
        raise InputError(say("There is already an account with this address."), field="email") from None
    # Whoever creates a staff account has the server, and vouches for the address.
    EmailAddress.objects.create(user=user, email=user.email, primary=True, verified=is_staff)
    summary = say("Created a staff account") if is_staff else say("Created an account")
    record(None, "user.created", user, summary, shared=False)
    return user


def new_organisation(name: str, kind: str) -> Organisation:
    """An organisation with no members yet. The caller is in a transaction, and has checked its actor."""
    organisation = Organisation(name=name, kind=kind)
    organisation.group = Group.objects.create(name=f"organisation {organisation.id}")
    try:
        with transaction.atomic():
            organisation.save()
    except IntegrityError:
        message = say("An organisation of this name exists. Ask its admin to invite you.")
        raise InputError(message, field="name") from None
    return organisation


@transaction.atomic
def create_organisation(actor: Actor, name: str, kind: str) -> Actor:
    """Returns the person as its first admin."""
    if actor.is_staff:
        raise Forbidden(say("Registry staff cannot belong to an organisation."))
    organisation = new_organisation(name, kind)
    membership = Membership.objects.create(user=actor.user, organisation=organisation, role=Membership.Role.ADMIN)
    founder = replace(actor, membership=membership)
    record(founder, "organisation.created", organisation, say("Created {name}", name=name), shared=False)
    return founder


@transaction.atomic
def create_token(
    actor: Actor, name: str, days: int = DEFAULT_TOKEN_DAYS, scopes: Iterable[str] | None = None
) -> tuple[ApiToken, str]:
    """The token, and its secret, which cannot be had again. It has the actor's scopes unless given fewer."""
    granted = actor.scopes if scopes is None else set(scopes)
    if not granted <= actor.scopes:
        raise Forbidden(say("A token cannot make another with more scopes than its own."))
    secret = TOKEN_PREFIX + secrets.token_urlsafe(32)
    token = ApiToken.objects.create(
        user=actor.user,
        organisation=actor.organisation,
        name=name,
        scopes=sorted(granted),
        digest=token_digest(secret),
        expires_at=timezone.now() + timedelta(days=days),
    )
    record(actor, "token.created", token, say("Created an API token"), shared=False)
    return token, secret


@transaction.atomic
def revoke_token(actor: Actor, token: ApiToken) -> None:
    if token.user_id != actor.user_id:
        raise Forbidden(say("Only its owner can revoke a token."))
    if ApiToken.objects.filter(id=token.id, revoked_at=None).update(revoked_at=timezone.now()):
        record(actor, "token.revoked", token, say("Revoked an API token"), shared=False)


@transaction.atomic
def revoke_all_tokens(user: User) -> None:
    for token in user.tokens.filter(revoked_at=None):
        revoke_token(actor_in(user, token.organisation_id) or Actor(user), token)


def remember_language(user: User, language: str) -> None:
    if user.language != language:
        user.language = language
        user.save(update_fields=["language"])
