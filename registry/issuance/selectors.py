"""Reads of issuances, cancellations, reversals and bars. Those that take no actor are public."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.db.models import OuterRef, Q, QuerySet, Subquery

from registry.accounts.actor import Actor
from registry.issuance.models import Bar, Cancellation, Issuance, Reversal, ReversalNote
from registry.ledger.models import Batch, Block, Entry
from registry.ledger.picking import within
from registry.ledger.serials import Span
from registry.projects.models import Project
from registry.projects.selectors import projects_for

# For sorting and searching blocks and entries.
PROJECT_NAME = Subquery(Project.objects.filter(id=OuterRef("batch__project_id")).values("name"))


def issuances() -> QuerySet[Issuance]:
    return Issuance.objects.select_related("project__operator", "period").order_by("-created_at")


def issued_ranges(issuance: Issuance) -> QuerySet[Entry]:
    entries = Entry.objects.filter(cause_id=issuance.id, kind=Entry.Kind.ISSUE)
    return entries.select_related("batch", "to_account__organisation").order_by("sequence")


def _reversals() -> QuerySet[Reversal]:
    return Reversal.objects.select_related("project__operator").order_by("-created_at")


def public_reversals() -> QuerySet[Reversal]:
    """A loss is public once an approved report shows it or staff have ruled it one. Its notes never are."""
    unconfirmed = Q(status=Reversal.Status.OPEN, quantity=0, terminates=False)
    return _reversals().exclude(unconfirmed | Q(status=Reversal.Status.DISMISSED))


def reversals_for(actor: Actor) -> QuerySet[Reversal]:
    return _reversals() if actor.is_staff else _reversals().filter(project__in=projects_for(actor))


def _cancellations() -> QuerySet[Cancellation]:
    return Cancellation.objects.select_related("project", "issuance").order_by("-created_at")


def public_cancellations() -> QuerySet[Cancellation]:
    return _cancellations().filter(status=Cancellation.Status.APPROVED)


def cancellations_for(actor: Actor) -> QuerySet[Cancellation]:
    actor.require_staff()
    return _cancellations().select_related("proposed_by", "decided_by")


def spans_of(cancellation: Cancellation) -> list[Span]:
    batches = Batch.objects.in_bulk([batch for batch, *_ in cancellation.ranges])
    return [Span(batches[UUID(batch)], first, last) for batch, first, last in cancellation.ranges]


def bars_for(actor: Actor) -> QuerySet[Bar]:
    actor.require_staff()
    return Bar.objects.select_related("operator", "reversal__project").order_by("-created_at")


def with_projects(ranges: Iterable[Any]) -> list[Any]:
    """Gives each block or entry its `project`, in one query. The ledger knows projects only by id."""
    ranges = list(ranges)
    projects = Project.objects.in_bulk({one.batch.project_id for one in ranges})
    for one in ranges:
        one.project = projects[one.batch.project_id]
    return ranges


def evidence_for(actor: Actor) -> QuerySet[ReversalNote]:
    return ReversalNote.objects.filter(reversal__in=reversals_for(actor)).exclude(file=None)


def whereabouts(cancellation: Cancellation) -> list[Block]:
    """Where its serials are now, as blocks cut to its ranges. They are for reading only."""
    blocks = Block.objects.select_related("batch", "account__organisation")
    portions = [portion for span in spans_of(cancellation) for portion in within(blocks, span)]
    for block, first, last in portions:
        block.first, block.last = first, last
    return [portion.block for portion in portions]
