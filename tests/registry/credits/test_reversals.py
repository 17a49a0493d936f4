"""Who makes a loss good, what stops meanwhile, and that the same tonne is compensated once."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from registry.core.errors import Forbidden
from registry.core.models import Waiting
from registry.issuance import pools, selectors
from registry.issuance.models import Bar, Reversal
from registry.issuance.services import bars, cancellations, compensation, reversals
from registry.issuance.tasks import flag_overdue_reversals
from registry.ledger.picking import Pick
from registry.ledger.services import retiring, transfers
from registry.projects.selectors import application_checks
from registry.projects.services import lifecycle
from tests.support import stories
from tests.support.forests import Park, Preserve, credits_of, faults
from tests.support.places import add_land
from tests.support.refusals import invalid, refused
from tests.support.world import api_of, browser_of, fresh


@pytest.fixture(autouse=True)
def audited(world):
    yield
    assert not faults()


@pytest.fixture
def wood(world):
    """1,000 credits: 900 for the operator and 100 for the pool."""
    forest = Preserve(world)
    forest.report(1000)
    return forest


def to_retire(issuance):
    return issuance.run.outcome.figures["credits_to_retire"]


def dispute(forest, reversal, credits):
    file = SimpleUploadedFile("plots.csv", b"plot,tonnes\n1,2\n")
    return reversals.dispute(forest.operator, reversal, text="We measured.", credits=credits, file=file)


def let_deadline_pass(reversal):
    Reversal.objects.filter(id=reversal.id).update(due_on=timezone.localdate() - timedelta(days=1))


def tasks_of(actor):
    rows = Waiting.objects.filter(organisation_id=actor.organisation_id, key__regex="^(reversal|debt):")
    return list(rows.values_list("title", flat=True))


def blockers(project):
    return {check.code for check in application_checks(fresh(project))} & {"land-barred", "operator-barred"}


def test_the_pool_pays_an_unavoidable_loss_and_the_next_period_does_not_charge_it_again(world, wood):
    notice = wood.notice()
    assert not selectors.public_reversals().exists()
    with pytest.raises(Forbidden):
        reversals.rule(world.operator, notice, quantity=0, reason="Nothing.")
    with invalid("quantity"):
        wood.rule(notice, 1001)
    assert wood.rule(notice, 60, "unavoidable").status == "settled"
    assert (pools.pool_named("CFC").balance, credits_of(world.operator)) == (40, {"held": 900})
    assert (to_retire(wood.report(940)), to_retire(wood.report(930))) == (0, 10)
    with invalid("cause"):
        wood.rule(notice, 60, "avoidable")


def test_a_ruling_outdates_a_report_under_review_that_shows_the_same_loss(wood):
    period = wood.verified(940)
    wood.lose(60, "unavoidable")
    with refused("outdated"):
        wood.approve(period)


def test_an_open_notice_becomes_the_loss_that_a_period_shows(world, wood):
    notice = wood.notice()
    assert reversals.report_loss(world.staff, wood.project, text="We saw it too.") == notice
    wood.report(940)
    assert [(r, r.quantity, r.status) for r in wood.project.reversals.all()] == [(notice, 60, "open")]
    with invalid("quantity"):
        wood.rule(notice, 59, "unavoidable")
    # More fell after the period's measurement. Only those 15 are new to the carried state.
    wood.rule(notice, 75, "unavoidable")
    after = wood.report(925)
    assert (after.run.inputs["credits_compensated"], to_retire(after)) == (15, 0)
    assert pools.pool_named("CFC").drawn == 75


def test_an_open_reversal_stops_issuance_and_completion_until_it_is_dismissed(world, wood):
    notice = wood.notice()
    with refused("open_reversal"):
        lifecycle.complete(world.staff, wood.project, reason="Done.")
    growth = wood.verified(1100)
    with refused("open_reversal"):
        wood.approve(growth)
    retiring.retire(world.operator, Pick(1), beneficiary="A town", purpose="This protocol freezes nothing")
    assert wood.rule(notice, 0, "").status == "dismissed"
    assert wood.approve(growth).credits_gross == 100


def test_the_operator_makes_good_an_avoidable_loss_with_credits_and_money(world, wood):
    foreign = Park(world).report(1100)
    reversal = wood.lose(200, "avoidable")
    assert reversal.due_on == timezone.localdate() + timedelta(days=60)
    with refused("open_reversal"):
        wood.report(1100)
    with refused("serials_unavailable"):
        compensation.surrender(world.operator, reversal, Pick(serials=[f"{foreign.project.code}-2010-01-1"]))
    with invalid("serials"):
        compensation.surrender(world.operator, reversal, Pick(serials=[f"{wood.project.code}-2010-01-1-201"]))
    compensation.surrender(world.operator, reversal, Pick(150))
    assert tasks_of(world.operator) == [f"Make good 50 credits by {reversal.due_on}"]
    with invalid("credits"):
        compensation.record_payment(world.staff, reversal, credits=51, reference="Wire 1")
    assert compensation.record_payment(world.staff, reversal, credits=50, reference="Wire 1").status == "settled"
    assert reversal.compensations.get(source="payment").usd == Decimal(1000)
    assert (pools.pool_named("CFC").balance, tasks_of(world.operator)) == (100, [])
    assert wood.report(1050).credits_gross == 50


@pytest.mark.parametrize("source", ["notice", "period", "notice and a later period"])
def test_a_dispute_that_lowers_a_loss_leaves_the_rest_to_be_backed(wood, source):
    if source == "period":
        wood.report(800)
    reversal = wood.rule(wood.notice(), 200)
    if source == "notice and a later period":
        assert to_retire(wood.report(800)) == 0
    with invalid("file"):
        reversals.dispute(wood.operator, reversal, text="We guess.", credits=120)
    dispute(wood, reversal, 120)
    with refused("wrong_status"):
        dispute(wood, reversal, 100)
    lowered = wood.rule(reversal, 120)
    assert (lowered.outstanding, lowered.due_on, lowered.is_disputed) == (120, reversal.due_on, False)
    assert (to_retire(wood.report(880)), to_retire(wood.report(800))) == (0, 80)


def test_what_was_retired_beyond_a_lowered_loss_counts_toward_the_next(world, wood):
    reversal = wood.lose(200, "avoidable")
    compensation.surrender(world.operator, reversal, Pick(150))
    assert wood.rule(dispute(wood, reversal, 120), 120).status == "settled"
    assert to_retire(wood.report(800)) == 50


def test_a_dispute_of_the_cause_passes_what_is_left_to_the_pool(world, wood):
    reversal = wood.lose(50, "avoidable")
    compensation.surrender(world.operator, reversal, Pick(20))
    ruled = wood.rule(reversals.dispute(world.operator, reversal, text="A storm.", credits=50), 50, "unavoidable")
    assert (ruled.status, ruled.due_on, pools.pool_named("CFC").drawn) == ("settled", None, 30)


def test_a_deficit_is_recorded_and_made_good_oldest_first_as_the_pool_refills(world, wood):
    first, second = wood.lose(130, "unavoidable"), wood.lose(25, "unavoidable")
    assert pools.pool_named("CFC") == pools.Pool("CFC", "City Forest Credits", 100, 100, 0, 0, 55)
    Park(world).report(1100)
    other = Preserve(world)
    other.report(400)
    assert [(fresh(r).status, fresh(r).outstanding) for r in (first, second)] == [("settled", 0), ("deficit", 15)]
    wood.report(1200)
    assert pools.pool_named("CFC") == pools.Pool("CFC", "City Forest Credits", 160, 155, 0, 5, 0)
    shares = {project.id: (project.contributed, project.drawn, project.remaining) for project in pools.shares("CFC")}
    assert shares == {wood.project.id: (120, 155, 5), other.project.id: (40, 0, 0)}


def test_cover_supposes_the_loss_of_the_largest_projects(world, wood):
    Preserve(world).report(50)
    Preserve(world).report(3000)
    wood.lose(5, "unavoidable")
    cases = api_of(world.staff).get("/api/v1/pool-cover/").json()[1]["scenarios"]
    # The pool has 100 + 5 + 300 − 5 = 400 credits.
    assert [(case["credits"], case["loss"], case["shortfall"], case["cover_pct"]) for case in cases] == [
        (3000, 3000, 2600, 13),
        (995, 3995, 3595, 10),
        (50, 4045, 3645, 9),
    ]


def test_an_operator_who_misses_the_deadline_may_be_barred_and_the_pool_stands_in(world, wood):
    reversal, draft = wood.lose(80, "avoidable"), world.draft_project()
    with refused("not_overdue"):
        reversals.declare_default(world.staff, reversal, reason="Late.")
    let_deadline_pass(reversal)
    flag_overdue_reversals()
    assert tasks_of(world.staff) == ["Act on an overdue reversal"]
    assert reversals.declare_default(world.staff, reversal, reason="Late.", bar_operator=True).status == "owed"
    assert blockers(draft) == {"operator-barred"}
    staff, url = browser_of(world.staff), reverse("reversal-default", args=[reversal.id])
    question = staff.post(url, decided := {"reason": "No.", "terminates": 1})
    assert "The pool retires 80 credits" in question.text and "terminated for good" in question.text
    page = staff.post(url, decided | {"agreed": question.context["consequences"].seal})
    assert (page.status_code, fresh(reversal).status, fresh(wood.project).status) == (302, "settled", "terminated")
    assert pools.pool_named("CFC").drawn == 80
    bars.lift(world.staff, Bar.objects.get(), reason="It has paid a court's award.")
    assert not blockers(draft)
    listed = [api_of(world.staff).get("/api/v1/bars/", {"is_lifted": lifted}).json() for lifted in (True, False)]
    assert [len(page["results"]) for page in listed] == [1, 0]


def test_with_no_pool_the_operator_owes_every_loss_and_has_no_deadline(world):
    project = world.period(trees=stories.hackberries(100, latitude=20), status="approved").project
    world.period(project, stories.year(2021), stories.hackberries(100, 30, latitude=20), status="approved")
    reversal = project.reversals.get()
    ruled = reversals.rule(world.staff, reversal, quantity=reversal.quantity, cause="unavoidable", reason="Ice.")
    assert (ruled.source, ruled.status, ruled.due_on) == ("period", "owed", None)
    with refused("no_payment"):
        compensation.record_payment(world.staff, ruled, credits=1, reference="Wire")
    assert compensation.surrender(world.operator, ruled, Pick(ruled.quantity)).status == "settled"


def test_a_verifier_reports_a_loss_only_where_it_is_engaged(world):
    project = world.period(status="approved").project
    world.period(project, stories.year(2021), status="verifying")
    with pytest.raises(Forbidden):
        reversals.report_loss(world.unassigned_verifier, project, text="Stumps.")
    assert reversals.report_loss(world.verifier, project, text="Stumps.", credits=9).source == "finding"
    with refused("no_credits"):
        Preserve(world).notice()


def test_mexico_freezes_the_projects_credits_until_the_loss_is_made_good(world, wood):
    park, buyer = Park(world), world.holder.organisation.name
    park.report(1100)
    own = Pick(5, project=park.project.id)
    transfers.accept(world.holder, transfers.offer(world.operator, own, receiver=buyer))
    pending = transfers.offer(world.operator, own, receiver=buyer)
    reversal = park.lose(10, "avoidable")
    assert reversal.due_on == timezone.localdate() + timedelta(days=730)
    for act in (
        lambda: transfers.offer(world.operator, own, receiver=buyer),
        lambda: transfers.offer(world.operator, Pick(serials=[f"{park.project.code}-2010-01-20"]), receiver=buyer),
        lambda: transfers.accept(world.holder, pending),
        lambda: retiring.retire(world.holder, own, beneficiary="A town", purpose="Buses"),
    ):
        with refused("frozen"):
            act()
    assert transfers.offer(world.operator, Pick(900), receiver=buyer).quantity == 900
    compensation.surrender(world.operator, reversal, Pick(10))
    assert transfers.accept(world.holder, pending).status == "accepted"


def test_a_stock_below_the_baseline_terminates_and_an_avoidable_cause_bars_the_land(world):
    park, elsewhere = Park(world), world.project()
    add_land(world.operator, park.project, -100.01, 20, -100, 20.01)
    park.report(1100)
    park.report(900)
    reversal = park.project.reversals.get()
    # Equation 6.6.1: the 100 t lost × 30 years × 1%.
    assert (fresh(park.project).status, reversal.quantity, reversal.terminates) == ("terminated", 30, True)
    successor = world.draft_project(operator=world.other_operator)
    add_land(world.other_operator, successor, -100.005, 20, -99.99, 20.01)
    assert not blockers(successor)
    park.rule(reversal, 30)
    compensation.surrender(world.operator, reversal, Pick(28))
    assert blockers(successor) == {"land-barred"}
    with refused("land_barred"):
        add_land(world.operator, elsewhere, -100.005, 20, -99.99, 20.01)
    park.rule(dispute(park, reversal, 30), 30, "unavoidable")
    assert not blockers(successor)


def test_a_later_ruling_does_not_put_back_a_land_bar_that_staff_lifted(world):
    park = Park(world)
    park.report(1100)
    park.report(900)
    reversal = park.rule(park.project.reversals.get(), 30)
    # Paid in full, the loss costs the pool nothing, and so its cause can change both ways.
    compensation.surrender(world.operator, reversal, Pick(28))
    in_force = Bar.objects.filter(lifted_at=None)
    for cause, count in [("unavoidable", 0), ("avoidable", 1)]:
        park.rule(dispute(park, reversal, 28), 28, cause)
        assert in_force.count() == count
    bars.lift(world.staff, in_force.get(), reason="The land has a new owner.")
    for cause in ("avoidable", "unavoidable", "avoidable"):
        park.rule(reversal, 28, cause)
        assert not in_force.exists()


def test_cancelling_credits_that_were_already_made_good_leaves_the_next_period_sound(world, wood):
    wood.lose(990, "unavoidable")
    proposal = cancellations.propose(world.staff, serials=[f"{wood.project.code}-2010-01-1-900"], reason="No reports.")
    cancellations.approve(world.second_staff, proposal)
    assert to_retire(wood.report(50)) == 0


def test_lowering_a_loss_does_not_bring_cancelled_credits_back_to_be_backed(world, wood):
    reversal = wood.lose(990, "avoidable")
    proposal = cancellations.propose(world.staff, serials=[f"{wood.project.code}-2010-01-1-900"], reason="No reports.")
    cancellations.approve(world.second_staff, proposal)
    compensation.record_payment(world.staff, wood.rule(reversal, 40), credits=40, reference="Wire")
    # 1,000 issued, less 900 cancelled and 40 made good, leave 60 for the trees to back.
    assert to_retire(wood.report(50)) == 10


def test_a_reversal_through_the_api(world, wood):
    operator, staff = api_of(world.operator), api_of(world.staff)
    evidence = SimpleUploadedFile("photo.html", b"<p>stumps</p>")
    opened = operator.post(
        "/api/v1/reversals/", {"project": wood.project.id, "text": "Felled.", "file": evidence}
    ).json()
    file = staff.get(f"/api/v1/reversal-evidence/{opened['notes'][0]['id']}/")
    assert (file.getvalue(), file["Content-Type"]) == (b"<p>stumps</p>", "application/octet-stream")
    for api, step, body, outstanding in [
        (staff, "rule", {"quantity": 40, "cause": "avoidable", "reason": "Felled for a road."}, 40),
        (operator, "dispute", {"text": "It was the county.", "credits": 40}, 40),
        (staff, "rule", {"quantity": 40, "cause": "avoidable", "reason": "You allowed it."}, 40),
        (operator, "surrender", {"quantity": 25}, 15),
        (staff, "payment", {"credits": 15, "reference": "Wire 2"}, 0),
    ]:
        answer = api.post(f"/api/v1/reversals/{opened['id']}/{step}/", body, format="json").json()
        assert answer["outstanding"] == outstanding
    assert [(part["source"], part["usd"]) for part in answer["compensations"]] == [
        ("operator", None),
        ("payment", "300.00"),
    ]
    assert (
        len(operator.get("/api/v1/reversals/", {"status": "settled", "project": wood.project.id}).json()["results"])
        == 1
    )
