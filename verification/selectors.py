"""Reads of verification that depend on who asks."""

from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet
from django.utils import timezone

from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.queries import among, any_of
from registry.projects.models import Project
from registry.projects.selectors import run_by
from registry.reporting.models import Period
from verification.models import Attachment, BodyApproval, Declaration, Engagement, Finding, Statement, Visit


def assignments_for(actor: Actor) -> QuerySet[Engagement]:
    """Staff and the operator see all of a project's engagements; a body sees its own while they last.

    Of one that is not in `engagements_for`, show no more than the body needs for its declaration.
    """
    engagements = Engagement.objects.all()
    if not actor.is_staff:
        as_operator = among("period__project", Project.objects.filter(run_by(actor)).values("id"))
        as_body = Q(body=actor.organisation_id, ended_at=None)
        engagements = engagements.filter(any_of(Engagement, as_operator, as_body))
    related = ("body", "period__project__operator", "period__project__designee")
    return engagements.select_related(*related).order_by("-created_at")


def engagements_for(actor: Actor) -> QuerySet[Engagement]:
    """Those whose work the actor may read. A body must first have declared that it has no conflict of interest."""
    return assignments_for(actor).exclude(body=actor.organisation_id, cleared_at=None)


def must_declare(actor: Actor, engagement: Engagement) -> bool:
    return actor.organisation_id == engagement.body_id and engagement.cleared_at is None


def declarations_for(actor: Actor, engagement: Engagement) -> QuerySet[Declaration]:
    """A declaration's details may concern other clients, so they are kept from the operator."""
    may_read = actor.is_staff or actor.organisation_id == engagement.body_id
    return engagement.declarations.select_related("declared_by") if may_read else Declaration.objects.none()


def findings_for(actor: Actor) -> QuerySet[Finding]:
    """A body also reads what an earlier body found in the same report, so that a change of body buries nothing."""
    findings = Finding.objects.filter(engagement__period__in=engagements_for(actor).values("period"))
    return findings.select_related("engagement__body", "engagement__period__project__operator")


def with_threads(findings: QuerySet[Finding]) -> QuerySet[Finding]:
    return findings.prefetch_related("messages__author", "messages__organisation", "messages__attachments")


def attachments_for(actor: Actor) -> QuerySet[Attachment]:
    return Attachment.objects.filter(message__finding__in=findings_for(actor))


def visits_for(actor: Actor) -> QuerySet[Visit]:
    return Visit.objects.filter(engagement__in=engagements_for(actor)).select_related("engagement__period__project")


def earlier_findings(engagement: Engagement) -> QuerySet[Finding]:
    """What the bodies before this one found in the same report."""
    earlier = engagement.period.engagements.exclude(id=engagement.id).filter(ended_at__lte=engagement.created_at)
    return Finding.objects.filter(engagement__in=earlier).select_related("engagement__body").order_by("created_at")


def _bodies() -> QuerySet[Organisation]:
    return Organisation.objects.filter(kind=Organisation.Kind.VERIFIER).select_related("approval", "approval_request")


def bodies_for(actor: Actor) -> QuerySet[Organisation]:
    actor.require_staff()
    return _bodies().order_by("name")


def own_body(actor: Actor) -> QuerySet[Organisation]:
    return _bodies().filter(id=actor.organisation_id) if actor.organisation_id else Organisation.objects.none()


def eligible_bodies(period: Period) -> QuerySet[Organisation]:
    """Approved for the protocol today, no party to the project, and with no conflict declared over this report."""
    project = period.project
    current = BodyApproval.objects.filter(expires_on__gte=timezone.localdate())
    approved = [approval.body_id for approval in current if project.protocol_id in approval.protocols]
    conflicted = period.engagements.filter(declarations__has_conflict=True).values("body")
    others = Organisation.objects.filter(id__in=set(approved) - {project.operator_id, project.designee_id})
    return others.exclude(id__in=conflicted).order_by("name")


def current_engagement(period: Period) -> Engagement | None:
    return period.engagements.filter(ended_at=None).select_related("body").first()


def body_at_work(period: Period, **_: Any) -> UUID | None:
    engagement = current_engagement(period)
    return engagement.body_id if engagement and engagement.cleared_at else None


def statement_of(period: Period) -> Statement | None:
    """The statement on the version that was submitted last."""
    return Statement.objects.filter(run=period.submitted_run_id).select_related("engagement__body", "signer").first()
