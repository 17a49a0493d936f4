from django.db import transaction

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.core import jobs
from registry.core.errors import Refused
from registry.core.models import Job
from registry.core.timeline import record


@transaction.atomic
def retry_job(actor: Actor, job: Job) -> None:
    actor.require_staff()
    if not jobs.retry(job):
        raise Refused("wrong_status", say("Only a job that has failed can be tried again."))
    record(actor, "job.retried", job, say("Tried a failed job again"), shared=False)
