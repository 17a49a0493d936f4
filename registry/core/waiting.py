""" "Waiting for you" rows. They also serve as each project's next step."""

from typing import Protocol
from uuid import UUID

from django.utils import timezone

from registry.core.models import Waiting
from registry.core.signals import waiting_added


class Party(Protocol):
    @property
    def id(self) -> UUID: ...

    @property
    def name(self) -> str: ...


STAFF = None


def wait_for(
    party: Party | None,
    key: str,
    title: str,
    *,
    about: str,
    url: str,
    project_id: UUID | None = None,
    shared: bool = True,
    mail: bool = True,
) -> None:
    """Put a row before an organisation or STAFF. It replaces the row with the same key, whoever that waited for.

    Its people get one mail, unless the same row stood already. Turn `mail` off for their own drafts.
    """
    organisation_id = party.id if party else None
    stood = Waiting.objects.filter(key=key, organisation_id=organisation_id, title=title).exists()
    row, _ = Waiting.objects.update_or_create(
        key=key,
        defaults={
            "organisation_id": organisation_id,
            "who": party.name if party else "Registry staff",
            "project_id": project_id,
            "title": title,
            "about": about,
            "url": url,
            "shared": shared,
            **({} if stood else {"created_at": timezone.now()}),
        },
    )
    if mail and not stood:
        waiting_added.send(Waiting, row=row)


def stop_waiting(*keys: str) -> None:
    Waiting.objects.filter(key__in=keys).delete()
