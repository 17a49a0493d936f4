from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.pages import paged
from registry.ledger import selectors


@page
def holdings(request: HttpRequest, actor: Actor) -> HttpResponse:
    blocks = selectors.blocks_for(actor)
    return render(
        request, "ledger/holdings.html", {"blocks": paged(request, blocks), "totals": selectors.totals(blocks)}
    )
