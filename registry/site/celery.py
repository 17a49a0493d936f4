"""The Celery application. Workers and the scheduler run as `celery -A registry.site.celery`."""

import os
import threading
import time

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "registry.site.settings")

if not os.environ.get("REDIS_URL"):
    from kombu.transport import sqlalchemy

    # Given as a transport option, this would reach SQLAlchemy's create_engine and raise.
    sqlalchemy.Transport.polling_interval = 0.1

app = Celery("tallywood")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@signals.worker_ready.connect
@signals.beat_init.connect
def end_with_parent(**_: object) -> None:
    """A process that `tallywood serve` started must not outlive it, even if it is killed."""
    parent = os.environ.get("TALLYWOOD_PARENT_PID")
    if not parent:
        return

    def watch() -> None:
        while os.getppid() == int(parent):
            time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
