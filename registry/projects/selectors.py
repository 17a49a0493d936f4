"""Reads of projects that depend on who asks."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Q, QuerySet

from quantification import engine
from quantification.errors import InputError
from quantification.intake.wording import quoted, short_list
from quantification.messages import say
from quantification.protocols import get_protocol
from quantification.protocols.base import AnyProtocol
from quantification.protocols.inputs import parse
from quantification.trace import Check, StatedFigure, Trace
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.accounts.selectors import next_steps
from registry.core.models import Waiting
from registry.projects.models import ActivityArea, Handover, Project, ProjectGrant, ProposedBoundary, Screening
from registry.projects.signals import checking_application

VIEW = "projects.view_project"
FEW_OPERATORS = 200


def run_by(actor: Actor, path: str = "") -> Q:
    """Rows whose project, reached by `path` (such as `period__project__`), the actor operates or is designee of."""
    if actor.organisation_id is None:
        return Q(pk__in=[])
    return Q(**{f"{path}operator": actor.organisation_id}) | Q(**{f"{path}designee": actor.organisation_id})


def projects_for(actor: Actor) -> QuerySet[Project]:
    """Its operator sees a project; staff once it has applied; any other organisation only by a grant."""
    projects = Project.objects.select_related("operator", "designee").order_by("-created_at")
    if actor.is_staff:
        return projects.exclude(applied_at=None)
    if actor.organisation is None:
        return projects.none()
    grants = ProjectGrant.objects.filter(group=actor.organisation.group_id, permission__codename=VIEW.split(".")[1])
    # A list, since no index serves an OR with a subquery in it.
    return projects.filter(run_by(actor) | Q(id__in=list(grants.values_list("content_object", flat=True))))


def mentioning(word: str, *fields: str) -> Q:
    """Projects with the word in one of the fields, or in their operator's name."""
    # SQLite ignores the case of ASCII letters only.
    spellings = {word} if word.isascii() else {word, word.lower(), word.upper(), word.capitalize()}

    def found_in(*names: str) -> Q:
        return Q(*((f"{name}__icontains", spelling) for name in names for spelling in spellings), _connector=Q.OR)

    named = Organisation.objects.filter(found_in("name")).values_list("id", flat=True)
    few = list(named[: FEW_OPERATORS + 1])
    # Indexes find a rare word, given a list. A common one soon fills a page without them.
    return found_in(*fields) | (Q(operator__in=few) if len(few) <= FEW_OPERATORS else found_in("operator__name"))


def areas_for(actor: Actor) -> QuerySet[ActivityArea]:
    return ActivityArea.objects.filter(project__in=projects_for(actor)).select_related("project__operator")


def boundaries_for(actor: Actor) -> QuerySet[ProposedBoundary]:
    proposed = ProposedBoundary.objects.filter(area__project__in=projects_for(actor))
    return proposed.select_related("area__project__operator").order_by("-created_at")


def with_next_steps(actor: Actor, projects: Iterable[Project]) -> list[tuple[Project, list[Waiting]]]:
    steps: dict[object, list[Waiting]] = {project.id: [] for project in projects}
    for step in next_steps(actor, [project.id for project in projects]):
        steps[step.project_id].append(step)
    return [(project, steps[project.id]) for project in projects]


def parse_facts(protocol: AnyProtocol, facts: dict[str, Any]) -> Any:
    try:
        return parse(protocol.project_model, facts)
    except InputError as error:
        raise error.under("facts") from None


def eligibility_checks(protocol: str, facts: dict[str, Any]) -> list[Check]:
    """What a protocol says of facts that are no project yet."""
    chosen = get_protocol(protocol)
    return engine.screen(chosen, parse_facts(chosen, facts))


def application_checks(project: Project) -> list[Check]:
    """The protocol's screening of the project's facts, and what the registry itself needs."""
    checks = engine.screen(project.protocol, project.parsed_facts)
    if not project.areas.exists():
        # Some protocols' facts name areas too, and their operator would not see what is missing.
        if named := project.protocol.named_areas(project.parsed_facts):
            areas = short_list(map(quoted, named))
            message = say("The facts name {areas}, but no land has been added yet.", areas=areas)
        else:
            message = say("The project has no activity area.")
        remedy = say("Under Activity areas, add the land where its trees are, with its boundary file.")
        checks.append(Check(level="blocker", code="no-activity-area", clause="", message=message, remedy=remedy))
    answers: list[tuple[Any, Any]] = checking_application.send(Project, project=project)
    return checks + [check for _, more in answers for check in more]


def stated_figures(project: Project) -> list[StatedFigure]:
    """The figures among its facts that the operator supplies in place of published ones."""
    trace = Trace()
    project.protocol.screen(project.parsed_facts, trace)
    return trace.stated_figures


def screening_of(project: Project) -> Screening | None:
    """Staff's first validation, which is public. A project that was imported, or never accepted, has none."""
    return Screening.objects.filter(project=project).select_related("screened_by").first()


def handovers_for(actor: Actor) -> QuerySet[Handover]:
    """The two operators and staff see a handover. The receiver sees no more of the project than the public does."""
    handovers = Handover.objects.select_related("project", "sender", "receiver").order_by("-created_at")
    if actor.is_staff:
        return handovers
    if actor.organisation_id is None:
        return handovers.none()
    return handovers.filter(Q(sender=actor.organisation_id) | Q(receiver=actor.organisation_id))
