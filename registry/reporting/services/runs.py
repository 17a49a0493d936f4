"""Calculating a period in a worker."""

import copy
from dataclasses import asdict

import pyarrow as pa

from quantification import ENGINE_VERSION
from quantification.engine import Carried, run_period
from quantification.errors import InputError
from quantification.messages.storing import dump
from registry.core import jobs
from registry.projects.services.access import lock_project
from registry.reporting.inventory_checks import check_run
from registry.reporting.models import Period, Run, Standing
from registry.reporting.slots import working_slots
from registry.reporting.sources import StoredSources, release_memory, table_name
from registry.reporting.tables import store_table

# Work on more than this goes to its own worker, so that it never holds up small jobs.
HEAVY_BYTES = 2_000_000
# The rest of the progress bar is for the inventory checks.
ENGINE_SHARE = 0.3


def queue_for(size: int) -> str:
    return jobs.HEAVY if size > HEAVY_BYTES else jobs.QUICK


def restart(period: Period) -> None:
    """Drop the working result and, if every upload is settled, start another. The caller holds the lock."""
    if period.working_run:
        jobs.cancel(period.working_run.job)
    filled = working_slots(period)
    period.working_run = None
    if not any(place.unsettled for place in filled):
        standing = Standing.of(period.project)
        inputs = copy.deepcopy(period.inputs) | standing.ledger_inputs
        uploads = []
        for place in filled:
            if place.ready and place.ready.extract_id:
                place.slot.fill(inputs, table_name(place.ready.extract_id))
                uploads.append(place.ready)
        run = Run(
            period=period,
            standing_revision=standing.revision,
            start=standing.carried,
            facts=period.project.facts,
            inputs=inputs,
        )
        queue = queue_for(sum(upload.file.size for upload in uploads))
        run.job = jobs.enqueue(calculate, organisation_id=period.project.operator_id, queue=queue, run_id=str(run.id))
        run.save()
        run.uploads.set(uploads)
        period.working_run = run
    period.save(update_fields=["working_run"])


def calculate(attempt: jobs.Attempt, run_id: str) -> None:
    run = Run.objects.select_related("period__project").get(id=run_id)
    run.engine_version = ENGINE_VERSION
    try:
        facts, inputs, _ = run.step_arguments
        start = Carried.model_validate(run.start)
        outcome = run_period(run.period.project.protocol, facts, inputs, start, StoredSources())
    except InputError as error:
        run.problems = [asdict(problem) for problem in error.problems]
    else:
        run.result = dump(outcome)
        found = check_run(run, lambda done: attempt.progress(ENGINE_SHARE + done * (1 - ENGINE_SHARE)))
        run.inventory_checks = [check.model_dump() for check in found.checks]
        run.inventory_breakdowns = [breakdown.model_dump() for breakdown in found.breakdowns]
        run.checked_rows = store_table(pa.concat_tables(found.rows)) if found.rows else None
        del found
    release_memory()
    with attempt.finishing():
        lock_project(run.period.project_id)
        run.save()
