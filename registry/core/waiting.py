""" "Waiting for you" rows. They also serve as each project's next step."""

from typing import Protocol
from uuid import UUID

from django.utils import timezone

from quantification.messages import say
from registry.core import sql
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
    before = next(iter(sql.instances(Waiting, 'WHERE "key" = %s', key)), None)
    stood = before is not None and (before.organisation_id, before.title) == (organisation_id, title)
    fields = {
        "organisation_id": organisation_id,
        "who": party.name if party else say("Registry staff"),
        "project_id": project_id,
        "title": title,
        "about": about,
        "url": url,
        "shared": shared,
        "created_at": before.created_at if before and stood else timezone.now(),
    }
    row = Waiting(key=key, **fields)
    replaced = ", ".join(f"{name} = excluded.{name}" for name in fields)
    sql.insert([row], f'ON CONFLICT ("key") DO UPDATE SET {replaced}')
    if mail and not stood:
        waiting_added.send(Waiting, row=row)


def stop_waiting(*keys: str) -> None:
    if keys:
        sql.execute(f'DELETE FROM core_waiting WHERE "key" IN {sql.marks(keys)}', *keys)
