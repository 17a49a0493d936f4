from dataclasses import replace
from functools import partial
from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from quantification.engine import entries_of
from quantification.errors import Problem
from quantification.messages import say
from quantification.protocols.shapes import fixed_scopes
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.accounts.selectors import next_steps
from registry.core.forms import ConfirmForm, ReasonForm
from registry.core.inputforms.form import InputsForm
from registry.core.inputforms.summary import describe, label_path
from registry.core.models import Job
from registry.core.pages import bind, button_action, form_page
from registry.projects.models import Project
from registry.projects.views import find_project
from registry.reporting import selectors, tables
from registry.reporting.forms import EditPeriodForm, SubmitForm
from registry.reporting.models import Period, Run, Standing
from registry.reporting.services import periods
from registry.reporting.slots import FilledSlot


def find_period(actor: Actor, pk: UUID) -> Period:
    return get_object_or_404(selectors.periods_for(actor), pk=pk)


def _inputs_form(request: HttpRequest, project: Project, initial: dict[str, Any]) -> InputsForm:
    facts, state = project.parsed_facts, Standing.of(project).state
    return InputsForm(
        project.protocol.period_model,
        bind(request)[0],
        initial=initial,
        fixed=fixed_scopes(facts, state),
        entries=partial(entries_of, project.protocol, facts, state),
    )


@page
def new_period(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    project = find_project(actor, pk)
    project.require_editor(actor)
    inputs = _inputs_form(
        request, project, project.protocol.next_period(project.parsed_facts, Standing.of(project).state)
    )
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: periods.open_period(actor, project, inputs.data),
        inputs=inputs,
        title=say("Open a reporting period"),
        intro=say(
            "For {project}. Fill in what you have now. Files come next, and you can edit until you submit.",
            project=project.name,
        ),
        submit=say("Open period"),
        back=project,
        project=project,
    )


@page
def edit_period(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    period.project.require_editor(actor)
    inputs = _inputs_form(request, period.project, period.inputs)
    return form_page(
        request,
        EditPeriodForm(*bind(request), initial={"revision": period.revision}),
        lambda data: periods.edit_period(actor, period, inputs=inputs.data, **data),
        inputs=inputs,
        title=say("Inputs for {period}", period=period.label),
        submit=say("Save and calculate"),
        back=period,
        template="reporting/edit.html",
        period=period,
        project=period.project,
    )


def _active_work(run: Run | None, slots: list[FilledSlot]) -> list[tuple[str, Job]]:
    work = [
        (say("Reading {file}", file=place.unsettled.name), place.unsettled.job) for place in slots if place.unsettled
    ]
    work += [(say("Calculating"), run.job)] if run else []
    return [(what, job) for what, job in work if job.is_active]


def _in_form_words(period: Period, problem: Problem) -> Problem:
    model = period.project.protocol.period_model
    return replace(problem, field=label_path(model, problem.field)) if problem.field else problem


@page
def period_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    project, run, slots = period.project, selectors.shown_run(actor, period), selectors.shown_slots(actor, period)
    edits = period.is_editable and project.is_edited_by(actor)
    context = {
        "project": project,
        "period": period,
        "run": run,
        "slots": slots,
        "edits": edits,
        "work": _active_work(run, slots),
        "problems": [_in_form_words(period, problem) for problem in run.all_problems] if run else [],
        "blockers": selectors.submission_blockers(period) if edits else [],
        "facts": describe(project.protocol.period_model, selectors.shown_inputs(actor, period)),
        "steps": next_steps(actor, [project.id]).filter(key=f"period:{period.id}"),
        "versions": period.runs.exclude(version=None).order_by("-version").defer("result"),
    }
    return render(request, "reporting/period.html", context)


@page
def progress(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    if work := _active_work(selectors.shown_run(actor, period), selectors.shown_slots(actor, period)):
        edits = period.is_editable and period.project.is_edited_by(actor)
        context = {"period": period, "work": work, "run": selectors.shown_run(actor, period), "edits": edits}
        return render(request, "reporting/_progress.html", context)
    return HttpResponseClientRefresh()


@page
def run_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    run = get_object_or_404(selectors.runs_for(actor).exclude(result=None), pk=pk)
    context = {
        "run": run,
        "period": run.period,
        "project": run.period.project,
        "slots": selectors.slots_of_run(run),
        "facts": describe(run.period.project.protocol.period_model, run.inputs),
    }
    return render(request, "reporting/run.html", context)


@page
def checked_rows(request: HttpRequest, actor: Actor, pk: UUID) -> StreamingHttpResponse:
    return tables.download_checked_rows(get_object_or_404(selectors.runs_for(actor), pk=pk))


@require_POST
@page
def cancel(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    return button_action(request, lambda: periods.cancel_calculation(actor, period), back=period)


@require_POST
@page
def recalculate(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    return button_action(request, lambda: periods.recalculate(actor, period), back=period)


@page
def submit(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    period.project.require_editor(actor)
    return form_page(
        request,
        SubmitForm(*bind(request), initial={"run": request.GET.get("run", period.working_run_id)}),
        lambda data: periods.submit(actor, period, **data),
        title=say("Submit the report"),
        intro=say(
            "{period} goes to registry staff and then to a verifier. This version can never change. If it is "
            "approved, its inputs, clean tables and trace become public.",
            period=period,
        ),
        submit=say("Submit report"),
        back=period,
        done=say("The report is with registry staff."),
        template="reporting/submit.html",
        run=period.working_run,
    )


@page
def withdraw(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    period.project.require_editor(actor)
    return form_page(
        request,
        ReasonForm(*bind(request)),
        lambda data: periods.withdraw(actor, period, **data),
        title=say("Withdraw the report"),
        intro=say(
            "This is final. The report stays on record but can no longer be edited or submitted. You can open the same "
            "period anew."
        ),
        submit=say("Withdraw report"),
        back=period,
    )
