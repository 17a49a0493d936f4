""" "Waiting for you" rows. They also serve as each project's next step."""

from typing import Protocol
from uuid import UUID

from django.utils import timezone

from registry.core.models import Waiting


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
) -> None:
    """Put a row before an organisation or STAFF. It replaces the row with the same key, whoever that waited for."""
    Waiting.objects.update_or_create(
        key=key,
        defaults={
            "organisation_id": party.id if party else None,
            "who": party.name if party else "Registry staff",
            "project_id": project_id,
            "title": title,
            "about": about,
            "url": url,
            "shared": shared,
            "created_at": timezone.now(),
        },
    )


def stop_waiting(*keys: str) -> None:
    Waiting.objects.filter(key__in=keys).delete()
