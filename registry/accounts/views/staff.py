from uuid import UUID

from django.db.models.functions import Lower
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from quantification.messages import say
from registry.accounts import invitations, members, selectors
from registry.accounts.actor import Actor
from registry.accounts.forms import AddressForm
from registry.accounts.pages import page
from registry.core.forms import ConfirmForm
from registry.core.lists import paged
from registry.core.pages import bind, form_page


@page
def staff_tools(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require_staff()
    return render(request, "accounts/staff_tools.html")


@page
def people(request: HttpRequest, actor: Actor) -> HttpResponse:
    search = ("name", "email")
    sorts = {"name": Lower("name"), "email": "email", "joined": "created_at"}
    found = paged(request, selectors.people_for(actor), search=search, sorts=sorts)
    context = {"page": found, "orphans": selectors.organisations_without_admin(actor)}
    return render(request, "accounts/people.html", context)


@page
def erase_person(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    person = get_object_or_404(selectors.people_for(actor), pk=pk)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: members.erase(actor, person),
        title=say("Erase {person}", person=person.name),
        intro=say(
            "This is final. Their name, address, memberships and tokens go. What they did stays on record, unnamed."
        ),
        submit=say("Erase this person"),
        back=reverse("people"),
        done=say("The person's details are erased."),
    )


@page
def reset_two_factor(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    person = get_object_or_404(selectors.people_for(actor), pk=pk)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: members.reset_two_factor(actor, person),
        title=say("Reset the two-factor login of {person}", person=person.name),
        intro=say("Their password alone will then sign them in, to set it up anew. Make sure that it is they who ask."),
        submit=say("Reset two-factor login"),
        back=reverse("people"),
        done=say("Their two-factor login is reset."),
    )


@page
def invite_admin(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    organisation = get_object_or_404(selectors.organisations_without_admin(actor), pk=pk)
    return form_page(
        request,
        AddressForm(*bind(request)),
        lambda data: invitations.invite_first_admin(actor, organisation, **data),
        title=say("Invite an admin for {organisation}", organisation=organisation.name),
        intro=say("Whoever owns this address gets control of the organisation's projects and credits."),
        submit=say("Send invitation"),
        back=reverse("people"),
        done=say("The invitation is on its way."),
    )
