from uuid import UUID

from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.accounts.pages import page
from registry.core.lists import paged
from registry.core.pages import bind, form_page
from verification import selectors
from verification.forms import ApprovalRequestForm, BodyApprovalForm, DeclineForm
from verification.services import bodies


@page
def body_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    sorts = {"name": Lower("name"), "until": "approval__expires_on"}
    found = paged(request, selectors.bodies_for(actor), search=["name"], sorts=sorts)
    return render(request, "verification/bodies.html", {"bodies": found})


def _as_it_stands(body: Organisation) -> dict[str, object]:
    """The body's approval, with the protocols of its request added."""
    approval, asked = (getattr(body, name, None) for name in ("approval", "approval_request"))
    return {
        "protocols": [protocol for each in (approval, asked) if each for protocol in each.protocols],
        "expires_on": approval and approval.expires_on,
        "qualifications": asked and asked.qualifications,
    }


@page
def request_approval(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    body = get_object_or_404(selectors.own_body(actor), pk=pk)
    actor.require_writer(body)
    return form_page(
        request,
        ApprovalRequestForm(*bind(request), initial=_as_it_stands(body)),
        lambda data: bodies.request_approval(actor, body, **data),
        title=say("Ask for approval"),
        intro=say(
            "Registry staff approve a body for some protocols and until a date. Then they can assign it reports."
        ),
        submit=say("Send request"),
        back=reverse("home"),
        done=say("Your request is with registry staff."),
    )


@page
def approve_body(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    body = get_object_or_404(selectors.bodies_for(actor), pk=pk)
    return form_page(
        request,
        BodyApprovalForm(*bind(request), initial=_as_it_stands(body)),
        lambda data: bodies.approve_body(actor, body, **data),
        title=say("Approval of {body}", body=body.name),
        intro=say("A body can be assigned, and can sign, only under a current approval. Untick everything to end it."),
        submit=say("Save approval"),
        back=reverse("bodies"),
        done=say("The decision is saved."),
        template="verification/approve_body.html",
        body=body,
    )


@page
def decline_request(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    body = get_object_or_404(selectors.bodies_for(actor), pk=pk)
    return form_page(
        request,
        DeclineForm(*bind(request)),
        lambda data: bodies.decline_request(actor, body, **data),
        title=say("Decline the request"),
        intro=say("{body} keeps any approval that it has now, and can ask again.", body=body.name),
        submit=say("Decline the request"),
        back=reverse("bodies"),
        done=say("The decision is saved."),
    )
