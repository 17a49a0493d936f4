from typing import Any
from uuid import UUID

from django.contrib.auth import logout
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from quantification.messages import say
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
        title=say("Create an organisation"),
        intro=say("Projects and credits belong to an organisation. You will be its first admin."),
        submit=say("Create organisation"),
        back=reverse("home"),
        done=say("Your organisation is ready."),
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
        title=say("Invite someone to {organisation}", organisation=organisation.name),
        submit=say("Send invitation"),
        back=organisation,
        done=say("The invitation is on its way."),
    )


@require_POST
@page
def accept_invitation(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    invitation = get_object_or_404(selectors.invitations_for(actor), pk=pk)

    def accept() -> None:
        request.session[SESSION_KEY] = str(invitations.accept(actor, invitation).organisation_id)

    done = say("You have joined {organisation}.", organisation=invitation.organisation.name)
    return button_action(request, accept, back="home", done=done)


@page
def end_invitation(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    invitation = get_object_or_404(selectors.invitations_for(actor), pk=pk)
    is_sender = invitation.organisation == actor.organisation
    title = say("Withdraw the invitation") if is_sender else say("Decline the invitation")
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: invitations.withdraw(actor, invitation),
        title=title,
        intro=say(
            "{email} can then join {organisation} only by a new invitation.",
            email=invitation.email,
            organisation=invitation.organisation.name,
        ),
        submit=title,
        back=reverse("organisation"),
    )


@page
def change_role(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    member = get_object_or_404(selectors.colleagues_of(actor), pk=pk)
    return form_page(
        request,
        RoleForm(*bind(request), initial={"role": member.role}),
        lambda data: members.change_role(actor, member, **data),
        title=say("The role of {person}", person=member.user.name),
        submit=say("Save role"),
        back=actor.require_admin(),
    )


@page
def remove_member(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    member = get_object_or_404(selectors.colleagues_of(actor), pk=pk)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: members.remove(actor, member),
        title=say(
            "Remove {person} from {organisation}", person=member.user.name, organisation=member.organisation.name
        ),
        intro=say("Their access and their tokens for this organisation stop at once."),
        submit=say("Remove member"),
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
        title=say("Erase my account"),
        intro=say(
            "This is final. Your name, address, memberships and tokens go. What you did stays on record, unnamed."
        ),
        submit=say("Erase my account"),
        back=reverse("organisation"),
        done=say("Your details are erased."),
    )
