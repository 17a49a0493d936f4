"""Pages about who may hold credits. Those that name projects are in `issuance`."""

from uuid import UUID

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.models import Membership
from registry.accounts.pages import page
from registry.core.forms import long_text
from registry.core.lists import paged
from registry.core.pages import bind, button_action, form_page
from registry.ledger import selectors
from registry.ledger.services import holders


class AdmissionForm(forms.Form):
    approved = forms.TypedChoiceField(
        label=say("Decision"),
        choices=[("yes", say("It may hold credits")), ("no", say("It may not hold or move credits"))],
        coerce=lambda answer: answer == "yes",
    )
    note = long_text(
        say("Note"), required=False, help_text=say("The organisation will read this. A refusal needs one.")
    )


@require_POST
@page
def request_admission(request: HttpRequest, actor: Actor) -> HttpResponse:
    return button_action(
        request, lambda: holders.request_admission(actor), back="holdings", done=say("Staff were asked.")
    )


@page
def holder_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require_staff()
    found = paged(request, selectors.holders_for(actor), search=("name",), sorts={"name": "name"})
    return render(request, "ledger/holders.html", {"page": found})


@page
def decide_admission(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    actor.require_staff()
    organisation = get_object_or_404(selectors.holders_for(actor), pk=pk)
    return form_page(
        request,
        AdmissionForm(*bind(request)),
        lambda data: holders.decide_admission(actor, organisation, **data),
        title=say("May {organisation} hold credits?", organisation=organisation.name),
        intro=say("{kind}. Check who is behind it before you approve.", kind=organisation.get_kind_display()),
        submit=say("Save decision"),
        back=reverse("holders"),
        done=say("The decision is saved."),
        template="ledger/decide.html",
        admins=organisation.memberships.filter(role=Membership.Role.ADMIN).select_related("user"),
    )
