from django.db.models import OuterRef, QuerySet, Subquery

from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.models import Job


def jobs_for(actor: Actor) -> QuerySet[Job]:
    actor.require_staff()
    tenant = Organisation.objects.filter(id=OuterRef("organisation_id")).values("name")
    return Job.objects.annotate(tenant=Subquery(tenant)).order_by("-created_at")
