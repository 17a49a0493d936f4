from typing import Any

from django import template
from django.db.models import QuerySet

from quantification.trace import Check
from registry.core.templatetags.formatting import figure
from registry.fieldwork import comparison, plans, readings, selectors
from registry.fieldwork.checks import sample_checks
from registry.fieldwork.models import Sample
from registry.fieldwork.services import draws
from registry.reporting.models import Period, Run

register = template.Library()


def _submitted_with(samples: QuerySet[Sample], period: Period) -> QuerySet[Sample]:
    return samples.filter(uses__run=period.submitted_run_id) if period.submitted_run_id else samples.none()


@register.simple_tag
def sample_plans(period: Period) -> list[tuple[plans.Plan, Exception | None]]:
    """Each with what keeps it from being drawn. A later report is not shown the sample of the one before it."""
    is_next = plans.next_in_line(period.project) == period
    return [(plan, None if plan.sample and is_next else draws.obstacle(plan)) for plan in plans.plans_of(period)]


@register.simple_tag
def sample_findings(period: Period, run: Run | None) -> list[Check]:
    """What the verifier would be told, shown while the operator can still mend it."""
    return [check for check in sample_checks(period, run) if check.level == "finding"] if run and run.result else []


@register.simple_tag(takes_context=True)
def submitted_samples(context: Any, period: Period) -> QuerySet[Sample]:
    return _submitted_with(selectors.samples_for(context["actor"]), period)


@register.simple_tag
def public_draws(period: Period) -> QuerySet[Sample]:
    return _submitted_with(selectors.public_samples(), period)


@register.simple_tag(takes_context=True)
def has_samples(context: Any, project: Any) -> bool:
    return selectors.samples_for(context["actor"]).filter(project=project).exists()


@register.simple_tag(takes_context=True)
def tables_to_recheck(context: Any, period: Period) -> dict[str, str]:
    """Slot → label, for each submitted table that this verifier may still have a recheck drawn from."""
    if period.status != Period.Status.VERIFYING or not selectors.verifies(context["actor"], period):
        return {}
    return {
        slot: label
        for slot, (label, _, upload) in draws.recheckable(period).items()
        if not draws.has_recheck(period.project, slot, upload.extract_id or "")
    }


@register.filter
def differences(recheck: Sample) -> list[comparison.Summary]:
    return comparison.summarise(comparison.pairs_of(recheck))


@register.filter
def reading(value: Any) -> str:
    return readings.choice_label(value) if isinstance(value, str) else figure(value)
