"""The message broker, which only wakes workers."""

import logging
from typing import Any

from celery import current_app
from django.conf import settings

from registry.core.models import Job

logger = logging.getLogger(__name__)


def _connection() -> Any:
    """One that gives up at once, since a request is waiting."""
    return current_app.connection_for_write(transport_options={"max_retries": 0} if settings.REDIS_URL else {})


def wake(job: Job) -> None:
    try:
        with _connection() as connection:
            task = "registry.core.tasks.run_job"
            current_app.send_task(task, [job.queue], queue=job.queue, connection=connection, retry=False)
    except Exception as error:
        logger.warning("The broker did not take job %s (%s). The sweeper will send it again.", job.id, error)


def ping() -> None:
    with _connection() as connection:
        connection.connect()


def prepare() -> None:
    """Create the embedded broker's tables, before several processes race to."""
    if settings.REDIS_URL:
        return
    with _connection() as connection:
        for queue in ("quick", "heavy"):
            connection.default_channel.queue_declare(queue)


def prune() -> None:
    """The embedded broker marks a consumed message, but never deletes it."""
    if settings.REDIS_URL:
        return
    with _connection() as connection:
        channel = connection.default_channel
        channel.session.query(channel.message_cls).filter_by(visible=False).delete()
        channel.session.commit()
