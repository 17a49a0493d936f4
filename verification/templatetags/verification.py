from typing import Any

from django import template

from registry.reporting.models import Period
from verification.models import Validation
from verification.selectors import engagements_for, statement_of

register = template.Library()


@register.inclusion_tag("verification/_panel.html", takes_context=True)
def review_panel(context: Any, period: Period) -> dict[str, Any]:
    """The review's part of a period's page, which belongs to an app that cannot import this one."""
    actor = context["actor"]
    engagement = engagements_for(actor).filter(period=period).first()
    return {
        "actor": actor,
        "period": period,
        "validation": Validation.objects.filter(run=period.submitted_run_id).first(),
        "engagement": engagement,
        "statement": statement_of(period) if engagement else None,
        "verifies": engagement is not None and actor.writes_for(engagement.body_id),
    }
