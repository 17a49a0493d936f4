"""A run's workbook is written once in each language, by a worker, since a million trees take minutes."""

import tempfile

from django.db import transaction
from django.utils import translation

from quantification.messages import say
from registry.core import files, jobs
from registry.core.errors import Refused
from registry.projects.services.access import lock_project
from registry.reporting.models import Run
from registry.reporting.services.runs import queue_for
from verification.models import Workbook
from verification.reports.workbook import write_workbook


def workbook_of(run: Run) -> Workbook:
    """The workbook in the active language, begun now if it is new. The caller has checked who asks."""
    if not run.result:
        raise Refused("no_result", say("This run has no result to put in a workbook."))
    language = translation.get_language()
    workbook = _begun(run, language) or _begin(run, language)
    if not (workbook.file_id or workbook.job.is_active):
        workbook.delete()
        raise Refused("workbook_failed", say("The workbook could not be written. Ask again to have another try."))
    return workbook


def _begun(run: Run, language: str) -> Workbook | None:
    return (
        Workbook.objects.filter(run=run, is_draft=run.version is None, language=language).select_related("job").first()
    )


@transaction.atomic
def _begin(run: Run, language: str) -> Workbook:
    project = lock_project(run.period.project_id)
    if begun := _begun(run, language):
        return begun
    queue = queue_for(sum(run.uploads.values_list("file__size", flat=True)))
    job = jobs.enqueue(write, organisation_id=project.operator_id, queue=queue, run_id=str(run.id), language=language)
    return Workbook.objects.create(run=run, is_draft=run.version is None, language=language, job=job)


def write(attempt: jobs.Attempt, run_id: str, language: str) -> None:
    with tempfile.TemporaryFile() as file, translation.override(language):
        write_workbook(Run.objects.get(id=run_id), file, attempt.progress)
        stored = files.store(file)
    with attempt.finishing():
        Workbook.objects.filter(job=attempt.job).update(file=stored)
