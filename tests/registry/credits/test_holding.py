"""Transfers, retirement, admission, conversion, import and cancellation."""

import re
import shutil
import subprocess
from datetime import date, timedelta

import pytest
from django.conf import settings
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from registry.core.errors import Forbidden
from registry.core.models import Mail, Waiting
from registry.issuance import pools
from registry.issuance.services import cancellations
from registry.issuance.services.issuing import import_credits
from registry.ledger.models import Block, Retirement
from registry.ledger.picking import Pick
from registry.ledger.selectors import history_of
from registry.ledger.serials import find_serial, read
from registry.ledger.services import holders, retiring, transfers
from registry.ledger.services.issuing import ImportedRange
from registry.projects.models import Project
from tests.support.forests import Forest, Preserve, credits_of, faults, serials_of
from tests.support.refusals import invalid, refused
from tests.support.world import api_of, browser_of, fresh
from verification.demo import trading
from verification.demo.replay import Replay


@pytest.fixture
def wood(world):
    """The operator holds serials 1 to 90, and the pool 91 to 100."""
    forest = Preserve(world)
    forest.issuance = forest.report(100)
    forest.prefix = f"{forest.project.code}-2010-01"
    yield forest
    assert not faults()


def offer(world, pick):
    return transfers.offer(world.operator, pick, receiver=world.holder.organisation.name)


def retire(actor, pick):
    return retiring.retire(actor, pick, beneficiary="A town", purpose="Its buses")


def test_issue_30_retire_5(world):
    # 8% of Mexico's 30 credits, rounded up, are the pool's.
    area = {"name": "parque", "activity": "large-urban", "hectares": 20, "baseline_tco2e": 1000}
    park = Forest(world, "car-mexico-2019", {"start": "2010-01-01", "areas": [area]})
    stock = {"stock_tco2e": 1100, "sampling_error_pct": 4}
    issued = park.approve(park.calculate({"end": "2010-12-31", "contract_years": 29, "areas": {"parque": stock}}))
    retire(world.operator, Pick(5))
    assert (issued.credits_gross, credits_of(world.operator)) == (30, {"held": 22, "retired": 5})
    assert (serials_of(world.operator, "retired"), serials_of(world.operator)) == ([(1, 5)], [(6, 27)])
    with refused("not_enough_credits"):
        retire(world.operator, Pick(23))
    with refused("serials_unavailable"):
        offer(world, Pick(serials=[f"{park.project.code}-2010-01-5"]))
    assert not faults()


def test_a_transfer_is_accepted_declined_or_withdrawn_once(world, wood):
    for close, actor in [(transfers.decline, world.holder), (transfers.withdraw, world.operator)]:
        transfer = offer(world, Pick(serials=[f"{wood.prefix}-10-19", f"{wood.prefix}-30"]))
        assert credits_of(world.operator) == {"held": 79, "pending": 11}
        with refused("not_enough_credits"):
            retire(world.operator, Pick(80))
        close(actor, transfer)
        assert serials_of(world.operator) == [(1, 90)]
        with refused("wrong_status"):
            transfers.accept(world.holder, transfer)
    transfer = offer(world, Pick(40))
    for wrong, actor in [
        (transfers.accept, world.operator),
        (transfers.accept, world.staff),
        (transfers.withdraw, world.holder),
        (transfers.withdraw, world.viewer),
    ]:
        with pytest.raises(Forbidden):
            wrong(actor, transfer)
    assert Waiting.objects.filter(organisation_id=world.holder.organisation_id).count() == 1
    transfers.accept(world.holder, transfer)
    assert (serials_of(world.holder), serials_of(world.operator)) == ([(1, 40)], [(41, 90)])
    assert not Waiting.objects.filter(organisation_id=world.holder.organisation_id).exists()
    kinds = [entry.kind for entry in history_of(*find_serial(f"{wood.prefix}-30"))]
    assert kinds == ["issue", "offer", "decline", "offer", "withdraw", "offer", "accept"]


def test_serials_are_read_as_people_write_them_or_refused(world, wood):
    prefix = wood.prefix
    retire(world.operator, Pick(serials=[f" {prefix.lower()}-1 to 3 ", f"{prefix}-5–6", f"{prefix}-008"]))
    assert serials_of(world.operator, "retired") == [(1, 3), (5, 6), (8, 8)]
    for wrong in (["nonsense"], [f"{prefix}-20-10"], [f"{prefix}-90-101"], [f"{prefix}-0"], [f"{prefix}-{'9' * 30}"]):
        with invalid("serials"):
            retire(world.operator, Pick(serials=wrong))
    with invalid("serials"):
        retire(world.operator, Pick(serials=[f"{prefix}-10-20", f"{prefix}-20-30"]))
    # The first range is sound, and goes back when the second reaches into the pool.
    with refused("serials_unavailable"):
        retire(world.operator, Pick(serials=[f"{prefix}-10-20", f"{prefix}-90-91"]))
    assert credits_of(world.operator) == {"held": 84, "retired": 6}


