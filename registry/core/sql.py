"""Plain SQL for both databases, for the few statements that every move of credits runs. Use the ORM elsewhere.

The ORM takes longer to build such a statement than the database takes to run it, and the ledger is locked meanwhile."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cache
from typing import Any, TypeVar
from uuid import UUID

import psycopg
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model

M = TypeVar("M", bound=Model)
ROWS_AN_INSERT = 50


def marks(values: Collection[Any]) -> str:
    return f"({', '.join(['%s'] * len(values))})"


def _stored(value: Any, connection: Any) -> Any:
    if isinstance(value, UUID) and not connection.features.has_native_uuid_field:
        return value.hex
    return connection.ops.adapt_datetimefield_value(value) if isinstance(value, datetime) else value


def _cursor(connection: Any) -> Any:
    if connection.vendor != "postgresql":
        return connection.cursor()
    # Django's cursor writes the values into the text. This one sends them apart, so a plan can be kept.
    connection.close_if_health_check_failed()
    connection.ensure_connection()
    wrap = connection.make_debug_cursor if connection.queries_logged else connection.make_cursor
    with connection.wrap_database_errors:
        return wrap(psycopg.Cursor(connection.connection))


@contextmanager
def _run(statement: str, values: Sequence[Any]) -> Iterator[Any]:
    connection = connections[DEFAULT_DB_ALIAS]
    with _cursor(connection) as cursor:
        cursor.execute(statement, [_stored(value, connection) for value in values])
        yield cursor


def execute(statement: str, *values: Any) -> int:
    """Returns how many rows it changed."""
    with _run(statement, values) as cursor:
        return int(cursor.rowcount)


def select(statement: str, *values: Any) -> list[tuple[Any, ...]]:
    """Only text and numbers read alike on both databases. For other columns, use `columns` and `instance`."""
    with _run(statement, values) as cursor:
        return list(cursor.fetchall())


def for_update() -> str:
    """Empty on SQLite, where a transaction is the only writer."""
    connection = connections[DEFAULT_DB_ALIAS]
    if not connection.in_atomic_block:
        raise RuntimeError("A lock outside a transaction holds nothing.")
    return "FOR UPDATE" if connection.features.has_select_for_update else ""


@cache
def columns(model: type[Model]) -> str:
    return ", ".join(f'{model._meta.db_table}."{field.column}"' for field in model._meta.concrete_fields)


@cache
def _converters(model: type[Model]) -> list[tuple[int, Any, Any]]:
    """What the ORM applies to the values that it reads, each with its column and that column's place."""
    connection = connections[DEFAULT_DB_ALIAS]
    read = [field.get_col(model._meta.db_table) for field in model._meta.concrete_fields]
    return [
        (place, column, convert)
        for place, column in enumerate(read)
        for convert in connection.ops.get_db_converters(column) + column.get_db_converters(connection)
    ]


def instance(model: type[M], row: Sequence[Any]) -> M:
    """From a row that begins with the model's `columns`."""
    names = [field.attname for field in model._meta.concrete_fields]
    values = list(row[: len(names)])
    for place, column, convert in _converters(model):
        values[place] = convert(values[place], column, connections[DEFAULT_DB_ALIAS])
    return model.from_db(DEFAULT_DB_ALIAS, names, values)


def instances(model: type[M], rest: str, *values: Any) -> list[M]:
    """`rest` is what follows the table's name: joins, conditions and order."""
    return [
        instance(model, row) for row in select(f"SELECT {columns(model)} FROM {model._meta.db_table} {rest}", *values)
    ]


def _insertion(rows: Sequence[Model], ending: str) -> tuple[Any, ...]:
    """The statement, and then its values."""
    connection, meta = connections[DEFAULT_DB_ALIAS], rows[0]._meta
    fields = [field for field in meta.concrete_fields if field is not meta.auto_field]
    names = ", ".join(f'"{field.column}"' for field in fields)
    for row in rows:
        row._state.adding, row._state.db = False, DEFAULT_DB_ALIAS
    return (
        f"INSERT INTO {meta.db_table} ({names}) VALUES {', '.join([marks(fields)] * len(rows))} {ending}",
        *(field.get_db_prep_save(field.pre_save(row, True), connection) for row in rows for field in fields),
    )


def insert(rows: Sequence[Model], on_conflict: str = "") -> None:
    """Like `bulk_create`, for rows of one model. An id that the database gives is not read back."""
    for start in range(0, len(rows), ROWS_AN_INSERT):
        execute(*_insertion(rows[start : start + ROWS_AN_INSERT], on_conflict))


def insert_numbered(row: Model) -> None:
    """Like `save`, for a new row whose id the database gives."""
    if connections[DEFAULT_DB_ALIAS].features.can_return_columns_from_insert:
        ((row.pk,),) = select(*_insertion([row], "RETURNING id"))
    else:
        row.save()
