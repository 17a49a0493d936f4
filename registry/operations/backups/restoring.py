"""Restoring a backup into an empty registry."""

import zipfile
import zlib
from itertools import islice
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.contrib.auth import get_user_model
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.state import ProjectState
from pydantic import ValidationError

from quantification.errors import InputError
from registry.operations.backups import layout

BATCH = 2000


def restore_backup(source: Path) -> layout.Manifest:
    """The database is filled in one transaction, so a restore that fails can simply be run again."""
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = layout.Manifest.model_validate_json(archive.read(layout.MANIFEST))
            _require_known(manifest)
            _clear_unused_database()
            _restore_files(archive, manifest)
            _restore_rows(archive, manifest, _migrate_to(manifest))
            secret_key = archive.read(layout.SECRET_KEY)
    except OSError as error:
        raise InputError(f"The restore stopped: {error}.", file=str(source)) from None
    except (zipfile.BadZipFile, zlib.error, KeyError, ValidationError):
        raise InputError("This is not a whole Tallywood backup.", file=str(source)) from None
    key_file = settings.DATA / "secret_key"
    key_file.touch(0o600)
    key_file.write_bytes(secret_key)
    call_command("migrate", verbosity=0)
    return manifest


def _require_known(manifest: layout.Manifest) -> None:
    if manifest.format > layout.FORMAT or not set(manifest.migrations) <= set(MigrationLoader(None).disk_migrations):
        raise InputError(f"This backup comes from a later Tallywood ({manifest.engine}). Install that one.")


def _clear_unused_database() -> None:
    """A database that was migrated but never used is emptied, to be built up to the backup's own shape."""
    existing = set(connection.introspection.table_names())
    if get_user_model()._meta.db_table in existing and get_user_model().objects.exists():
        raise InputError("This registry is in use, and a restore never overwrites one. Name an empty database.")
    ours = {model._meta.db_table for model in apps.get_models(include_auto_created=True)} | {"django_migrations"}
    with connection.schema_editor() as editor:
        for table in existing & ours:
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})


def _migrate_to(manifest: layout.Manifest) -> ProjectState:
    executor = MigrationExecutor(connection)
    graph, applied = executor.loader.graph, set(manifest.migrations)
    order = dict.fromkeys(step for target in manifest.migrations for step in graph.forwards_plan(target))
    plan = [(graph.nodes[step], False) for step in order if step in applied]
    return executor.migrate(manifest.migrations, plan=plan)


def _restore_files(archive: zipfile.ZipFile, manifest: layout.Manifest) -> None:
    members = [name for name in archive.namelist() if name.startswith(layout.FILES)]
    if len(members) != manifest.files:
        raise zipfile.BadZipFile
    for member in members:
        with archive.open(member) as content:
            default_storage.save(member.removeprefix(layout.FILES), File(content))


@transaction.atomic
def _restore_rows(archive: zipfile.ZipFile, manifest: layout.Manifest, state: ProjectState) -> None:
    tables = list(layout.tables_of(state))
    with connection.cursor() as cursor:
        for name, model, columns in tables:
            with archive.open(name) as lines:
                # Plain inserts, so that no model's defaults or `save` can alter a row.
                while batch := [_prepared(line, columns) for line in islice(lines, BATCH)]:
                    cursor.executemany(_insert(model, columns), batch)
            if model._base_manager.count() != manifest.rows[name]:
                raise zipfile.BadZipFile
        for statement in connection.ops.sequence_reset_sql(no_style(), [model for _, model, _ in tables]):
            cursor.execute(statement)


def _prepared(line: bytes, columns: list[Any]) -> list[Any]:
    values = layout.decode(line, columns)
    return [column.get_db_prep_save(value, connection) for value, column in zip(values, columns, strict=True)]


def _insert(model: Any, columns: list[Any]) -> str:
    quote = connection.ops.quote_name
    names, marks = ", ".join(quote(column.column) for column in columns), ", ".join(["%s"] * len(columns))
    return f"INSERT INTO {quote(model._meta.db_table)} ({names}) VALUES ({marks})"
