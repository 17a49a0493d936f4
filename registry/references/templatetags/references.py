from typing import Any

from django import template
from django.urls import reverse

from quantification.engine import Outcome
from registry.references.selectors import all_specs, figure_statuses

register = template.Library()


@register.simple_tag
def tables_behind(outcome: Outcome, back: str = "") -> list[dict[str, Any]]:
    """The version of each table that a run used, and what has become of its provisional rows."""
    specs, statuses = all_specs(), figure_statuses(outcome.provisional)
    tables = []
    for name in sorted(outcome.references.keys() & specs.keys()):
        figures = [(figure, status) for figure, status in statuses.items() if figure.table == name]
        waiting = [figure.key for figure, status in figures if status == "provisional"]
        tables.append(
            {
                "title": specs[name].title,
                "url": reverse("reference-table", args=[name], query={"version": outcome.references[name]}),
                "figures": figures,
                "adopt_url": waiting and reverse("reference-adopt", args=[name], query={"row": waiting, "next": back}),
            }
        )
    return tables
