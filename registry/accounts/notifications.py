"""Mail to the people who can act for an organisation."""

from typing import Any
from uuid import UUID

from django.conf import settings

from quantification.messages import joined, say
from registry.accounts.models import Membership, User
from registry.core import sql
from registry.core.mail import absolute, queue_mail
from registry.core.models import Waiting


def mail_party(organisation_id: UUID | None, subject: str, body: str) -> None:
    """To an organisation's admins and members or, for None, to staff."""
    if organisation_id is None:
        people = sql.instances(User, "WHERE is_active AND is_staff")
    else:
        roles = [Membership.Role.ADMIN, Membership.Role.MEMBER]
        members = "JOIN accounts_membership ON user_id = accounts_user.id WHERE is_active AND organisation_id = %s"
        people = sql.instances(User, f"{members} AND role IN {sql.marks(roles)}", organisation_id, *roles)
    queue_mail([(person.email, person.language) for person in people], subject, body)


def mail_those_who_can_act(row: Waiting, **_: Any) -> None:
    closing = say("This waits for {who} on {registry}.", who=row.who, registry=settings.REGISTRY_NAME)
    body = joined([row.title, "\n", row.about, f"\n\n{absolute(row.url)}\n\n", closing, "\n"], "")
    subject = say("{title} ({about})", title=row.title, about=row.about)
    mail_party(row.organisation_id, subject, body)
