from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.lists import paged
from registry.core.models import Job, Mail
from registry.core.pages import button_action
from registry.core.readiness import readiness
from registry.operations import selectors, services

SORTS = {"queued": "created_at", "job": "handler", "for": "tenant", "attempts": "attempts", "status": "status"}
PARTS = {
    "database": say("Database"),
    "migrations": say("Migrations"),
    "storage": say("Storage"),
    "broker": say("Broker"),
    "scheduler_and_worker": say("Scheduler and worker"),
}


@page
def job_list(request: HttpRequest, actor: Actor) -> HttpResponse:
    jobs = selectors.jobs_for(actor)
    if (status := request.GET.get("status")) in Job.Status.values:
        jobs = jobs.filter(status=status)
    context = {
        "page": paged(request, jobs, search=("handler", "tenant"), sorts=SORTS),
        "statuses": Job.Status.choices,
        "parts": [(PARTS[part], works) for part, works in readiness().items()],
        "unsent_mail": Mail.objects.filter(attempts__gt=0).count(),
    }
    return render(request, "operations/jobs.html", context)


@require_POST
@page
def retry_job(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    job = get_object_or_404(selectors.jobs_for(actor), pk=pk)
    return button_action(
        request, lambda: services.retry_job(actor, job), back="jobs", done=say("The job is queued again.")
    )
