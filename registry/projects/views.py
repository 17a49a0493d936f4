from typing import Any
from uuid import UUID

from django.contrib.auth.decorators import login_not_required
from django.db.models.functions import Lower
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from quantification.messages import say
from quantification.protocols import all_protocols, get_protocol, protocol_ids
from quantification.protocols.base import AnyProtocol
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.accounts.pages import actor_of, page
from registry.accounts.selectors import next_steps, project_events, waiting_for
from registry.core.forms import ConfirmForm, ReasonForm
from registry.core.inputforms.form import InputsForm
from registry.core.inputforms.summary import describe
from registry.core.lists import paged
from registry.core.pages import bind, form_page
from registry.projects import selectors
from registry.projects.filters import ProjectFilter
from registry.projects.forms import AcceptForm, EditProjectForm, ProjectForm
from registry.projects.models import Handover, Project
from registry.projects.moves import moves_open_to
from registry.projects.services import application, parties

RECENT_PROJECTS = 8
PROJECT_SORTS = {"name": Lower("name"), "protocol": "protocol_id", "status": "status"}


def find_project(actor: Actor, pk: UUID) -> Project:
    return get_object_or_404(selectors.projects_for(actor), pk=pk)


@login_not_required
def home(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    if actor is None:
        return redirect("public-home")
    recent = selectors.with_next_steps(actor, selectors.projects_for(actor)[:RECENT_PROJECTS])
    waiting = paged(request, waiting_for(actor), search=("about__english",))
    return render(request, "projects/home.html", {"waiting": waiting, "rows": recent})


@page
def project_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    found = ProjectFilter(request.GET, selectors.projects_for(actor))
    projects = paged(request, found.qs, sorts=PROJECT_SORTS)
    context = {"page": projects, "rows": selectors.with_next_steps(actor, projects), "filters": found.form}
    return render(request, "projects/list.html", context)


@page
def choose_protocol(request: HttpRequest, actor: Actor) -> HttpResponse:
    actor.require_kind(Organisation.Kind.OPERATOR)
    return render(request, "projects/choose_protocol.html", {"protocols": all_protocols()})


def _find_protocol(protocol_id: str) -> AnyProtocol:
    if protocol_id not in protocol_ids():
        raise Http404
    return get_protocol(protocol_id)


@page
def check_eligibility(request: HttpRequest, actor: Actor, protocol_id: str) -> HttpResponse:
    protocol = _find_protocol(protocol_id)
    facts = InputsForm(protocol.project_model, bind(request)[0])
    context: dict[str, Any] = {"protocol": protocol, "inputs": facts}
    if facts.is_valid():
        checks = selectors.eligibility_checks(protocol_id, facts.data)
        context |= {
            "is_checked": True,
            "checks": checks,
            "blockers": sum(check.level == "blocker" for check in checks),
            "documents": protocol.application_documents(selectors.parse_facts(protocol, facts.data)),
        }
    return render(request, "projects/eligibility.html", context, status=400 if facts.problems else 200)


@page
def new_project(request: HttpRequest, actor: Actor, protocol_id: str) -> HttpResponse:
    actor.require_kind(Organisation.Kind.OPERATOR)
    protocol = _find_protocol(protocol_id)
    facts = InputsForm(protocol.project_model, bind(request)[0])
    # The eligibility check posts its facts here, and the rest of the form is still to be filled in.
    details = (None, None) if "from_eligibility" in request.POST else bind(request)
    return form_page(
        request,
        ProjectForm(*details, protocol=protocol),
        lambda data: application.create_project(actor, protocol=protocol_id, facts=facts.data, **data),
        inputs=facts,
        title=say("New project"),
        intro=say(
            "Under {protocol}. The draft stays private until you send it, and you can finish it later.",
            protocol=protocol.title,
        ),
        submit=say("Save draft"),
        back=reverse("project-choose"),
        protocol=protocol,
    )


@page
def project_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    context = {
        "project": project,
        "steps": next_steps(actor, [project.id]),
        "operates": project.is_edited_by(actor),
        "takes_land": project.status in Project.TAKING_LAND,
        "facts": describe(project.protocol.project_model, project.facts),
        "checks": [] if project.number or project.has_ended else selectors.application_checks(project),
        "screening": selectors.screening_of(project),
        "moves": moves_open_to(actor, project),
        "manages": parties.is_admin_of(actor, project.operator),
        "is_designee": parties.is_admin_of(actor, project.designee),
        "handover": selectors.handovers_for(actor).filter(project=project, status__in=Handover.OPEN).first(),
    }
    return render(request, "projects/detail.html", context)


@page
def timeline(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    events = paged(
        request,
        project_events(actor, project.id),
        search=("summary__english", "actor__name"),
        sorts={"when": "id"},
    )
    return render(request, "projects/timeline.html", {"project": project, "events": events})


@page
def edit_project(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    project.require_editor(actor)
    facts = InputsForm(project.protocol.project_model, bind(request)[0], initial=project.facts)
    return form_page(
        request,
        EditProjectForm(*bind(request), protocol=project.protocol, initial=vars(project)),
        lambda data: application.edit_project(actor, project, facts=facts.data, **data),
        inputs=facts,
        title=say("Edit the application"),
        submit=say("Save draft"),
        back=project,
        template="projects/edit.html",
        project=project,
    )


@page
def apply(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    project.require_editor(actor)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: application.apply(actor, project),
        title=say("Send the application"),
        intro=say(
            "Registry staff will review {project}. You cannot edit it meanwhile. Once they accept it, its "
            "facts are fixed and public.",
            project=project.name,
        ),
        submit=say("Send application"),
        back=project,
        done=say("The application is with registry staff."),
        template="projects/apply.html",
        checks=[check for check in selectors.application_checks(project) if check.level == "blocker"],
    )


@page
def accept(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    actor.require_staff()
    return form_page(
        request,
        AcceptForm(*bind(request)),
        lambda data: application.accept(actor, project, **data),
        title=say("Accept the project"),
        intro=say(
            "{project} gets its number and a public page, and its facts can no longer change.", project=project.name
        ),
        submit=say("Accept project"),
        back=project,
        done=say("The project is accepted."),
        template="projects/accept.html",
        checks=selectors.application_checks(project),
        stated=selectors.stated_figures(project),
    )


@page
def return_application(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    actor.require_staff()
    return form_page(
        request,
        ReasonForm(*bind(request)),
        lambda data: application.return_application(actor, project, **data),
        title=say("Return the application"),
        intro=say("The operator can mend it and send it again."),
        submit=say("Return application"),
        back=project,
    )