def test_a_quantity_takes_the_oldest_vintage_unless_one_is_named(world, wood):
    wood.report(200)
    retired = retire(world.operator, Pick(10, vintage=2011)), retire(world.operator, Pick(95))
    taken = [
        sorted((block.batch.vintage, block.quantity) for block in Block.objects.filter(cause_id=retirement.id))
        for retirement in retired
    ]
    assert taken == [[(2011, 10)], [(2010, 90), (2011, 5)]]


def test_only_an_approved_organisation_holds_credits(world, wood):
    stranger = world.other_operator
    with invalid("receiver"):
        transfers.offer(world.operator, Pick(1), receiver=stranger.organisation.name)
    own = Preserve(world, stranger)
    period = own.verified(100)
    with refused("holder_not_approved"):
        own.approve(period)
    holders.request_admission(stranger)
    holders.decide_admission(world.staff, stranger.organisation, approved=True)
    own.approve(period)
    transfer = transfers.offer(world.operator, Pick(1), receiver=str(stranger.organisation_id))
    holders.decide_admission(world.staff, stranger.organisation, approved=False, note="Its papers lapsed.")
    for act in (lambda: transfers.accept(stranger, transfer), lambda: retire(stranger, Pick(1))):
        with refused("holder_not_approved"):
            act()
    assert fresh(transfer).status == "pending"
    with refused("not_independent"):
        holders.decide_admission(world.staff, world.verifier.organisation, approved=True)


def test_year_26_converts_credits_wherever_they_are(world):
    grove = Replay(world.cast, settings.DEMO_CASES / "planting-clustered.toml").run(last_status="verified")
    transfers.accept(world.holder, offer(world, Pick(10)))
    pending, retirement = offer(world, Pick(10)), retire(world.holder, Pick(3))
    assert not Block.objects.filter(forward_looking=False).exists()
    assert "Forward-looking" in browser_of(None).get(retirement.get_absolute_url()).text
    world.advance(grove.periods.get(status="verified"), "approved")
    transfers.accept(world.holder, pending)
    assert not Block.objects.filter(forward_looking=True).exists()
    assert "Forward-looking" not in browser_of(None).get(retirement.get_absolute_url()).text
    assert not faults()


def test_imported_ranges_keep_their_serials_and_move_like_any_other(world):
    forest, holder = Preserve(world), world.holder.organisation
    coming = f"{forest.project.code}-2010-01"
    ranges = [
        ImportedRange("Old-7", 501, 600, 2005, "held", holder, old_serials="Old-7/501..600"),
        ImportedRange("Old-7", 601, 650, 2006, "held", holder),
        ImportedRange("Old-7", 700, 709, 2006, "pooled"),
        ImportedRange("Old-7", 710, 719, 2006, "retired", holder, beneficiary="A school", retired_on=date(2007, 1, 2)),
        ImportedRange(coming, 1, 5, 2006, "cancelled"),
    ]
    import_credits(world.staff, forest.project, ranges)
    for field, wrong in {
        "serials": ImportedRange("OLD-7", 650, 660, 2006, "pooled"),
        "holder": ImportedRange("New", 1, 2, 2006, "held"),
        "status": ImportedRange("New", 1, 2, 2006, "pending", holder),
    }.items():
        with invalid(field):
            import_credits(world.staff, forest.project, [wrong])
    assert find_serial("Old-7/501..600")[1] == 501 and find_serial("Old-7-651") is None
    retirement = retire(world.holder, Pick(serials=["old-7-591-610"]))
    assert retirement.quantity == 20
    assert "not recomputable" in browser_of(None).get(retirement.get_absolute_url()).text
    assert Retirement.objects.get(beneficiary="A school").retired_on == date(2007, 1, 2)
    forest.report(100)
    assert (serials_of(world.operator), pools.pool_named("CFC").balance) == ([(6, 95)], 20)
    assert not faults()


@pytest.mark.parametrize("first", [1, 3])
def test_an_issuance_follows_imported_serials_of_its_prefix_in_any_case(world, first):
    forest = Preserve(world)
    coming = f"{forest.project.code}-2010-01"
    import_credits(world.staff, forest.project, [ImportedRange(coming.lower(), first, 5, 2006, "cancelled")])
    forest.report(100)
    assert serials_of(world.operator) == [(6, 95)]


