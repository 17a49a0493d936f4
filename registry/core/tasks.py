from celery import shared_task

from registry.core import broker, jobs, mail


@shared_task
def run_job(job_id: str) -> None:
    jobs.run(job_id)


@shared_task
def sweep() -> None:
    jobs.sweep()
    broker.prune()


@shared_task
def send_mail() -> None:
    mail.send_due()
