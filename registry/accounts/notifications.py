"""Mail to the people for whom something waits."""

from typing import Any

from django.conf import settings

from quantification.messages import joined, say
from registry.accounts.models import Membership, User
from registry.core import sql
from registry.core.mail import absolute, queue_mail
from registry.core.models import Waiting


def mail_those_who_can_act(row: Waiting, **_: Any) -> None:
    if row.organisation_id is None:
        people = sql.instances(User, "WHERE is_active AND is_staff")
    else:
        roles = [Membership.Role.ADMIN, Membership.Role.MEMBER]
        members = "JOIN accounts_membership ON user_id = accounts_user.id WHERE is_active AND organisation_id = %s"
        people = sql.instances(User, f"{members} AND role IN {sql.marks(roles)}", row.organisation_id, *roles)
    closing = say("This waits for {who} on {registry}.", who=row.who, registry=settings.REGISTRY_NAME)
    body = joined([row.title, "\n", row.about, f"\n\n{absolute(row.url)}\n\n", closing, "\n"], "")
    subject = say("{title} ({about})", title=row.title, about=row.about)
    queue_mail([(person.email, person.language) for person in people], subject, body)
