"""Taking a file, answers about it, and its removal."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from quantification.errors import InputError
from quantification.intake.limits import MAX_TABLE_BYTES
from quantification.intake.options import ReadOptions
from quantification.messages import say
from quantification.protocols.inputs import parse
from registry.accounts.actor import Actor
from registry.core import files, jobs
from registry.core.errors import Refused
from registry.core.models import StoredFile
from registry.core.timeline import record
from registry.reporting.memory import Answer, with_answers
from registry.reporting.models import Period, Upload
from registry.reporting.services import reading, runs
from registry.reporting.services.status import lock_for_editing
from registry.reporting.slots import find_slot

TABLE_LIMIT_MB = MAX_TABLE_BYTES // files.MEGABYTE


def add_upload(
    actor: Actor, period: Period, *, slot: str, file: UploadedFile, options: dict[str, Any] | None = None
) -> Upload:
    period.project.require_editor(actor)
    jobs.require_room(period.project.operator_id)
    stored, name = files.store_upload(file, limit_mb=TABLE_LIMIT_MB)
    with transaction.atomic():
        period = lock_for_editing(actor, period)
        return _start_reading(actor, period, slot, stored, name, _parsed(options or {}))


@transaction.atomic
def read_again(
    actor: Actor, upload: Upload, *, options: dict[str, Any] | None = None, answers: Sequence[Answer] = ()
) -> Upload:
    """Read the same file anew. `options` replace all its answers so far, and `answers` change single ones."""
    period = lock_for_editing(actor, upload.period)
    _require_current(upload)
    jobs.require_room(period.project.operator_id)
    given = _parsed(upload.options if options is None else options)
    return _start_reading(actor, period, upload.slot, upload.file, upload.name, with_answers(given, answers))


@transaction.atomic
def discard(actor: Actor, upload: Upload) -> None:
    """Remove an upload, stopping its job if that still runs. The one that it was to replace counts again."""
    period = lock_for_editing(actor, upload.period)
    _require_current(upload)
    _discard([upload])
    summary = say("{period}: removed {file}", period=period.label, file=upload.name)
    record(actor, "upload.discarded", upload, summary, project_id=period.project_id, shared=False)
    runs.restart(period)


def _require_current(upload: Upload) -> None:
    if Upload.objects.filter(id=upload.id, is_discarded=True).exists():
        raise Refused("conflict", say("This upload has been replaced or removed meanwhile."))


def _discard(uploads: Iterable[Upload]) -> None:
    for upload in uploads:
        jobs.cancel(upload.glance)
        jobs.cancel(upload.job)
        Upload.objects.filter(id=upload.id).update(is_discarded=True)


def _parsed(options: dict[str, Any]) -> ReadOptions:
    try:
        return parse(ReadOptions, options)
    except InputError as error:
        raise error.under("options") from None


def _start_reading(
    actor: Actor, period: Period, slot: str, file: StoredFile, name: str, options: ReadOptions
) -> Upload:
    find_slot(period, slot)
    _discard(period.uploads.filter(slot=slot, is_discarded=False, extract=None))
    assert actor.organisation
    upload = Upload(period=period, slot=slot, file=file, name=name, organisation=actor.organisation)
    upload.options = options.model_dump(mode="json", exclude_defaults=True)
    owner, upload_id = period.project.operator_id, str(upload.id)
    upload.glance = jobs.enqueue(reading.glance, organisation_id=owner, upload_id=upload_id)
    upload.job = jobs.enqueue(reading.read, organisation_id=owner, queue=runs.queue_for(file.size), upload_id=upload_id)
    upload.save()
    summary = say("{period}: uploaded {file}", period=period.label, file=name)
    record(actor, "upload.added", upload, summary, project_id=period.project_id, shared=False)
    runs.restart(period)
    return upload
