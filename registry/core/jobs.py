"""The job table. A job is leased to one worker at a time, and its attempt count fences out a worker that lost it."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import F, Max, Min, QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from quantification.messages import say
from registry.core import broker
from registry.core.errors import Refused
from registry.core.logs import log_context, request_id
from registry.core.models import MAX_ATTEMPTS, Job

logger = logging.getLogger(__name__)

QUICK = "quick"
HEAVY = "heavy"
MAX_WAITING_PER_TENANT = 20
SECONDS_BETWEEN_PROGRESS = 0.3
GAVE_UP = say("The work failed several times through a fault of the registry, not of your data. Nothing was lost.")


class LeaseLost(Exception):
    """The job was cancelled, or handed to another worker."""


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


class Attempt:
    """What a handler is given. It may run twice, so it writes its results inside `finishing()` and nowhere else."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._reported_at = 0.0

    def _mine(self) -> QuerySet[Job]:
        return Job.objects.filter(id=self.job.id, status=Job.Status.RUNNING, attempts=self.job.attempts)

    def progress(self, fraction: float) -> None:
        if time.monotonic() - self._reported_at < SECONDS_BETWEEN_PROGRESS:
            return
        self._reported_at = time.monotonic()
        if not self._mine().update(progress=fraction):
            raise LeaseLost

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """One transaction for the handler's results and the job's end. It rolls back if the lease was lost."""
        with transaction.atomic():
            yield
            if not self._finish():
                raise LeaseLost

    def _finish(self) -> int:
        return self._mine().update(status=Job.Status.DONE, progress=1, error="", finished_at=timezone.now())

    def _keep_lease(self, until: threading.Event) -> None:
        while not until.wait(settings.JOB_LEASE_SECONDS / 4):
            try:
                self._mine().update(lease_until=_lease_end())
            except DatabaseError:
                logger.warning("Could not renew the lease of job %s.", self.job.id)
            finally:
                connection.close()

    def run(self) -> None:
        ended = threading.Event()
        threading.Thread(target=self._keep_lease, args=[ended], daemon=True).start()
        try:
            import_string(self.job.handler)(self, **self.job.arguments)
            self._finish()
        except LeaseLost:
            logger.info("Job %s was cancelled or taken over.", self.job.id)
        except Exception:
            logger.exception("Job %s failed on attempt %s.", self.job.id, self.job.attempts)
            # The sweeper tries again, or gives up.
            self._mine().update(lease_until=timezone.now())
        finally:
            ended.set()


def enqueue(
    handler: Callable[..., None] | str, *, organisation_id: UUID | None = None, queue: str = QUICK, **arguments: Any
) -> Job:
    """Have a worker call `handler(attempt, **arguments)` once the present transaction commits."""
    name = handler if isinstance(handler, str) else f"{handler.__module__}.{handler.__qualname__}"
    job = Job.objects.create(
        handler=name,
        arguments=arguments,
        queue=queue,
        organisation_id=organisation_id,
        lease_until=_lease_end(),
        request_id=request_id(),
    )
    transaction.on_commit(lambda: broker.wake(job))
    return job


def require_room(organisation_id: UUID) -> None:
    """Call this before work that a tenant can ask for at will."""
    if Job.objects.filter(status=Job.Status.QUEUED, organisation_id=organisation_id).count() >= MAX_WAITING_PER_TENANT:
        raise Refused(
            "too_many_jobs", say("Your organisation has many jobs waiting. Try again when some have finished.")
        )


def retry(job: Job) -> bool:
    failed = Job.objects.filter(id=job.id, status=Job.Status.FAILED)
    again = {"attempt_limit": F("attempts") + MAX_ATTEMPTS, "progress": 0, "error": "", "finished_at": None}
    if not failed.update(status=Job.Status.QUEUED, lease_until=_lease_end(), **again):
        return False
    transaction.on_commit(lambda: broker.wake(job))
    return True


def cancel(job: Job) -> bool:
    """A failed job too, so that staff cannot retry work that is no longer wanted."""
    unfinished = Job.objects.filter(id=job.id, status__in=[Job.Status.QUEUED, Job.Status.RUNNING, Job.Status.FAILED])
    return bool(unfinished.update(status=Job.Status.CANCELLED, finished_at=timezone.now()))


def run_next(queue: str) -> None:
    """Answer one message. Tenants take turns, so one with many jobs does not keep the others waiting."""
    while job := _next_in_turn(queue):
        if run(job.id):
            return


def _next_in_turn(queue: str) -> Job | None:
    queued = Job.objects.filter(status=Job.Status.QUEUED, queue=queue)

    def last_turn(tenant: Any) -> tuple[float, datetime]:
        last = Job.objects.filter(organisation_id=tenant["organisation_id"]).aggregate(at=Max("started_at"))["at"]
        return last.timestamp() if last else 0, tenant["since"]

    for tenant in sorted(queued.values("organisation_id").annotate(since=Min("created_at")), key=last_turn):
        if job := queued.filter(organisation_id=tenant["organisation_id"]).order_by("created_at").first():
            return job
    return None


def run(job_id: UUID | str) -> bool:
    """Run the job, unless another worker has taken it."""
    with transaction.atomic():
        queued = Job.objects.filter(id=job_id, status=Job.Status.QUEUED)
        if not queued.update(
            status=Job.Status.RUNNING, attempts=F("attempts") + 1, lease_until=_lease_end(), started_at=timezone.now()
        ):
            return False
        job = Job.objects.get(id=job_id)
    with log_context(request_id=job.request_id, job_id=str(job.id)):
        Attempt(job).run()
    return True


def sweep() -> None:
    """Requeue jobs whose worker died or failed, and send again for those whose message was lost."""
    now = timezone.now()
    abandoned = Job.objects.filter(status=Job.Status.RUNNING, lease_until__lte=now)
    abandoned.filter(attempts__gte=F("attempt_limit")).update(status=Job.Status.FAILED, error=GAVE_UP, finished_at=now)
    abandoned.update(status=Job.Status.QUEUED, progress=0)
    for job in Job.objects.filter(status=Job.Status.QUEUED, lease_until__lte=now).order_by("created_at"):
        Job.objects.filter(id=job.id, status=Job.Status.QUEUED).update(lease_until=_lease_end())
        broker.wake(job)
