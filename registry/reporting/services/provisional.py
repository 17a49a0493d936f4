"""Tells staff of each report under review that rests on a provisional reference figure."""

from typing import Any

from quantification.messages import say
from registry.core.models import Waiting
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.references.selectors import figure_statuses
from registry.reporting.models import Period

TITLES = {
    "replaced": say("Return the report: a provisional figure behind it was replaced"),
    "provisional": say("Adopt or replace the provisional figures behind the report"),
}


def follow_period(period: Period, **_: Any) -> None:
    key = f"figures:{period.id}"
    figures = period.submission.outcome.provisional if period.status in Period.UNDER_REVIEW else []
    statuses = figure_statuses(figures).values()
    title = next((title for status, title in TITLES.items() if status in statuses), None)
    if title is None:
        stop_waiting(key)
    elif not Waiting.objects.filter(key=key, title=title).exists():
        url = f"{period.get_absolute_url()}#reference-figures"
        wait_for(STAFF, key, title, about=str(period), url=url, project_id=period.project_id)


def follow_tables(**_: Any) -> None:
    reports = Period.objects.filter(status__in=Period.UNDER_REVIEW)
    for period in reports.select_related("project", "submitted_run").iterator():
        follow_period(period)
