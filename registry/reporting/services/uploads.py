"""Taking a file, and reading it in a worker."""

import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from quantification.errors import InputError
from quantification.intake.options import NeedsAnswer, ReadOptions
from quantification.intake.reader import read_table
from quantification.protocols.inputs import parse
from registry.accounts.actor import Actor
from registry.core import files, jobs
from registry.core.errors import Refused
from registry.core.models import StoredFile
from registry.core.timeline import record
from registry.projects.services.access import lock_project
from registry.reporting.models import Period, Upload
from registry.reporting.services import runs
from registry.reporting.services.status import lock_for_editing
from registry.reporting.slots import find_slot

TABLE_LIMIT_MB = 500
# The rest of the progress bar is for storing the extract.
READING_SHARE = 0.9


def add_upload(
    actor: Actor, period: Period, *, slot: str, file: UploadedFile, options: dict[str, Any] | None = None
) -> Upload:
    period.project.require_editor(actor)
    stored, name = files.store_upload(file, limit_mb=TABLE_LIMIT_MB)
    with transaction.atomic():
        period = lock_for_editing(actor, period)
        return _start_reading(actor, period, slot, stored, name, options or {})


@transaction.atomic
def read_again(actor: Actor, upload: Upload, *, options: dict[str, Any]) -> Upload:
    """Read the same file with other answers."""
    period = lock_for_editing(actor, upload.period)
    _require_current(upload)
    return _start_reading(actor, period, upload.slot, upload.file, upload.name, options)


@transaction.atomic
def discard(actor: Actor, upload: Upload) -> None:
    """Remove an upload, stopping its job if that still runs. The one that it was to replace counts again."""
    period = lock_for_editing(actor, upload.period)
    _require_current(upload)
    _discard([upload])
    summary = f"{period.label}: removed {upload.name}"
    record(actor, "upload.discarded", upload, summary, project_id=period.project_id, shared=False)
    runs.restart(period)


def _require_current(upload: Upload) -> None:
    if Upload.objects.filter(id=upload.id, is_discarded=True).exists():
        raise Refused("conflict", "This upload has been replaced or removed meanwhile.")


def _discard(uploads: Any) -> None:
    for upload in uploads:
        jobs.cancel(upload.job)
        Upload.objects.filter(id=upload.id).update(is_discarded=True)


def _start_reading(
    actor: Actor, period: Period, slot: str, file: StoredFile, name: str, options: dict[str, Any]
) -> Upload:
    find_slot(period, slot)
    try:
        options = parse(ReadOptions, options).model_dump(mode="json", exclude_defaults=True)
    except InputError as error:
        raise error.under("options") from None
    _discard(period.uploads.filter(slot=slot, is_discarded=False, extract=None))
    upload = Upload(period=period, slot=slot, file=file, name=name, options=options)
    upload.job = jobs.enqueue(
        read, organisation_id=period.project.operator_id, queue=runs.queue_for(file.size), upload_id=str(upload.id)
    )
    upload.save()
    summary = f"{period.label}: uploaded {name}"
    record(actor, "upload.added", upload, summary, project_id=period.project_id, shared=False)
    runs.restart(period)
    return upload


def read(attempt: jobs.Attempt, upload_id: str) -> None:
    upload = Upload.objects.select_related("period__project").get(id=upload_id)
    try:
        spec = find_slot(upload.period, upload.slot).spec
        with files.local_path(upload.file_id) as path:
            reading = read_table(
                path,
                spec,
                ReadOptions.model_validate(upload.options),
                name=upload.name,
                progress=lambda done: attempt.progress(done * READING_SHARE),
            )
    except NeedsAnswer as doubt:
        upload.questions = [question.model_dump(mode="json") for question in doubt.questions]
    except InputError as error:
        upload.problems = [asdict(problem) for problem in error.problems]
    else:
        upload.summary = reading.summary.model_dump(mode="json")
        upload.extract = _store_table(reading.extract.table)
        upload.set_aside = _store_table(reading.set_aside_rows)
    with attempt.finishing():
        period = lock_project(upload.period.project_id).periods.get(id=upload.period_id)
        upload.save()
        if upload.extract_id:
            # An inventory is one whole snapshot, so the new one replaces the old.
            period.uploads.filter(slot=upload.slot).exclude(id=upload.id).update(is_discarded=True)
            if period.is_editable:
                runs.restart(period)


def _store_table(table: pa.Table) -> StoredFile:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.parquet"
        pq.write_table(table, path)
        with path.open("rb") as written:
            return files.store(written)
