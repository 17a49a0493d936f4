from django.db.models import Model

from quantification.messages import joined
from registry.accounts.actor import Actor
from registry.core.timeline import record
from registry.reporting.models import Period


def record_in_period(actor: Actor, period: Period, verb: str, subject: Model, did: str) -> None:
    """An event on the project's timeline, under the period's name."""
    record(actor, verb, subject, joined([period.label, did], ": "), project_id=period.project_id)
