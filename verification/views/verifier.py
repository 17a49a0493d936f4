from typing import Any
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.pages import page
from registry.core.forms import ConfirmForm
from registry.core.pages import bind, form_page
from registry.reporting.models import Period
from verification import selectors
from verification.checklist import checklist
from verification.checklist_form import ChecklistForm
from verification.contents import count_credits
from verification.forms import DeclarationForm, StatementForm, VisitForm
from verification.models import Engagement
from verification.services import engagements, statements, visits


def find_own_engagement(actor: Actor, pk: UUID) -> Engagement:
    engagement = get_object_or_404(selectors.engagements_for(actor), pk=pk)
    actor.require_writer(engagement.body)
    return engagement


@page
def declare(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    engagement = get_object_or_404(selectors.assignments_for(actor), pk=pk)
    actor.require_writer(engagement.body)
    is_cleared = engagement.cleared_at is not None

    def send(data: dict[str, Any]) -> Engagement | str:
        has_conflict = data.get("has_conflict", True)
        engagements.declare(actor, engagement, has_conflict=has_conflict, details=data["details"])
        return reverse("home") if has_conflict else engagement

    return form_page(
        request,
        DeclarationForm(*bind(request), is_cleared=is_cleared),
        send,
        title=say("Declare a conflict of interest") if is_cleared else say("Declare any conflict of interest"),
        intro=joined(
            [
                say("A conflict at once ends your work on this project's unsigned reports. This is final."),
                "" if is_cleared else say("The report opens to you when you declare that you have none."),
            ]
        ),
        submit=say("Send declaration"),
        back=engagement if is_cleared else reverse("home"),
        done=say("Your declaration is recorded."),
        template="verification/declare.html",
        period=engagement.period,
    )


@page
def engagement_detail(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    engagement = get_object_or_404(selectors.assignments_for(actor), pk=pk)
    if selectors.must_declare(actor, engagement):
        return redirect("engagement-declare", pk)
    period, run = engagement.period, engagement.run
    items = checklist(engagement, run)
    form = ChecklistForm(*bind(request), items=items, initial={"run": run.id})
    if form.is_bound:
        actor.require_writer(engagement.body)
    unsigned = engagement.ended_at is None and period.status in engagements.UNSIGNED
    works = unsigned and actor.writes_for(engagement.body_id)

    def save(data: dict[str, Any]) -> str | None:
        """The buttons that lead on save first, so that no answer is lost by leaving the page."""
        statements.answer_checklist(actor, engagement, run=data["run"], answers=form.changed_answers())
        if "sign" in request.POST:
            return reverse("engagement-sign", args=[pk])
        key = request.POST.get("raise")
        return reverse("finding-new", args=[pk], query={"item": key}) if key else None

    return form_page(
        request,
        form,
        save,
        title=say("Verification"),
        submit=say("Save checklist"),
        back=engagement,
        done=say("The checklist is saved."),
        template="verification/engagement.html",
        engagement=engagement,
        period=period,
        project=period.project,
        run=run,
        answered=sum(item.answer is not None for item in items),
        reopened=sum(bool(item.reopened_by) for item in items),
        declarations=selectors.declarations_for(actor, engagement),
        earlier_findings=selectors.earlier_findings(engagement),
        unsigned=unsigned,
        works=works,
        verifies=works and period.status == Period.Status.VERIFYING,
    )


@page
def record_visit(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    engagement = find_own_engagement(actor, pk)
    return form_page(
        request,
        VisitForm(*bind(request)),
        lambda data: visits.record_visit(actor, engagement, **data),
        title=say("Record a visit"),
        intro=say(
            "A desk review or a site visit for {period}. It goes into your verification report.",
            period=engagement.period,
        ),
        submit=say("Record visit"),
        back=engagement,
        done=say("The visit is recorded."),
    )


@page
def remove_visit(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    visit = get_object_or_404(selectors.visits_for(actor), pk=pk)
    actor.require_writer(visit.engagement.body)
    return form_page(
        request,
        ConfirmForm(*bind(request)),
        lambda _: visits.remove_visit(actor, visit),
        title=say("Remove {visit}", visit=visit.name),
        intro=say("It leaves your verification report. The timeline shows that it was removed."),
        submit=say("Remove visit"),
        back=visit.engagement,
    )


@page
def sign(request: HttpRequest, actor: Actor, pk: UUID) -> HttpResponse:
    engagement = find_own_engagement(actor, pk)
    run = engagement.run
    obstacles = statements.obstacles_to_signing(engagement, checklist(engagement, run))
    claimed = int(run.outcome.figures["credits_gross"])
    return form_page(
        request,
        StatementForm(*bind(request), claimed=claimed, initial={"run": run.id}),
        lambda data: statements.sign(actor, engagement, **data),
        title=say("Sign the statement"),
        intro=say(
            "Version {version} of {period} claims {credits}. A signed statement is final, and staff can "
            "never issue more than it states.",
            version=run.version,
            period=engagement.period,
            credits=count_credits(claimed),
        ),
        submit=say("Sign statement"),
        back=engagement.period,
        done=say("The statement is signed, and the report is with registry staff."),
        template="verification/sign.html",
        engagement=engagement,
        obstacles=[refusal.message for refusal in obstacles],
        run=run,
    )
