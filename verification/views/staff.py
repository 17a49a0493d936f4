from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.forms import ReasonForm
from registry.core.pages import bind, form_page
from registry.documents.selectors import documents_of_run
from registry.issuance.services import vintages_for
from registry.reporting.views.periods import find_period
from verification import selectors
from verification.forms import ApprovalForm, AssignForm, EndForm, ValidationForm
from verification.reports.validation import statement_summary
from verification.services import engagements, review


@page
def validate(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    actor.require_staff()
    run = period.submission
    return form_page(
        request,
        ValidationForm(*bind(request), has_stated_figures=bool(run.outcome.stated), initial={"run": run.id}),
        lambda data: review.validate(actor, period, **data),
        title=say("Validate the report"),
        intro=say(
            "You confirm that version {version} of {period} is complete and eligible, and can go to a verifier.",
            version=run.version,
            period=period,
        ),
        submit=say("Validate report"),
        back=period,
        template="verification/validate.html",
        run=run,
        documents=documents_of_run(run).values(),
    )


@page
def assign(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    actor.require_staff()
    return form_page(
        request,
        AssignForm(*bind(request), period=period),
        lambda data: engagements.assign(actor, period, **data).period,
        title=say("Assign a verification body"),
        intro=say(
            "The body first declares any conflict of interest. If it has none, it can open {project} until "
            "this report is approved or withdrawn.",
            project=period.project.name,
        ),
        submit=say("Assign body"),
        back=period,
    )


@page
def end_engagement(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    engagement = get_object_or_404(selectors.assignments_for(actor), pk=pk)
    actor.require_staff()
    return form_page(
        request,
        EndForm(*bind(request)),
        lambda data: engagements.end(actor, engagement, **data).period,
        title=say("End the engagement of {body}", body=engagement.body.name),
        intro=say(
            "The body loses its access to {period}. The next body reads its findings, and goes through the "
            "checklist afresh.",
            period=engagement.period,
        ),
        submit=say("End engagement"),
        back=engagement.period,
        done=say("The engagement has ended."),
    )


@page
def return_report(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    review.require_reviewer(actor, period)
    return form_page(
        request,
        ReasonForm(*bind(request)),
        lambda data: review.return_report(actor, period, **data),
        title=say("Return the report"),
        intro=say("The operator can then change it and submit a new version, which staff validate again."),
        submit=say("Return report"),
        back=period,
    )


@page
def approve(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    period = find_period(actor, pk)
    actor.require_staff()
    statement = selectors.statement_of(period)
    return form_page(
        request,
        ApprovalForm(*bind(request), initial={"run": period.submitted_run_id}),
        lambda data: review.approve(actor, period, **data).period,
        title=say("Approve the issuance"),
        intro=say(
            "This is final. Credits for {period} enter the ledger, and the report becomes public.", period=period
        ),
        submit=say("Approve and issue"),
        back=period,
        done=say("The report is approved."),
        template="verification/approve.html",
        statement=statement,
        summary=statement_summary(statement) if statement else [],
        vintages=vintages_for(statement.run, statement.credits) if statement else [],
    )
