"""Pages that change a project's status, or who runs it."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.forms import ConfirmForm, ReasonForm
from registry.core.pages import bind, form_page
from registry.projects import selectors
from registry.projects.forms import HandoverForm, OtherOperatorForm, RenewForm
from registry.projects.models import Handover
from registry.projects.moves import MOVES
from registry.projects.services import lifecycle, parties
from registry.projects.views import find_project


@page
def move(request: HttpRequest, actor: Actor, pk: UUID, name: str) -> HttpResponse:
    project, chosen = find_project(actor, pk), MOVES[name]
    lifecycle.require_party(name, actor, project)
    form = (RenewForm if name == "renew" else ReasonForm)(*bind(request))
    return form_page(
        request,
        form,
        lambda data: chosen.perform(actor, project, **data),
        title=chosen.title,
        intro=joined([project.name, chosen.consequence], ". "),
        submit=chosen.title,
        back=project,
        done=joined([lifecycle.TRANSITIONS[name].summary, "."], ""),
    )


@page
def name_designee(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    parties.require_admin_of(actor, project.operator)
    return form_page(
        request,
        OtherOperatorForm(*bind(request)),
        lambda data: parties.name_designee(actor, project, **data),
        title=say("Name a designee"),
        intro=say(
            "A designee sees all of {project}, drafts and confidential documents included, and can prepare, "
            "sign and submit for you. Its tasks wait for the designee. The credits stay yours.",
            project=project.name,
        ),
        submit=say("Name designee"),
        back=project,
        done=say("The designee is named."),
    )


@page
def remove_designee(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    actor.require_admin()

    def remove(_: object) -> str:
        still_runs_it = parties.remove_designee(actor, project).is_run_by(actor)
        return project.get_absolute_url() if still_runs_it else reverse("projects")

    return form_page(
        request,
        ConfirmForm(*bind(request)),
        remove,
        title=say("Remove the designee"),
        intro=say(
            "The designee loses its access to {project}, and its tasks go back to {operator}.",
            project=project.name,
            operator=project.operator.name,
        ),
        submit=say("Remove designee"),
        back=project,
        done=say("The designee is removed."),
    )


@page
def offer_handover(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    parties.require_admin_of(actor, project.operator)
    return form_page(
        request,
        HandoverForm(*bind(request)),
        lambda data: parties.offer_handover(actor, project, **data),
        title=say("Pass the project to another operator"),
        intro=say(
            "Once they accept and registry staff approve, {project} is theirs, with its duties, drafts and "
            "documents. You keep the credits already issued, and lose your access.",
            project=project.name,
        ),
        submit=say("Offer project"),
        back=project,
    )


def _find_handover(actor: Actor, pk: UUID) -> Handover:
    return get_object_or_404(selectors.handovers_for(actor), pk=pk)


@page
def handover_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    handover = _find_handover(actor, pk)
    context = {
        "handover": handover,
        "opens_project": selectors.projects_for(actor).filter(id=handover.project_id).exists(),
        "receives": parties.is_admin_of(actor, handover.receiver),
        "stops_as": parties.stopping_status(actor, handover),
    }
    return render(request, "projects/handover.html", context)


@page
def accept_handover(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    handover = _find_handover(actor, pk)
    parties.require_admin_of(actor, handover.receiver)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: parties.accept_handover(actor, handover),
        title=say("Take over the project"),
        intro=say(
            "{receiver} takes on every commitment of {project}: to monitor, to report, and to make good a "
            "loss, also of carbon that was credited before.",
            receiver=handover.receiver.name,
            project=handover.project.name,
        ),
        submit=say("Accept the project and its duties"),
        back=handover,
        done=say("The change is with registry staff."),
    )


@page
def approve_handover(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    handover = _find_handover(actor, pk)
    actor.require_staff()
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: parties.approve_handover(actor, handover),
        title=say("Approve the change of operator"),
        intro=say(
            "This is final. {project} passes to {receiver}, and {sender} loses its access.",
            project=handover.project.name,
            receiver=handover.receiver.name,
            sender=handover.sender.name,
        ),
        submit=say("Approve change"),
        back=handover,
        done=say("The project has its new operator."),
    )


@page
def stop_handover(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    handover = _find_handover(actor, pk)
    return form_page(
        request,
        ReasonForm(*bind(request)),
        lambda data: parties.stop_handover(actor, handover, **data),
        title=say("End the offer"),
        intro=say("{project} stays with {sender}.", project=handover.project.name, sender=handover.sender.name),
        submit=say("End offer"),
        back=handover,
    )
