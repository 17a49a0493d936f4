""" "Waiting for you" rows. They also serve as each project's next step."""

from typing import Protocol
from uuid import UUID

from django.utils import timezone

from quantification.messages import say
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
    before = Waiting.objects.filter(key=key).values_list("organisation_id", "title", "created_at").first()
    stood = before is not None and before[:2] == (organisation_id, title)
    fields = {
        "organisation_id": organisation_id,
        "who": party.name if party else say("Registry staff"),
        "project_id": project_id,
        "title": title,
        "about": about,
        "url": url,
        "shared": shared,
        "created_at": before[2] if before and stood else timezone.now(),
    }
    row = Waiting(key=key, **fields)
    # One statement, where update_or_create takes six.
    Waiting.objects.bulk_create([row], update_conflicts=True, unique_fields=["key"], update_fields=list(fields))
    if mail and not stood:
        waiting_added.send(Waiting, row=row)


def stop_waiting(*keys: str) -> None:
    Waiting.objects.filter(key__in=keys).delete()
