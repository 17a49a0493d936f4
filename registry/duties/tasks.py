from celery import shared_task

from registry.duties.services import notices


@shared_task
def remind() -> None:
    notices.remind()
