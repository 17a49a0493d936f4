from django import template
from django.db.models import QuerySet

from registry.issuance.models import Cancellation, Issuance, Reversal
from registry.issuance.selectors import issued_ranges, public_cancellations
from registry.ledger.wording import counted_credits
from registry.projects.models import Project

register = template.Library()
register.filter(issued_ranges)
register.filter(counted_credits)

_TONES = {"open": "warn", "owed": "bad", "deficit": "bad", "settled": "good", "dismissed": "plain"}


@register.filter
def tone(reversal: Reversal) -> str:
    return _TONES[reversal.status]


@register.filter
def corrections(issuance: Issuance) -> QuerySet[Cancellation]:
    return public_cancellations().filter(issuance=issuance)


@register.filter
def unresolved_reversals(project: Project) -> QuerySet[Reversal]:
    """For a page that has checked that the actor may open the project."""
    return project.reversals.filter(status__in=Reversal.UNRESOLVED).order_by("number")
