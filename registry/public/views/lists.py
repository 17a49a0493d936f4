"""The landing page, the lists and the exports."""

from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render

from quantification.protocols import all_protocols
from registry.core.lists import paged
from registry.issuance.pools import pools
from registry.ledger.selectors import registry_totals
from registry.public import interop, listings, related, selectors
from registry.public.listings import Listing
from registry.public.serializers import PublicPoolSerializer

NEWEST_PROJECTS = 8


@login_not_required
def landing(request: HttpRequest) -> HttpResponse:
    context = {
        "totals": registry_totals(),
        "rows": related.with_totals(list(selectors.public_projects()[:NEWEST_PROJECTS])),
        "example": selectors.entries().order_by("sequence").first(),
        "protocols": all_protocols(),
    }
    return render(request, "public/landing.html", context)


@login_not_required
def listed(request: HttpRequest, listing: Listing, as_csv: bool = False, **context: Any) -> HttpResponseBase:
    """A filter that cannot be read shows its error and no rows, on the page and in place of the CSV."""
    chosen = listing.filterset(request.GET, listing.rows())
    if chosen.is_valid() and as_csv:
        return listing.download(chosen.qs)
    rows = chosen.qs if chosen.is_valid() else chosen.qs.none()
    page = paged(request, rows.order_by(*listing.ordering), sorts=listing.sorts)
    wanted = chosen.form.cleaned_data
    context |= {
        "form": chosen.form,
        "is_filtered": any(wanted.values()) or not chosen.is_valid(),
        "only_project": selectors.public_projects().filter(id=wanted.get("project")).first(),
        "page": page,
        "rows": listing.complete(page),
    }
    return render(request, f"public/{listing.name}.html", context, status=200 if chosen.is_valid() else 400)


@login_not_required
def pool_list(request: HttpRequest, as_csv: bool = False) -> HttpResponseBase:
    if as_csv:
        return listings.as_csv("pools", PublicPoolSerializer, pools())
    return render(request, "public/pools.html", {"pools": pools()})


@login_not_required
def pool_detail(request: HttpRequest, code: str, as_csv: bool = False) -> HttpResponseBase:
    pool = listings.find_pool(code)
    return listed(request, listings.shares_of(pool.code), as_csv, pool=pool)


@login_not_required
def downloads(request: HttpRequest) -> HttpResponse:
    return render(request, "public/downloads.html", {"shapes": interop.shapes()})


@login_not_required
def export_zip(request: HttpRequest, shape: str) -> HttpResponseBase:
    return interop.zip_download(shape)


@login_not_required
def export_table(request: HttpRequest, shape: str, table: str) -> HttpResponseBase:
    return interop.table_download(shape, table)
