"""Issuing credits. Every rule that keeps a tonne from being credited twice is checked here, under the lock."""

from collections.abc import Iterable

from django.db import transaction

from quantification.credits import Vintage, pool_share, split_by_vintage
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.core.errors import Refused
from registry.issuance.models import Issuance
from registry.issuance.services import compensation, reversals
from registry.issuance.statement import SignedStatement
from registry.ledger.services import issuing as ledger
from registry.ledger.wording import counted_credits
from registry.projects.models import Project
from registry.references.selectors import require_adopted
from registry.reporting.models import Period, Run
from registry.reporting.selectors import starts_from_current_state
from registry.reporting.services import standing
from registry.reporting.services.overlaps import require_overlaps_ruled
from registry.reporting.services.status import lock_period, move


def vintages_for(run: Run, credits: int) -> list[Vintage]:
    """How `credits` of a run are split, be they all of its credits or fewer."""
    outcome = run.outcome
    pool = pool_share(credits, outcome.issued_before, run.period.project.protocol.pool_rate)
    return split_by_vintage(credits, pool, {vintage.year: vintage.gross for vintage in outcome.vintages})


@transaction.atomic
def issue(actor: Actor, period: Period, statement: SignedStatement) -> Issuance:
    actor.require_staff()
    period = lock_period(period, Period.Status.VERIFIED)
    project, run = period.project, period.submission
    _require_sound_statement(actor, run, statement)
    _require_issuable(run)
    reversals.require_no_stop(run, statement.credits)
    vintages = vintages_for(run, statement.credits)
    issuance = Issuance.objects.create(
        project=project,
        number=project.issuances.count() + 1,
        period=period,
        run=run,
        standing_revision=run.standing_revision,
        credits_gross=statement.credits,
        credits_pool=sum(vintage.pool for vintage in vintages),
        credits_operator=sum(vintage.operator for vintage in vintages),
        credits_disallowed=run.outcome.figures["credits_gross"] - statement.credits,
        statement=statement.model_dump(mode="json"),
        approved_by=actor.user,
    )
    _enter_in_ledger(actor, issuance, vintages)
    standing.advance(run, disallowed=issuance.credits_disallowed)
    summary = say("approved, and issued {credits}", credits=counted_credits(statement.credits))
    move(actor, period, Period.Status.APPROVED, summary)
    reversals.follow_period(actor, issuance)
    return issuance


def _enter_in_ledger(actor: Actor, issuance: Issuance, vintages: list[Vintage]) -> None:
    project, converts = issuance.project, issuance.run.outcome.converts_credits
    programme, forecast = project.protocol.programme.code, project.protocol.forward_looking and not converts
    ledger.issue(
        actor,
        [
            ledger.NewBatch(f"{project.code}-{v.year}-{issuance.number:02}", v.year, v.operator, v.pool, forecast)
            for v in vintages
        ],
        holder=project.operator,
        programme=programme,
        project_id=project.id,
        issuance_id=issuance.id,
    )
    if converts:
        ledger.convert(actor, project_id=project.id, cause_id=issuance.id)
    compensation.make_good_deficit(actor, programme)


@transaction.atomic
def import_credits(actor: Actor, project: Project, ranges: Iterable[ledger.ImportedRange]) -> None:
    """Take over a project's credits from an earlier registry. The caller sets its carried state to match."""
    programme = project.protocol.programme.code
    for old in ranges:
        ledger.import_range(actor, old, programme=programme, project_id=project.id)
    compensation.make_good_deficit(actor, programme)


def _require_sound_statement(actor: Actor, run: Run, statement: SignedStatement) -> None:
    if statement.run_id != run.id:
        raise Refused("wrong_run", say("The statement is about another version of the report."))
    if statement.opinion == "adverse":
        raise Refused("adverse_statement", say("The statement is adverse. Return the report instead."))
    if not 0 <= statement.credits <= run.outcome.figures["credits_gross"]:
        raise Refused("too_many_credits", say("The statement names more credits than the report earns."))
    if len({run.submitted_by_id, statement.signer_id, actor.user_id}) < 3:
        raise Refused("same_person", say("The submitter, the signer and the approver must be three different people."))
    if statement.body_id == run.period.project.operator_id:
        raise Refused("not_independent", say("An operator cannot verify its own report."))


def _require_issuable(run: Run) -> None:
    if not starts_from_current_state(run):
        raise Refused(
            "outdated",
            say(
                "The project has moved on since this report was calculated, so approving it could credit a tonne "
                "twice. Return it, and it is calculated again."
            ),
        )
    require_overlaps_ruled(run)
    require_adopted(run.outcome.provisional)
