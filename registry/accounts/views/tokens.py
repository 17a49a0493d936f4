from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from quantification.messages import say
from registry.accounts import selectors, services
from registry.accounts.actor import Actor
from registry.accounts.forms import TokenForm
from registry.accounts.pages import page
from registry.core.forms import ConfirmForm
from registry.core.pages import bind, form_page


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


@page
def revoke_token(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    token = get_object_or_404(selectors.tokens_for(actor), pk=pk)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: services.revoke_token(actor, token),
        title=say("Revoke the token"),
        intro=say('Every program that uses "{name}" loses its access at once. This cannot be undone.', name=token.name),
        submit=say("Revoke token"),
        back=reverse("tokens"),
        done=say("Token revoked."),
    )
