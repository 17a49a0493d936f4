from celery import shared_task
from django.utils import timezone

from registry.core import broker, jobs, mail
from registry.core.models import Pulse


@shared_task
def run_job(queue: str) -> None:
    jobs.run_next(queue)


@shared_task
def sweep() -> None:
    Pulse.objects.update_or_create(pk=1, defaults={"at": timezone.now()})
    jobs.sweep()
    broker.prune()


@shared_task
def send_mail() -> None:
    mail.send_due()