@pytest.mark.parametrize("prefix", ["OLD–7", "OLD-7-", "OLD-7 - "])
def test_an_imported_serial_is_found_whatever_dashes_its_prefix_came_with(world, prefix):
    old = ImportedRange(prefix, 1, 20, 2006, "held", world.holder.organisation)
    import_credits(world.staff, Preserve(world).project, [old])
    block = Block.objects.get()
    for shown in (block.batch.prefix, prefix):
        assert read(f"{shown}-5") == [(block.batch, 5, 5)]
        assert read(f"{shown}-5-8") == [(block.batch, 5, 8)]
    assert block.batch.old_serials == f"{prefix}-1-20"


def test_both_parties_and_staff_hear_once_that_staff_withdrew_a_transfer(world, wood):
    transfers.withdraw(world.staff, offer(world, Pick(1)))
    for actor in (world.operator, world.holder, world.staff):
        changes = api_of(actor).get("/api/v1/changes/", {"limit": 500}).json()["results"]
        assert [change["verb"] for change in changes].count("transfer.withdrawn") == 1


def test_cancelling_takes_two_and_the_credits_never_come_back(world, wood):
    sold = transfers.accept(world.holder, offer(world, Pick(10)))
    proposal = cancellations.propose(world.staff, serials=[f"{wood.prefix}-6-15", f"{wood.prefix}-100"], reason="No.")
    pending = offer(world, Pick(20))
    with refused("same_person"):
        cancellations.approve(world.staff, proposal)
    cancellations.approve(world.second_staff, proposal)
    assert (fresh(sold).status, fresh(pending).status) == ("accepted", "withdrawn")
    assert credits_of(world.holder) == {"held": 5, "cancelled": 5}
    assert credits_of(world.operator) == {"held": 75, "cancelled": 5}
    with refused("wrong_status"):
        cancellations.approve(world.second_staff, proposal)
    assert wood.report(100).credits_gross == 0
    # 89 credits stand, so a stock that backs 80 has lost 9.
    assert wood.report(80).run.outcome.figures["credits_to_retire"] == 9


def test_each_holder_is_told_how_many_of_its_credits_were_cancelled(world, wood):
    transfers.accept(world.holder, offer(world, Pick(10)))
    proposal = cancellations.propose(world.staff, serials=[f"{wood.prefix}-8-14", f"{wood.prefix}-100"], reason="Sold.")
    Mail.objects.all().delete()
    cancellations.approve(world.second_staff, proposal)
    for actor, counts in [(world.holder, [3]), (world.operator, [4]), (world.staff, []), (world.other_operator, [])]:
        changes = api_of(actor).get("/api/v1/changes/", {"limit": 500}).json()["results"]
        told = [
            (change["subject_id"], change["summary"]) for change in changes if change["verb"] == "credits.cancelled"
        ]
        summaries = [f"Staff cancelled {count} credits of {wood.project.code} in your account" for count in counts]
        assert told == [(str(proposal.id), f"{summary}: Sold.") for summary in summaries]
        assert [mail.subject for mail in Mail.objects.filter(recipient=actor.user.email)] == summaries
    entries = api_of(world.holder).get("/api/v1/entries/", {"cause_id": proposal.id}).json()["results"]
    assert [entry["serials"] for entry in entries] == [f"{wood.prefix}-8-10"]


def test_credits_retired_meanwhile_are_not_cancelled(world, wood):
    proposal = cancellations.propose(world.staff, serials=[f"{wood.prefix}-1-10"], reason="No.")
    retire(world.operator, Pick(1))
    with refused("serials_unavailable"):
        cancellations.approve(world.second_staff, proposal)
    assert cancellations.reject(world.staff, proposal).status == "rejected"


def test_a_correction_takes_the_excess_from_the_operator_and_the_pool(world, wood):
    def correct(credits):
        return cancellations.propose_correction(world.staff, wood.issuance, credits=credits, reason="A misread tape.")

    with invalid("credits"):
        correct(100)
    proposal = correct(61)
    with refused("correction_open"):
        correct(60)
    cancellations.approve(world.second_staff, proposal)
    # 61 credits give the pool 7 and the operator 54.
    assert (credits_of(world.operator), pools.pool_named("CFC").balance) == ({"held": 54, "cancelled": 36}, 7)
    assert "A misread tape." in browser_of(None).get(wood.issuance.get_absolute_url()).text
    transfers.accept(world.holder, offer(world, Pick(50)))
    with refused("not_enough_credits"):
        correct(50)


def test_a_designee_reports_a_loss_but_never_touches_the_account(world, wood):
    designee = world.other_operator
    holders.decide_admission(world.staff, designee.organisation, approved=True)
    Project.objects.filter(id=wood.project.id).update(designee=designee.organisation)
    api = api_of(designee)
    reported = api.post("/api/v1/reversals/", {"project": wood.project.id, "text": "Felled."}, format="json").json()
    wood.rule(wood.project.reversals.get(), 5)
    assert api.post(f"/api/v1/reversals/{reported['id']}/surrender/", {"quantity": 5}, format="json").status_code == 403
    with refused("serials_unavailable"):
        retire(designee, Pick(serials=[f"{wood.prefix}-1"]))
    assert api.get("/api/v1/holdings/").json()["results"] == []


