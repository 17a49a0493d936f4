from typing import Any
from uuid import UUID

from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from registry.accounts import invitations, members, selectors, services
from registry.accounts.actor import Actor
from registry.accounts.forms import InvitationForm, OrganisationForm, RoleForm
from registry.accounts.pages import SESSION_KEY, page
from registry.core.forms import ConfirmForm
from registry.core.pages import bind, button_action, form_page


@page
def organisation(request: HttpRequest, actor: Actor) -> HttpResponse:
    context = {
        "colleagues": selectors.colleagues_of(actor),
        "invitations": selectors.invitations_for(actor),
        "memberships": selectors.memberships_of(actor.user),
    }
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


@page
def invite(request: HttpRequest, actor: Actor) -> HttpResponse:
    organisation = actor.require_admin()
    return form_page(
        request,
        InvitationForm(*bind(request)),
        lambda data: invitations.invite(actor, **data),
        title=f"Invite someone to {organisation.name}",
        submit="Send invitation",
        back=organisation,
        done="The invitation is on its way.",
    )


@require_POST
@page
def accept_invitation(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    invitation = get_object_or_404(selectors.invitations_for(actor), pk=pk)

    def accept() -> None:
        request.session[SESSION_KEY] = str(invitations.accept(actor, invitation).organisation_id)

    return button_action(request, accept, back="home", done=f"You have joined {invitation.organisation.name}.")


@require_POST
@page
def end_invitation(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    invitation = get_object_or_404(selectors.invitations_for(actor), pk=pk)
    return button_action(request, lambda: invitations.withdraw(actor, invitation), back="organisation")


@page
def change_role(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    member = get_object_or_404(selectors.colleagues_of(actor), pk=pk)
    return form_page(
        request,
        RoleForm(*bind(request), initial={"role": member.role}),
        lambda data: members.change_role(actor, member, **data),
        title=f"The role of {member.user.name}",
        submit="Save role",
        back=actor.require_admin(),
    )


@page
def remove_member(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    member = get_object_or_404(selectors.colleagues_of(actor), pk=pk)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: members.remove(actor, member),
        title=f"Remove {member.user.name} from {member.organisation.name}",
        intro="Their access and their tokens for this organisation stop at once.",
        submit="Remove member",
        back=member.organisation,
    )


@page
def erase_me(request: HttpRequest, actor: Actor) -> HttpResponse:
    def erase(_: dict[str, Any]) -> str:
        members.erase(actor, actor.user)
        logout(request)
        return reverse("home")

    return form_page(
        request,
        ConfirmForm(*bind(request)),
        erase,
        title="Erase my account",
        intro="This is final. Your name, address, memberships and tokens go. What you did stays on record, unnamed.",
        submit="Erase my account",
        back=reverse("organisation"),
        done="Your details are erased.",
    )
