"""The audit log. A service records its event in the same transaction as its change."""

from typing import Protocol
from uuid import UUID

from django.db.models import Model

from registry.core import sql
from registry.core.models import AuditEvent, Change


class Doer(Protocol):
    @property
    def user_id(self) -> UUID: ...

    @property
    def organisation_id(self) -> UUID | None: ...


def record(
    actor: Doer | None,
    verb: str,
    subject: Model,
    summary: str,
    *,
    project_id: UUID | None = None,
    shared: bool = True,
    also_for: UUID | None = None,
) -> AuditEvent:
    """`verb` is a stable code such as `period.submitted`. `summary` must hold no person's name or address."""
    event = AuditEvent(
        actor_id=actor.user_id if actor else None,
        organisation_id=actor.organisation_id if actor else None,
        project_id=project_id,
        verb=verb,
        subject_id=str(subject.pk),
        summary=summary,
        shared=shared,
        also_for=also_for,
    )
    sql.insert_numbered(event)
    sql.insert([Change(event=event)])
    return event