def test_the_api_moves_credits_once_for_each_key(world, wood):
    seller, buyer, staff, second = map(api_of, (world.operator, world.holder, world.staff, world.second_staff))

    def post(api, route, body=None, status=200, **headers):
        answer = api.post(f"/api/v1/{route}/", body or {}, format="json", **headers)
        assert answer.status_code == status, answer.content
        return answer.json()

    sale = {"receiver": str(world.holder.organisation_id), "quantity": 30}
    first, again = (post(seller, "transfers", sale, 201, HTTP_IDEMPOTENCY_KEY="one") for _ in range(2))
    assert first == again and first["ranges"][0]["serials"] == f"{wood.prefix}-1-30"
    for wrong in ({"quantity": 0}, {"serials": [f"{wood.prefix}-40"]}, {"receiver": "Nobody"}):
        assert post(seller, "transfers", sale | wrong, 400)["error"]["problems"][0]["field"] in wrong
    assert post(buyer, f"transfers/{first['id']}/accept")["status"] == "accepted"
    retired = post(buyer, "retirements", {"quantity": 5, "beneficiary": "A town", "purpose": "Buses"}, 201)
    assert buyer.get(f"/api/v1/retirements/{retired['id']}/certificate/")["Content-Disposition"].endswith('.pdf"')
    held = buyer.get("/api/v1/holdings/", {"status": "held", "vintage": 2010}).json()["results"]
    assert [block["serials"] for block in held] == [f"{wood.prefix}-6-30"]
    assert [entry["kind"] for entry in buyer.get("/api/v1/entries/").json()["results"]] == ["retire", "accept"]
    correction = {"issuance": wood.issuance.id, "credits": 90, "reason": "Misread."}
    proposal = post(staff, "cancellations/correction", correction, 201)
    assert post(second, f"cancellations/{proposal['id']}/approve")["quantity"] == 10
    assert {holder["status"] for holder in staff.get("/api/v1/holders/").json()["results"]} == {"approved", None}


def test_the_api_filters_holders_by_status_and_retirements_by_day(world, wood):
    def ids(route, **query):
        return [row["id"] for row in api_of(world.staff).get(f"/api/v1/{route}/", query).json()["results"]]

    holders.request_admission(world.other_operator)
    assert ids("holders", status="requested") == [str(world.other_operator.organisation_id)]
    retirement = retire(world.operator, Pick(1))
    day, one = retirement.retired_on, timedelta(days=1)
    assert ids("retirements", retired_from=day, retired_until=day) == [str(retirement.id)]
    assert ids("retirements", retired_from=day + one) == ids("retirements", retired_until=day - one) == []


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_the_certificate_holds_the_record_and_the_address_of_its_page(world, wood):
    retirement = retiring.retire(world.operator, Pick(5), beneficiary="Ejido Peñón <b>", purpose="Año 2024")
    answer = browser_of(None).get(reverse("retirement-certificate", args=[retirement.id]))
    text = subprocess.run(["pdftotext", "-raw", "-", "-"], input=answer.getvalue(), capture_output=True).stdout.decode()
    for part in ("5 credits retired for Ejido Peñón <b>", "Año 2024", f"{wood.prefix}-1-5", retirement.public_url):
        assert re.sub(r"\s", "", part) in re.sub(r"\s", "", text)


def test_lists_take_no_more_queries_as_they_grow(world, wood):
    browser, api = browser_of(world.operator), api_of(world.operator)
    pages = [reverse(name) for name in ("holdings", "account-history", "transfers", "retirements", "reversals")]
    routes = [f"/api/v1/{name}/" for name in ("holdings", "entries", "transfers", "retirements", "reversals")]

    def grow_and_count():
        other = Preserve(world)
        other.report(100)
        other.lose(1, "unavoidable")
        offer(world, Pick(1, project=other.project.id))
        retire(world.operator, Pick(1))
        with CaptureQueriesContext(connection) as queries:
            assert {browser.get(page).status_code for page in pages} | {api.get(r).status_code for r in routes} == {200}
        return len(queries)

    assert grow_and_count() >= grow_and_count()


def test_the_demo_trades_once(world, wood):
    for _ in range(2):
        trading.trade(world.cast)
    assert credits_of(world.holder) == {"held": 11, "retired": 11}
    assert credits_of(world.operator)["pending"] == 5
    assert [(r.status, r.quantity) for r in wood.project.reversals.all()] == [("settled", 5)]
    assert wood.project.cancellations.get().status == "proposed"
