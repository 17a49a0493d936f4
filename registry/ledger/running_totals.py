"""Sums that would otherwise read the whole ledger. They change with its entries, under its lock, and are audited."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any
from uuid import UUID

from django.db import models

from registry.core import sql
from registry.ledger.models import WHOLE_REGISTRY, Balance, Entry, Exposure, Status


def count_in(entries: Iterable[Entry]) -> None:
    balances: Counter[tuple[Any, ...]] = Counter()
    exposures: Counter[tuple[Any, ...]] = Counter()
    for entry in entries:
        sides = [(entry.to_account_id, entry.to_status, entry.quantity)]
        if entry.from_account_id:
            sides.append((entry.from_account_id, entry.from_status, -entry.quantity))
        for account_id, status, credits in sides:
            balances[account_id, status] += credits
            balances[WHOLE_REGISTRY, status] += credits
            if status != Status.CANCELLED:
                exposures[entry.batch.project_id, entry.batch.programme] += credits
    _add(Balance, ("account_id", "status"), balances)
    _add(Exposure, ("project_id", "programme"), exposures)


def write_off(credits: int, *, project_id: UUID, programme: str) -> None:
    """Take a loss, or give back one that was overstated. The caller holds the ledger's lock."""
    _add(Exposure, ("project_id", "programme"), Counter({(project_id, programme): -credits}))


def _add(model: type[models.Model], key: Sequence[str], changes: Counter[tuple[Any, ...]]) -> None:
    """One statement. The ORM's upsert can set a column, but cannot add to it."""
    table, columns = model._meta.db_table, ", ".join(key)
    if rows := [(id, str(text), credits) for (id, text), credits in changes.items() if credits]:
        sql.execute(
            f"INSERT INTO {table} ({columns}, credits) VALUES {', '.join(map(sql.marks, rows))} "
            f"ON CONFLICT ({columns}) DO UPDATE SET credits = {table}.credits + excluded.credits",
            *(value for row in rows for value in row),
        )
