from celery import shared_task

from registry.feeds import delivery


@shared_task
def dispatch() -> None:
    delivery.dispatch()
