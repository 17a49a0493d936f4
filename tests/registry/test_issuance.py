"""No tonne is credited twice."""

import pytest

from registry.core.errors import Forbidden, Refused
from registry.issuance import services as issuance_services
from registry.issuance.models import Issuance
from registry.ledger import audit
from registry.ledger.models import Block, Entry
from registry.ledger.selectors import blocks_for, totals
from registry.reporting.models import Period, Run, Standing
from registry.reporting.services import standing
from tests.support import stories
from tests.support.races import all_at_once
from tests.support.refusals import refused, stopped_by_the_database
from tests.support.world import fresh, work_off_jobs
from verification.selectors import statement_of
from verification.services import review, statements


def sign_for(world, period, credits, opinion="qualified"):
    engagement, run = world.steps().tick_checklist(period)
    statements.sign(world.verifier, engagement, run=run.id, opinion=opinion, credits=credits, text="So it is.")


def test_approval_gives_the_operator_and_the_pool_consecutive_serials(world):
    period = world.planting_period(status="approved")
    prefix = f"CFC-US-{period.project.number:04}-2010-01"
    blocks = [(block.serials, str(block.account), block.status) for block in Block.objects.order_by("first")]
    assert blocks == [
        (f"{prefix}-1-302", world.operator.organisation.name, "held"),
        (f"{prefix}-303-318", "CFC pool", "pooled"),
    ]
    assert totals(blocks_for(world.operator))["held"] == stories.CREDITS_OF_1000_SITES["operator"]
    assert not list(audit.faults())


def test_a_failure_late_in_approval_leaves_nothing_behind(world, monkeypatch):
    period = world.planting_period(status="verified")
    monkeypatch.setattr(standing, "advance", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        review.approve(world.staff, period)
    assert (Issuance.objects.count(), Entry.objects.count(), Block.objects.count()) == (0, 0, 0)
    assert fresh(period).status == "verified"


def test_twenty_approvals_at_once_issue_once(committing_world):
    world = committing_world
    period = world.period(status="verified")
    results = all_at_once([lambda: review.approve(world.staff, period)] * 20)
    assert sorted(type(result).__name__ for result in results) == ["Issuance"] + ["Refused"] * 19
    assert totals(Block.objects.all())["issued"] == stories.CREDITS_OF_100_HACKBERRIES
    assert not list(audit.faults())


def test_of_two_runs_from_the_same_state_only_one_is_approved(committing_world):
    world = committing_world
    project, trees = world.project(), stories.hackberries(100)
    both = [world.period(project, stories.year(year), trees, status="verified") for year in (2020, 2021)]
    results = all_at_once([lambda period=period: review.approve(world.staff, period) for period in both])
    assert [result.code for result in results if isinstance(result, Refused)] == ["outdated"]
    assert totals(Block.objects.all())["issued"] == stories.CREDITS_OF_100_HACKBERRIES


def test_an_outdated_report_is_calculated_afresh_when_it_is_returned(world):
    project, trees = world.project(), stories.hackberries(100)
    first, second = (world.period(project, stories.year(year), trees, status="verified") for year in (2020, 2021))
    review.approve(world.staff, first)
    review.return_report(world.staff, second, reason="The first year was approved meanwhile.")
    assert world.advance(second, "approved").issuance.credits_gross == 0


def test_a_draft_follows_the_approval_of_the_period_before_it(world):
    project, trees = world.project(), stories.hackberries(100)
    first = world.period(project, stories.year(2020), trees, status="verified")
    second = world.period(project, stories.year(2021), trees)
    assert second.working_run.outcome.figures["credits_gross"] == stories.CREDITS_OF_100_HACKBERRIES
    review.approve(world.staff, first)
    work_off_jobs()
    assert fresh(second).working_run.outcome.figures["credits_gross"] == 0


def test_disallowed_credits_never_come_back(world):
    project = world.project()
    first = world.period(project, stories.year(2020), stories.hackberries(100), status="verifying")
    sign_for(world, first, 100)
    assert review.approve(world.staff, first).credits_disallowed == 74
    second = world.period(project, stories.year(2021), stories.hackberries(200), status="approved")
    # 200 × 0.47666 × 3.67 − 4 × 0.00878 = 349.83 t in all, less the 174 that the first year claimed.
    assert second.issuance.credits_gross == 349 - 174
    assert second.submitted_run.inputs["credits_disallowed"] == 74
    assert Standing.of(project).ledger_inputs == {}


def test_the_pool_takes_its_share_of_what_the_statement_allows(world):
    period = world.planting_period(status="verifying")
    sign_for(world, period, 101)
    issued = review.approve(world.staff, period)
    assert (issued.credits_pool, issued.credits_operator) == (6, 95)


def test_an_adverse_statement_issues_nothing(world):
    period = world.period(status="verifying")
    sign_for(world, period, 0, "adverse")
    with refused("adverse_statement"):
        review.approve(world.staff, period)


def test_issuance_enforces_the_statement_that_it_is_handed(world):
    period = world.period(status="verified")
    signed = statement_of(period).frozen_copy()
    for code, change in {
        "too_many_credits": {"credits": signed.credits + 1},
        "wrong_run": {"run_id": period.id},
        "same_person": {"signer_id": world.staff.user_id},
        "not_independent": {"body_id": world.operator.organisation_id},
    }.items():
        with refused(code):
            issuance_services.issue(world.staff, period, signed.model_copy(update=change))
    with pytest.raises(Forbidden):
        issuance_services.issue(world.operator, period, signed)


def test_the_database_refuses_to_change_what_is_final(world):
    period = world.period(status="approved")
    with stopped_by_the_database():
        Run.objects.filter(id=period.submitted_run_id).update(result={})
    with stopped_by_the_database():
        Issuance.objects.update(number=2)
    with stopped_by_the_database():
        Entry.objects.update(last=1000)
    with stopped_by_the_database():
        Entry.objects.all().delete()
    assert Period.objects.get().submitted_run.result
