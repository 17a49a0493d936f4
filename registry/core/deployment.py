"""Refuses a database that is not for this server: a later release's, or a demo's with its public passwords."""

from typing import Any

from django.conf import settings
from django.contrib.auth import get_user_model
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from quantification.errors import InputError
from registry.core.models import Deployment

ELSEWHERE = "Set TALLYWOOD_DATA (or DATABASE_URL) to a new place."


def refuse_later_database(**_: Any) -> None:
    loader = MigrationLoader(connection)
    squashed = {key for migration in loader.disk_migrations.values() for key in migration.replaces}
    if unknown := sorted(set(loader.applied_migrations or ()) - set(loader.disk_migrations) - squashed):
        name = ".".join(unknown[0])
        raise InputError(f"This database comes from a later Tallywood: it has the migration {name}. Install that one.")


def refuse_mixed_data() -> None:
    holds_demo = Deployment.objects.filter(is_demo=True).exists()
    if holds_demo and not settings.DEMO:
        raise InputError(f"This database holds the demo, whose passwords are public. {ELSEWHERE}")
    if settings.DEMO and not holds_demo:
        if get_user_model().objects.exists():
            raise InputError(f"This database holds real data, so the demo will not touch it. {ELSEWHERE}")
        Deployment.objects.create(is_demo=True)
    # A server may fork after this.
    if not connection.in_atomic_block:
        connection.close()
