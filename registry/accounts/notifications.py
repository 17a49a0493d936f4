"""Mail to the people for whom something waits."""

from typing import Any

from django.conf import settings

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
    body = f"{row.title}\n{row.about}\n\n{absolute(row.url)}\n\nThis waits for {row.who} on {settings.REGISTRY_NAME}.\n"
    queue_mail(people.values_list("email", flat=True), f"{row.title} ({row.about})", body)
