"""The public lists. Each is declared once, and serves its page, its CSV and its API route."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, StreamingHttpResponse
from django_filters import FilterSet
from rest_framework.serializers import Serializer

from registry.core.api import Paging
from registry.core.exports import csv_download
from registry.issuance import pools
from registry.issuance.selectors import issuances, public_reversals
from registry.ledger.models import Status
from registry.public import filters, related, selectors, serializers, sorts

CHUNK_ROWS = 500
# The columns that are not headed by their key in the API.
CSV_HEADERS = {"project": "project_id", "operator_name": "operator", "body_name": "verifier"}
Complete = Callable[[list[Any]], list[Any]]


def in_chunks(rows: QuerySet[Any], complete: Complete = list) -> Iterator[Any]:
    """Any number of rows in constant memory."""
    remaining = rows.iterator(chunk_size=CHUNK_ROWS)
    while chunk := list(islice(remaining, CHUNK_ROWS)):
        yield from complete(chunk)


def as_csv(name: str, serializer: type[Serializer[Any]], rows: Iterable[Any]) -> StreamingHttpResponse:
    shape = serializer()
    header = [CSV_HEADERS.get(key, key) for key in map(str, shape.fields)]
    return csv_download(f"{name}.csv", header, (list(shape.to_representation(row).values()) for row in rows))


@dataclass(frozen=True)
class Listing:
    name: str
    rows: Callable[[], QuerySet[Any]]
    filterset: type[FilterSet]
    serializer: type[Serializer[Any]]
    # It follows an index, and lists are never counted, so the size of a list does not slow its first pages.
    ordering: tuple[str, ...]
    sorts: Mapping[str, Any]
    complete: Complete = list

    def paging(self) -> Paging:
        paging = Paging()
        paging.ordering = self.ordering  # type: ignore[assignment]
        return paging

    def download(self, rows: QuerySet[Any]) -> StreamingHttpResponse:
        return as_csv(self.name, self.serializer, in_chunks(rows.order_by(*self.ordering), self.complete))


BY_NUMBER, BY_SEQUENCE, BY_TIME = ("-number",), ("-sequence",), ("-created_at", "-pk")

PROJECTS = Listing(
    "projects",
    selectors.public_projects,
    filters.ProjectFilter,
    serializers.PublicProjectSerializer,
    BY_NUMBER,
    sorts.PROJECTS,
    related.with_totals,
)
ISSUANCES = Listing(
    "issuances",
    issuances,
    filters.IssuanceFilter,
    serializers.PublicIssuanceSerializer,
    BY_TIME,
    sorts.ISSUANCES,
    related.with_ranges,
)
RETIREMENTS = Listing(
    "retirements",
    lambda: selectors.entries_into(Status.RETIRED),
    filters.RetirementFilter,
    serializers.PublicRetirementSerializer,
    BY_SEQUENCE,
    sorts.RETIREMENTS,
    related.with_causes,
)
ENTRIES = Listing(
    "entries",
    selectors.entries,
    filters.EntryFilter,
    serializers.PublicEntrySerializer,
    BY_SEQUENCE,
    sorts.ENTRIES,
    related.with_causes,
)
REVERSALS = Listing(
    "reversals",
    public_reversals,
    filters.ReversalFilter,
    serializers.PublicReversalSerializer,
    BY_TIME,
    sorts.REVERSALS,
)


def find_pool(code: str) -> pools.Pool:
    if pool := pools.pool_named(code):
        return pool
    raise Http404("There is no such pool.")


def shares_of(code: str) -> Listing:
    return Listing(
        "shares",
        lambda: pools.shares(code),
        filters.ShareFilter,
        serializers.PublicShareSerializer,
        BY_NUMBER,
        sorts.SHARES,
    )
