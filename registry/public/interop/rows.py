"""The registry's facts in its own words, a dict for each row. mappings.toml picks from them."""

import json
import uuid
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, time
from operator import attrgetter
from typing import Any
from urllib.parse import quote_plus

from django.conf import settings
from django.db.models import Max, Min, OuterRef, Q, Subquery, Value
from django.urls import reverse

from quantification.forestry.map_layers import display_boundary
from quantification.protocols import all_protocols
from registry.core.models import AuditEvent
from registry.issuance.selectors import issuances as all_issuances
from registry.ledger.models import Batch, Block, ChainHead, Entry, Retirement, Status
from registry.projects.models import Project
from registry.public import related, selectors
from registry.public.listings import in_chunks
from registry.reporting import land

Facts = dict[str, Any]
FINAL = (Status.RETIRED, Status.CANCELLED)
CREATING = (Entry.Kind.ISSUE, Entry.Kind.IMPORT)
STATUS_VERBS = [f"project.{verb}" for verb in ("reinstated", Project.Status.SUSPENDED, *Project.ENDED)]
# A spreadsheet's cell holds 32,767.
LONGEST_BOUNDARY = 30_000


def _serial_urls() -> Callable[[Entry | Block], str]:
    page = settings.PUBLIC_URL + reverse("public-serial")
    return lambda credits: f"{page}?serial={quote_plus(f'{credits.batch.prefix}-{credits.first}')}"


def _midnight(day: Any) -> datetime:
    return datetime.combine(day, time(), UTC)


def _with_dates(projects: list[Any]) -> list[Any]:
    ids = [project.id for project in projects]
    entries = Entry.objects.filter(batch__project_id__in=ids).values_list("batch__project_id")
    issued = dict(entries.filter(kind=Entry.Kind.ISSUE).annotate(Min("created_at")))
    imported = set(Batch.objects.filter(project_id__in=ids, issuance_id=None).values_list("project_id", flat=True))
    retiring = entries.filter(to_status=Status.RETIRED)
    retired = dict(retiring.filter(kind__in=[Entry.Kind.RETIRE, Entry.Kind.COMPENSATE]).annotate(Min("created_at")))
    old_day = Subquery(Retirement.objects.filter(id=OuterRef("cause_id")).values("retired_on"))
    retired_before = dict(retiring.filter(kind=Entry.Kind.IMPORT).annotate(day=Min(old_day)))
    events = AuditEvent.objects.filter(project_id__in=ids, verb__in=STATUS_VERBS)
    moved = dict(events.values_list("project_id").annotate(Max("created_at")))
    for project in projects:
        # The day on which an earlier registry first issued is not known here.
        project.first_issued_at = None if project.id in imported else issued.get(project.id)
        before = retired_before.get(project.id)
        project.first_retired_at = _midnight(before) if before else retired.get(project.id)
        times = (project.accepted_at or project.created_at, issued.get(project.id), moved.get(project.id))
        project.stage_since = max(filter(None, times)).date()
    return related.with_totals(projects)


def projects() -> Iterator[Facts]:
    for project in in_chunks(selectors.public_projects().order_by("number"), _with_dates):
        is_credited = project.status == Project.Status.ACCEPTED and project.totals["issued"]
        copied = ("id", "code", "name", "description", "country_name", "accepted_at")
        yield {
            **{
                name: getattr(project, name) for name in (*copied, "first_issued_at", "first_retired_at", "stage_since")
            },
            **project.totals,
            "registry": settings.REGISTRY_NAME,
            "operator": project.operator.name,
            "programme": project.protocol.programme.name,
            "protocol": project.protocol_id,
            "protocols": [project.protocol_id],
            "stage": "credited" if is_credited else project.status,
            "url": settings.PUBLIC_URL + reverse("public-project", args=[project.id]),
        }


def places() -> Iterator[Facts]:
    for project in in_chunks(selectors.public_projects().order_by("number").prefetch_related("areas")):
        outline = land.union_of([area.geometry_id for area in project.areas.all() if area.geometry_id])
        boundary = "" if outline is None else json.dumps(display_boundary(outline), separators=(",", ":"))
        fits = len(boundary) <= LONGEST_BOUNDARY
        yield {"project_id": project.id, "country": project.country, "boundary": boundary if fits else ""}


def _protocol_uuid(protocol_id: str) -> uuid.UUID:
    return uuid.uuid5(uuid.NAMESPACE_OID, f"protocol:{protocol_id}")


def protocols() -> Iterator[Facts]:
    for protocol in all_protocols():
        version = protocol.id.rpartition("-")[2]
        yield {"id": _protocol_uuid(protocol.id), "protocol": protocol.id, "title": protocol.title, "version": version}


