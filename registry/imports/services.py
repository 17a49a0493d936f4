"""A dry run, and then the import itself. Both do the same work in a worker, but only one is kept."""

from collections.abc import Sequence
from dataclasses import asdict

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation

from quantification.errors import InputError, Problem
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.core import files, jobs
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.imports.models import Import, ImportFile

LIMIT_MB = 50


def imports_for(actor: Actor) -> QuerySet[Import]:
    actor.require_staff()
    return Import.objects.select_related("job", "checked_by").prefetch_related("files").order_by("-created_at")


def check(actor: Actor, *, tables: Sequence[UploadedFile], boundaries: Sequence[UploadedFile] = ()) -> Import:
    """Start a dry run."""
    actor.require_staff()
    if not tables:
        raise InputError(say("Choose a workbook, or CSV files."), field="tables")
    source = Import(checked_by=actor.user)
    given: list[ImportFile] = []
    for field, uploads in (("tables", tables), ("boundaries", boundaries)):
        for upload in uploads:
            file, name = files.store_upload(upload, limit_mb=LIMIT_MB, field=field)
            if name.casefold() in (other.name.casefold() for other in given):
                raise InputError(say("Two files have this name."), field=field, file=name)
            given.append(ImportFile(source=source, file=file, name=name, is_boundary=field == "boundaries"))
    with transaction.atomic():
        _start(source)
        ImportFile.objects.bulk_create(given)
    return source


@transaction.atomic
def confirm(actor: Actor, source: Import) -> Import:
    """Everything is checked again, since the registry may have changed since the dry run."""
    actor.require_staff()
    source = Import.objects.select_for_update().get(id=source.id)
    if source.status != "ready":
        raise Refused("wrong_status", say("Only a dry run that found no problem can be imported, and only once."))
    source.confirmed_by = actor.user
    _start(source)
    return source


def _start(source: Import) -> None:
    source.job = jobs.enqueue(work, queue=jobs.HEAVY, import_id=str(source.id))
    source.save()


@translation.override(settings.LANGUAGE_CODE)
def work(attempt: jobs.Attempt, import_id: str) -> None:
    """In English whoever asked, since the language decides how a number is read."""
    # The table reader is slow to load, and only a worker needs it.
    from registry.imports.planning import Plan
    from registry.imports.reading import Tables
    from registry.imports.writing import Writer

    source, tables = Import.objects.get(id=import_id), Tables()
    for given in source.files.filter(is_boundary=False):
        with files.local_path(given.file_id) as path:
            tables.read(path, given.name)
    actor, is_trial = Actor(source.confirmed_by or source.checked_by), source.confirmed_by is None
    writer = Writer(actor, source, Plan(tables), is_trial=is_trial) if tables.is_whole else None
    with attempt.finishing():
        with transaction.atomic():
            if writer:
                writer.write()
            transaction.set_rollback(is_trial or bool(tables.problems))
        source.problems = [asdict(each) for each in sorted(tables.problems, key=_by_place)]
        source.notes, source.summary = tables.notes, writer.summary if writer and not tables.problems else None
        if source.summary and not is_trial:
            source.imported_at = timezone.now()
            counts = {name: len(made) for name, made in source.summary.items()}
            summary = say(
                "Imported from an earlier registry (organisations: {organisations:,}, projects: {projects:,})", **counts
            )
            record(actor, "import.done", source, summary, shared=False)
        source.save()


def _by_place(problem: Problem) -> tuple[str, int]:
    return problem.file or "", problem.row or 0
