"""A project is public from its acceptance, a report from its approval, and the ledger always."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import QuerySet, Sum
from django.http import Http404

from registry.issuance.models import Issuance
from registry.issuance.selectors import issuances
from registry.ledger import selectors as ledger
from registry.ledger.models import Block, Entry, Status
from registry.ledger.serials import find_serial, read
from registry.projects.models import Project
from registry.public import related
from registry.reporting.models import Upload
from registry.reporting.selectors import slots_of_run


def public_projects() -> QuerySet[Project]:
    return Project.objects.exclude(number=None).select_related("operator").order_by("-number")


def entries() -> QuerySet[Entry]:
    """Parties are joined by a second query, so that no database sorts a million joined rows for one page."""
    return Entry.objects.prefetch_related("batch", "from_account__organisation", "to_account__organisation")


def entries_into(*statuses: str) -> QuerySet[Entry]:
    """Each credit enters a final status once, so these add up to the totals. A conversion changes no status."""
    return entries().filter(to_status__in=statuses).exclude(kind=Entry.Kind.CONVERT)


def credits_by_vintage(project: Project) -> dict[int, dict[str, int]]:
    blocks = Block.objects.filter(batch__project_id=project.id).order_by("batch__vintage")
    found: dict[int, dict[str, int]] = defaultdict(lambda: dict.fromkeys(Status.values, 0))
    for vintage, status, credits in blocks.values_list("batch__vintage", "status").annotate(sum=Sum(ledger.QUANTITY)):
        found[vintage][status] = int(credits)
    return dict(found)


@dataclass(frozen=True)
class Stock:
    issuance_id: UUID
    period: str
    label: str
    value: float
    unit: str


def stocks(project: Project) -> list[Stock]:
    """The figure that the protocol declares as its stock, in each approved period that has it."""
    approved = project.issuances.select_related("run", "period").order_by("number")
    return [
        Stock(issuance.id, issuance.period.label, line["label"], line["value"], line["unit"])
        for issuance in approved
        for line in issuance.run.result["trace"]
        if line["name"] == project.protocol.stock_figure and not line["scope"]
    ]


@dataclass(frozen=True)
class InputTable:
    title: str
    sha256: str
    rows: int
    # Made of the registry's own words, for an upload's name is private.
    file_stem: str


def input_tables(issuance: Issuance) -> list[InputTable]:
    stem = f"{issuance.project.code}-issuance-{issuance.number}"
    return [
        InputTable(place.slot.label, place.ready.extract_id, _rows(place.ready), f"{stem}-{place.slot.path[-1]}-{n}")
        for n, place in enumerate(slots_of_run(issuance.run), 1)
        if place.ready and place.ready.extract_id
    ]


def _rows(upload: Upload) -> int:
    return upload.summary["rows"]


def input_table(issuance: Issuance, sha256: str) -> InputTable:
    """Only a clean extract of this issuance: no other stored file can be reached by its hash."""
    for table in input_tables(issuance):
        if table.sha256 == sha256:
            return table
    raise Http404("This issuance has no such table.")


@dataclass(frozen=True)
class Credit:
    """One serial: where it is, and how it came there."""

    serial: str
    # How many credits were asked for, and whether they all lie in `block`.
    asked: int
    are_together: bool
    block: Block
    project: Project
    issuance: Issuance | None
    history: list[Any]


def find_credit(text: str) -> Credit | None:
    """A range gives its first credit."""
    if not (found := find_serial(text)):
        return None
    batch, number = found
    block, asked = ledger.block_of(batch, number), sum(span.quantity for span in read(text))
    return Credit(
        serial=f"{batch.prefix}-{number}",
        asked=asked,
        are_together=number + asked - 1 <= block.last,
        block=block,
        project=public_projects().get(id=batch.project_id),
        issuance=issuances().get(id=batch.issuance_id) if batch.issuance_id else None,
        history=related.with_causes(list(ledger.history_of(batch, number))),
    )
