"""What an account holds, and its history."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.lists import paged
from registry.issuance.selectors import PROJECT_NAME, with_projects
from registry.ledger import selectors
from registry.ledger.models import Status
from registry.ledger.selectors import QUANTITY
from registry.ledger.services.holders import HOLDING_KINDS

RANGE_SORTS = {"serials": ("batch__prefix", "first"), "credits": QUANTITY}


@page
def holdings(request: HttpRequest, actor: Actor) -> HttpResponse:
    live = selectors.blocks_for(actor).filter(status__in=[Status.HELD, Status.PENDING, Status.POOLED])
    # Staff see the whole ledger, which only the newest-first order pages by an index.
    ordered = live if actor.is_staff else live.order_by("batch__prefix", "first")
    in_use = paged(
        request,
        ordered.alias(project_name=PROJECT_NAME),
        search=("project_name", "batch__prefix", *(["account__organisation__name"] if actor.is_staff else [])),
        sorts=RANGE_SORTS | {"project": "project_name", "vintage": "batch__vintage"},
    )
    context = {
        "page": in_use,
        "ranges": with_projects(in_use),
        "totals": selectors.totals_for(actor),
        "admission": selectors.admission_of(actor.organisation_id),
        "holds": actor.kind in HOLDING_KINDS,
    }
    return render(request, "issuance/holdings.html", context)


@page
def history(request: HttpRequest, actor: Actor) -> HttpResponse:
    entries = paged(
        request,
        selectors.entries_for(actor),
        search=("batch__prefix", "from_account__organisation__name", "to_account__organisation__name"),
        sorts=RANGE_SORTS | {"entry": "sequence"},
    )
    return render(request, "issuance/history.html", {"page": entries})
