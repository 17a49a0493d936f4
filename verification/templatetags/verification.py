import re
from typing import Any

from django import template

from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.issuance.models import Issuance
from registry.reporting.models import Period, Run
from verification.demo import logins
from verification.models import Validation
from verification.reports import catalogue
from verification.reports.layout import Cell
from verification.selectors import engagements_for, own_body, statement_of
from verification.services.engagements import UNSIGNED

register = template.Library()


@register.inclusion_tag("verification/_panel.html", takes_context=True)
def review_panel(context: Any, period: Period) -> dict[str, Any]:
    """The review's part of a period's page, which belongs to an app that cannot import this one."""
    actor = context["actor"]
    engagements = list(engagements_for(actor).filter(period=period))
    current = next((engagement for engagement in engagements if engagement.ended_at is None), None)
    return {
        "actor": actor,
        "period": period,
        "validation": Validation.objects.filter(run=period.submitted_run_id).first(),
        "engagements": engagements,
        "current": current,
        "statement": statement_of(period) if engagements else None,
        "verifies": current is not None and actor.writes_for(current.body_id),
        "unsigned": period.status in UNSIGNED,
    }


@register.simple_tag
def body_of(actor: Actor) -> Organisation | None:
    return own_body(actor).first()


@register.simple_tag
def demo_logins() -> dict[str, Any]:
    return {
        "accounts": [(logins.address_of(role), does) for role, does in logins.ROLES.items()],
        "password": logins.PASSWORD,
    }


@register.simple_tag(takes_context=True)
def offered_reports(context: Any, run: Run) -> dict[str, catalogue.Offer]:
    return catalogue.offered(context["actor"], run)


@register.simple_tag
def published_reports(issuance: Issuance) -> dict[str, catalogue.Offer]:
    return catalogue.published(issuance)


@register.filter
def day_in(cell: Cell) -> str:
    """For a cell that starts with a day alone: that day, written so that it sorts."""
    first = cell if isinstance(cell, str) else cell[0]
    return f"{first}" if re.fullmatch(r"\d{4}-\d\d-\d\d", first) else ""


@register.inclusion_tag("verification/_cell.html")
def report_cell(cell: Cell) -> dict[str, Any]:
    first, *details = (cell,) if isinstance(cell, str) else cell
    return {"first": first, "details": [line for line in details if line]}
