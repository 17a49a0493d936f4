"""The demo's accounts, one for each role."""

from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from quantification.protocols import protocol_ids
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation, User
from registry.accounts.selectors import memberships_of
from registry.accounts.services import create_organisation, create_user
from verification.demo.logins import PASSWORD, address_of
from verification.services.bodies import approve_body

APPROVAL_DAYS = 3650


@dataclass(frozen=True)
class Cast:
    operator: Actor
    verifier: Actor
    staff: Actor
    holder: Actor


@transaction.atomic
def create_cast() -> Cast:
    """Finds the accounts again if an earlier start made them."""
    cast = Cast(
        operator=_member("operator", "Demo Tree Trust", Organisation.Kind.OPERATOR),
        verifier=_member("verifier", "Demo Verification Body", Organisation.Kind.VERIFIER),
        staff=Actor(_person("staff")),
        holder=_member("holder", "Demo Credit Buyer", Organisation.Kind.HOLDER),
    )
    second_staff()
    body = cast.verifier.require_admin()
    if not hasattr(body, "approval"):
        expiry = timezone.localdate() + timedelta(days=APPROVAL_DAYS)
        approve_body(cast.staff, body, protocols=list(protocol_ids()), expires_on=expiry)
    return cast


def second_staff() -> Actor:
    return Actor(_person("second-staff"))


def _person(role: str) -> User:
    email = address_of(role)
    found = User.objects.filter(email=email).first()
    return found or create_user(email, f"Demo {role.replace('-', ' ')}", PASSWORD, is_staff=role.endswith("staff"))


def _member(role: str, organisation: str, kind: str) -> Actor:
    user = _person(role)
    membership = memberships_of(user).first()
    return Actor(user, membership) if membership else create_organisation(Actor(user), organisation, kind)
