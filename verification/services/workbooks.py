"""A run's workbook is written once, by a worker, since a million trees take minutes."""

import tempfile

from django.db import transaction

from registry.core import files, jobs
from registry.core.errors import Refused
from registry.projects.services.access import lock_project
from registry.reporting.models import Run
from registry.reporting.services.runs import queue_for
from verification.models import Workbook
from verification.reports.workbook import write_workbook


def workbook_of(run: Run) -> Workbook:
    """The workbook, begun now if nobody has asked for it before. The caller has checked who asks."""
    if not run.result:
        raise Refused("no_result", "This run has no result to put in a workbook.")
    workbook = _begun(run) or _begin(run)
    if not (workbook.file_id or workbook.job.is_active):
        workbook.delete()
        raise Refused("workbook_failed", "The workbook could not be written. Ask again to have another try.")
    return workbook


def _begun(run: Run) -> Workbook | None:
    return Workbook.objects.filter(run=run, is_draft=run.version is None).select_related("job").first()


@transaction.atomic
def _begin(run: Run) -> Workbook:
    project = lock_project(run.period.project_id)
    if begun := _begun(run):
        return begun
    queue = queue_for(sum(run.uploads.values_list("file__size", flat=True)))
    job = jobs.enqueue(write, organisation_id=project.operator_id, queue=queue, run_id=str(run.id))
    return Workbook.objects.create(run=run, is_draft=run.version is None, job=job)


def write(attempt: jobs.Attempt, run_id: str) -> None:
    with tempfile.TemporaryFile() as file:
        write_workbook(Run.objects.get(id=run_id), file, attempt.progress)
        stored = files.store(file)
    with attempt.finishing():
        Workbook.objects.filter(job=attempt.job).update(file=stored)
