"""Whether each part that the registry depends on works."""

from collections.abc import Callable
from datetime import timedelta
from functools import cache

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from registry.core import broker
from registry.core.models import Pulse


@cache
def _require_migrated() -> None:
    """Cached once it passes, since reading the migrations is slow."""
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise LookupError("Migrations are waiting.")


def _require_pulse() -> None:
    Pulse.objects.get(at__gte=timezone.now() - timedelta(seconds=2 * settings.JOB_LEASE_SECONDS))


PROBES: dict[str, Callable[[], object]] = {
    "database": Pulse.objects.exists,
    "migrations": _require_migrated,
    "storage": lambda: default_storage.exists("readiness"),
    "broker": broker.ping,
    "scheduler_and_worker": _require_pulse,
}


def _works(probe: Callable[[], object]) -> bool:
    try:
        probe()
    except Exception:
        return False
    return True


def readiness() -> dict[str, bool]:
    return {part: _works(probe) for part, probe in PROBES.items()}
