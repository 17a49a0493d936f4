"""Taking a backup while the registry runs."""

import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader

from quantification import ENGINE_VERSION
from quantification.errors import InputError
from registry.core import files
from registry.core.models import StoredFile
from registry.core.storage import DRAFT_PREFIX
from registry.operations.backups import layout


def write_backup(target: Path) -> layout.Manifest:
    if target.exists():
        raise InputError("This file exists, and a backup never overwrites one.", file=str(target))
    loader = MigrationLoader(connection)
    applied = sorted(loader.applied_migrations or ())
    if not applied:
        raise InputError("There is no registry in this database. Check TALLYWOOD_DATA and DATABASE_URL.")
    try:
        # The draft is readable by its owner alone, as a file with keys in it must be.
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            draft = Path(folder) / "backup"
            draft.touch(0o600)
            with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
                manifest = _write(archive, loader, applied)
            draft.replace(target)
    except OSError as error:
        raise InputError(f"The backup cannot be written: {error}.", file=str(target)) from None
    return manifest


def _write(archive: zipfile.ZipFile, loader: MigrationLoader, applied: list[tuple[str, str]]) -> layout.Manifest:
    rows = {}
    with _snapshot():
        for name, model, columns in layout.tables_of(loader.project_state(applied)):
            with archive.open(name, "w", force_zip64=True) as member:
                rows[name] = 0
                for row in model._base_manager.values_list(*(column.attname for column in columns)).iterator():
                    member.write(layout.encode(row))
                    rows[name] += 1
        needed = {files.location(sha256) for sha256 in StoredFile.objects.values_list("sha256", flat=True).iterator()}
    # A file is stored before the row that names it, so listing them now finds all that the snapshot needs.
    stored = list(_stored_names(""))
    if lost := sorted(needed - set(stored)):
        raise InputError(f"{len(lost):,} stored files are missing, such as {lost[0]}. No backup was written.")
    for name in stored:
        with default_storage.open(name) as source, archive.open(layout.FILES + name, "w", force_zip64=True) as member:
            shutil.copyfileobj(source, member, files.CHUNK)
    manifest = layout.Manifest(
        format=layout.FORMAT, engine=ENGINE_VERSION, migrations=applied, rows=rows, files=len(stored)
    )
    archive.writestr(layout.SECRET_KEY, settings.SECRET_KEY)
    archive.writestr(layout.MANIFEST, manifest.model_dump_json(indent=2))
    return manifest


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every read sees one moment, and no writer waits."""
    if connection.vendor == "sqlite":
        # Not `atomic`, whose BEGIN IMMEDIATE would hold the only write lock throughout.
        connection.cursor().execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            connection.cursor().execute("ROLLBACK")
    else:
        with transaction.atomic():
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield


def _stored_names(folder: str) -> Iterator[str]:
    try:
        folders, names = default_storage.listdir(folder)
    except FileNotFoundError:
        return
    yield from (folder + name for name in names)
    for inner in folders:
        if not inner.startswith(DRAFT_PREFIX):
            yield from _stored_names(f"{folder}{inner}/")
