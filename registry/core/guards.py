"""Database triggers that refuse to change or delete rows of models that declare `frozen_when`.

`frozen_when` is an SQL condition on the OLD row. The triggers are installed after every `migrate` rather than by a
migration, because SQLite drops a table's triggers whenever a migration rebuilds it.
"""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db import DEFAULT_DB_ALIAS, connections

ALWAYS = "1 = 1"
REFUSAL = "this record cannot be changed or deleted"
_POSTGRES_FUNCTION = f"""
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger AS $$
BEGIN RAISE EXCEPTION '{REFUSAL}' USING ERRCODE = 'integrity_constraint_violation'; END $$ LANGUAGE plpgsql
"""


def _guarded_tables(using: str) -> Iterator[tuple[str, str]]:
    existing = connections[using].introspection.table_names()
    for model in apps.get_models():
        if (condition := getattr(model, "frozen_when", None)) and model._meta.db_table in existing:
            yield model._meta.db_table, condition


def install(using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    connection = connections[using]
    statements = [] if connection.vendor == "sqlite" else [_POSTGRES_FUNCTION]
    for table, condition in _guarded_tables(using):
        for event in ("update", "delete"):
            trigger = f"{table}_no_{event} BEFORE {event} ON {table} FOR EACH ROW WHEN ({condition})"
            if connection.vendor == "sqlite":
                statements.append(f"CREATE TRIGGER IF NOT EXISTS {trigger} BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END")
            else:
                statements.append(f"CREATE OR REPLACE TRIGGER {trigger} EXECUTE FUNCTION refuse_change()")
        if connection.vendor != "sqlite":
            trigger = f"{table}_no_truncate BEFORE TRUNCATE ON {table}"
            statements.append(f"CREATE OR REPLACE TRIGGER {trigger} EXECUTE FUNCTION refuse_change()")
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def lift(using: str = DEFAULT_DB_ALIAS) -> None:
    connection = connections[using]
    with connection.cursor() as cursor:
        for table, _ in list(_guarded_tables(using)):
            on_table = "" if connection.vendor == "sqlite" else f" ON {table}"
            for event in ("update", "delete", "truncate"):
                cursor.execute(f"DROP TRIGGER IF EXISTS {table}_no_{event}{on_table}")


def lift_for_migration(using: str, plan: list[Any], **_: Any) -> None:
    if plan:
        lift(using)
