"""Mail to the people for whom something waits."""

from typing import Any

from django.conf import settings

from quantification.messages import joined, say
from registry.accounts.models import Membership, User
from registry.core.mail import absolute, queue_mail
from registry.core.models import Waiting


def mail_those_who_can_act(row: Waiting, **_: Any) -> None:
    people = User.objects.filter(is_active=True)
    if row.organisation_id is None:
        people = people.filter(is_staff=True)
    else:
        roles = [Membership.Role.ADMIN, Membership.Role.MEMBER]
        people = people.filter(memberships__organisation=row.organisation_id, memberships__role__in=roles)
    closing = say("This waits for {who} on {registry}.", who=row.who, registry=settings.REGISTRY_NAME)
    body = joined([row.title, "\n", row.about, f"\n\n{absolute(row.url)}\n\n", closing, "\n"], "")
    subject = say("{title} ({about})", title=row.title, about=row.about)
    queue_mail(people.values_list("email", "language"), subject, body)
