"""Adds to a page of rows what lies in other tables, with the same few queries however many rows there are."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Sum
from django.urls import reverse

from quantification.messages import say
from registry.issuance.models import Cancellation, Reversal
from registry.issuance.selectors import with_projects
from registry.ledger.models import Block, Entry, Retirement, Status
from registry.ledger.selectors import QUANTITY

NO_CREDITS = dict.fromkeys(["issued", *Status.values], 0)


def with_totals(projects: list[Any]) -> list[Any]:
    """`totals` counts the ledger's blocks, as every other figure of credits does."""
    totals: dict[Any, dict[str, int]] = defaultdict(NO_CREDITS.copy)
    blocks = Block.objects.filter(batch__project_id__in=[project.id for project in projects])
    for project_id, status, credits in blocks.values_list("batch__project_id", "status").annotate(sum=Sum(QUANTITY)):
        totals[project_id][status] = int(credits)
        totals[project_id]["issued"] += int(credits)
    for project in projects:
        project.totals = totals[project.id]
    return projects


def with_ranges(issuances: list[Any]) -> list[Any]:
    """`ranges` are the entries that created each issuance's credits."""
    ranges = defaultdict(list)
    created = Entry.objects.filter(cause_id__in=[issuance.id for issuance in issuances])
    for entry in created.select_related("batch", "to_account__organisation").order_by("sequence"):
        if entry.kind == Entry.Kind.ISSUE:
            ranges[entry.cause_id].append(entry)
    for issuance in issuances:
        issuance.ranges = ranges[issuance.id]
    return issuances


@dataclass(frozen=True)
class Cause:
    """What may be said in public of why an entry was made. A transfer's note is not among it."""

    day: date
    beneficiary: str = ""
    reason: str = ""
    path: str = ""


def with_causes(entries: list[Any]) -> list[Any]:
    """Gives each entry its `project` and `cause`."""
    causes = {entry.cause_id for entry in entries}
    found: dict[Any, Any] = {
        **Retirement.objects.in_bulk(causes),
        **Cancellation.objects.in_bulk(causes),
        **Reversal.objects.select_related("project").in_bulk(causes),
    }
    for entry in with_projects(entries):
        entry.cause = _cause(entry, found.get(entry.cause_id))
    return entries


def _cause(entry: Entry, record: object) -> Cause:
    day = entry.created_at.date()
    if isinstance(record, Retirement):
        return Cause(record.retired_on, record.beneficiary, record.purpose, record.get_absolute_url())
    if isinstance(record, Cancellation):
        return Cause(day, reason=record.reason)
    if isinstance(record, Reversal):
        path = f"{reverse('public-reversals')}?project={record.project_id}"
        reason = say("To make good reversal {number} of {project}", number=record.number, project=record.project.code)
        return Cause(day, reason=reason, path=path)
    if entry.kind in (Entry.Kind.ISSUE, Entry.Kind.CONVERT):
        return Cause(day, path=reverse("public-issuance", args=[entry.cause_id]))
    return Cause(day, reason=say("Recorded in an earlier registry") if entry.kind == Entry.Kind.IMPORT else "")