def project_protocols() -> Iterator[Facts]:
    for project in in_chunks(selectors.public_projects().order_by("number")):
        yield {"project_id": project.id, "protocol_id": _protocol_uuid(project.protocol_id)}


def issuances() -> Iterator[Facts]:
    """An imported range stands for the issuance that an earlier registry made."""
    for issuance in in_chunks(all_issuances().order_by("created_at")):
        yield {
            "id": issuance.id,
            "code": f"{issuance.project.code}-{issuance.number:02}",
            "project_id": issuance.project_id,
            "issued_on": issuance.created_at.date(),
            "verified_on": issuance.signed.signed_at.date(),
            "verifier": issuance.signed.body_name,
        }
    for batch in in_chunks(Batch.objects.filter(issuance_id=None).order_by("created_at")):
        yield {
            "id": batch.id,
            "code": f"{batch.prefix}-{batch.start}-{batch.end}",
            "project_id": batch.project_id,
            "issued_on": None,
            "verified_on": None,
            "verifier": "Not recorded: imported from an earlier registry",
        }


def transactions() -> Iterator[Facts]:
    """A range that was imported as retired or cancelled is two transactions, so that both totals add up."""
    wanted = selectors.entries().filter(Q(kind__in=CREATING) | Q(to_status__in=FINAL)).exclude(kind=Entry.Kind.CONVERT)
    url_of = _serial_urls()
    for entry in in_chunks(wanted.order_by("sequence"), related.with_causes):
        is_old = entry.kind == Entry.Kind.IMPORT
        common = {
            "project_code": entry.project.code,
            "quantity": entry.quantity,
            "vintage": entry.batch.vintage,
            "url": url_of(entry),
            # An import's own time is not when the transaction took place.
            "at": None if is_old else entry.created_at,
            **dict.fromkeys(("retired_by", "retired_for", "note", "beneficiary"), ""),
        }
        if entry.kind in CREATING:
            yield common | {"id": 2 * entry.sequence - 1, "event": "issued"}
        if entry.to_status == Status.CANCELLED:
            yield common | {"id": 2 * entry.sequence, "event": "cancelled", "note": entry.cause.reason}
        elif entry.to_status == Status.RETIRED:
            yield common | {
                "id": 2 * entry.sequence,
                "event": "retired",
                "at": _midnight(entry.cause.day) if is_old and entry.cause.beneficiary else common["at"],
                "retired_by": str(entry.to_account),
                "retired_for": entry.cause.reason,
                "note": entry.serials,
                "beneficiary": entry.cause.beneficiary,
            }


def _with_last_moves(blocks: list[Any]) -> list[Any]:
    """The blocks are in order. One pass over their batches' entries finds the last that touched each."""
    of_batch = defaultdict(list)
    for block in blocks:
        of_batch[block.batch_id].append(block)
    entries = Entry.objects.filter(batch__in=of_batch, sequence__lte=blocks[0].as_of).exclude(kind=Entry.Kind.CONVERT)
    for sequence, batch_id, first, last in entries.values_list("sequence", "batch_id", "first", "last").iterator():
        near = of_batch[batch_id]
        start, end = bisect_left(near, first, key=attrgetter("last")), bisect_right(near, last, key=attrgetter("first"))
        for block in near[start:end]:
            block.last_move = max(block.last_move, sequence)
    moves = Entry.objects.prefetch_related("batch").in_bulk([block.last_move for block in blocks])
    related.with_causes(list(moves.values()))
    for block in blocks:
        block.move = moves[block.last_move]
    return blocks


def blocks() -> Iterator[Facts]:
    # Entries that are made while the export runs must not be taken for the blocks' last moves.
    rows = Block.objects.annotate(as_of=Subquery(ChainHead.objects.values("sequence")), last_move=Value(0))
    rows = rows.select_related("batch", "account__organisation").order_by("batch_id", "first")
    url_of = _serial_urls()
    for block in in_chunks(rows, _with_last_moves):
        cause, is_retired = block.move.cause, block.status == Status.RETIRED
        reasons = (
            block.move.get_kind_display(),
            cause.reason if block.status == Status.CANCELLED else "",
            "Forward-looking" if block.forward_looking else "",
        )
        yield {
            **{name: getattr(block, name) for name in ("serials", "first", "last", "quantity", "status")},
            "protocol": block.move.project.protocol_id,
            "vintage": block.batch.vintage,
            "status_reason": "; ".join(filter(None, reasons)),
            "status_since": cause.day,
            "retired_for": cause.reason if is_retired else "",
            "beneficiary": cause.beneficiary if is_retired else "",
            "url": url_of(block),
            "account": str(block.account),
            "issuance_id": block.batch.issuance_id or block.batch.id,
        }


SOURCES: dict[str, Callable[[], Iterator[Facts]]] = {
    source.__name__: source
    for source in (projects, places, protocols, project_protocols, issuances, transactions, blocks)
}
