from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.forms import ConfirmForm
from registry.core.lists import paged
from registry.core.pages import bind, button_action, form_page
from registry.feeds import selectors, services


class WebhookForm(forms.Form):
    url = forms.CharField(label=say("Address to send to"), max_length=500, help_text=say("It begins with https://."))


@page
def webhooks(request: HttpRequest, actor: Actor) -> HttpResponse:
    services.require_manager(actor)
    return form_page(
        request,
        WebhookForm(*bind(request)),
        lambda data: services.create_webhook(actor, **data),
        title=say("Webhooks"),
        submit=say("Add webhook"),
        back=reverse("organisation"),
        template="feeds/webhooks.html",
        webhooks=selectors.webhooks_for(actor),
    )


@never_cache
@page
def webhook_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    webhook = get_object_or_404(selectors.webhooks_for(actor), pk=pk)
    sorts = {"when": "created_at", "change": "change__event__verb", "status": "status"}
    deliveries = paged(request, selectors.deliveries_of(webhook), search=("change__event__verb",), sorts=sorts)
    return render(request, "feeds/webhook.html", {"webhook": webhook, "page": deliveries})


@require_POST
@page
def retry(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    webhook = get_object_or_404(selectors.webhooks_for(actor), pk=pk)
    return button_action(
        request, lambda: services.retry_failed(actor, webhook), back=webhook, done=say("They go out again.")
    )


@page
def delete(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    webhook = get_object_or_404(selectors.webhooks_for(actor), pk=pk)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: services.delete_webhook(actor, webhook),
        title=say("Delete the webhook"),
        intro=say("Nothing more is sent to {url}, and its delivery log goes too.", url=webhook.url),
        submit=say("Delete webhook"),
        back=reverse("webhooks"),
    )
