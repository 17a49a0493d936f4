"""Reads of verification that depend on who asks."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.projects.models import Project
from registry.projects.selectors import run_by
from registry.reporting.models import Period
from registry.reporting.selectors import periods_for
from verification.models import BodyApproval, Engagement, Finding, Statement


def engagements_for(actor: Actor) -> QuerySet[Engagement]:
    """Staff and the operator see all of a project's engagements; a body sees its own while they last."""
    engagements = Engagement.objects.filter(period__in=periods_for(actor))
    if not actor.is_staff:
        own = run_by(actor, "period__project__") | Q(body=actor.organisation_id, ended_at=None)
        engagements = engagements.filter(own)
    return engagements.select_related("body", "period__project__operator").order_by("-created_at")


def findings_for(actor: Actor) -> QuerySet[Finding]:
    findings = Finding.objects.filter(engagement__in=engagements_for(actor))
    return findings.select_related("engagement__body", "engagement__period__project__operator")


def bodies_for(actor: Actor) -> QuerySet[Organisation]:
    actor.require_staff()
    return Organisation.objects.filter(kind=Organisation.Kind.VERIFIER).select_related("approval").order_by("name")


def eligible_bodies(project: Project) -> QuerySet[Organisation]:
    current = BodyApproval.objects.filter(expires_on__gte=timezone.localdate())
    approved = [approval.body_id for approval in current if project.protocol_id in approval.protocols]
    return Organisation.objects.filter(id__in=approved).order_by("name")


def current_engagement(period: Period) -> Engagement | None:
    return period.engagements.filter(ended_at=None).select_related("body").first()


def statement_of(period: Period) -> Statement | None:
    """The statement on the version that was submitted last."""
    return Statement.objects.filter(run=period.submitted_run_id).select_related("engagement__body", "signer").first()
