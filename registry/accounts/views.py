from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from registry.accounts import selectors, services
from registry.accounts.actor import Actor
from registry.accounts.forms import OrganisationForm, TokenForm
from registry.accounts.pages import SESSION_KEY, page
from registry.core.pages import bind, button_action, form_page


@page
def staff_tools(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require_staff()
    return render(request, "accounts/staff_tools.html")


@page
def organisation(request: HttpRequest, actor: Actor) -> HttpResponse:
    context = {"colleagues": selectors.colleagues_of(actor), "memberships": selectors.memberships_of(actor.user)}
    return render(request, "accounts/organisation.html", context)


@page
def new_organisation(request: HttpRequest, actor: Actor) -> HttpResponse:
    def create(data: dict[str, Any]) -> None:
        request.session[SESSION_KEY] = str(services.create_organisation(actor, **data).organisation_id)

    return form_page(
        request,
        OrganisationForm(*bind(request)),
        create,
        title="Create an organisation",
        intro="Projects and credits belong to an organisation. You will be its first admin.",
        submit="Create organisation",
        back=reverse("home"),
        done="Your organisation is ready.",
    )


@require_POST
@page
def switch_organisation(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    membership = get_object_or_404(selectors.memberships_of(actor.user), organisation_id=pk)
    request.session[SESSION_KEY] = str(membership.organisation_id)
    return redirect("home")


@never_cache
@page
def tokens(request: HttpRequest, actor: Actor) -> HttpResponse:
    form, secret = TokenForm(*bind(request)), None
    if form.is_valid():
        # Shown in this answer only: a redirect would have to keep the secret in the session.
        _, secret = services.create_token(actor, **form.cleaned_data)
        form = TokenForm()
    context = {"form": form, "secret": secret, "tokens": selectors.tokens_for(actor)}
    return render(request, "accounts/tokens.html", context)


@require_POST
@page
def revoke_token(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    token = get_object_or_404(selectors.tokens_for(actor), pk=pk)
    return button_action(request, lambda: services.revoke_token(actor, token), back="tokens", done="Token revoked.")
