"""Pages say what a final step will do, do nothing until that is agreed to, and then do exactly that."""

import html
import re

import pytest
from django.urls import reverse

from registry.core.models import AuditEvent, Waiting
from registry.issuance.models import Bar
from registry.issuance.services import cancellations, reversals
from registry.ledger.models import Entry, Retirement, Transfer
from registry.ledger.picking import Pick
from registry.ledger.services import retiring, transfers
from tests.support.forests import Preserve, credits_of, faults, serials_of
from tests.support.world import browser_of, fresh

RETIREMENT = {"quantity": "5", "beneficiary": "<b>A town</b>", "purpose": "Buses\r\nand trams"}


@pytest.fixture
def wood(world):
    """Serials 1 to 900 are the operator's, and 901 to 1,000 the pool's."""
    forest = Preserve(world)
    forest.report(1000)
    yield forest
    assert not faults()


def written():
    return [model.objects.count() for model in (Entry, Retirement, Transfer, AuditEvent, Waiting, Bar)]


def ranges_on(page):
    return [(int(first), int(last)) for first, last in re.findall(r"-01-(\d+)-(\d+)</a>", page.text)]


def agreeing(page):
    """What the browser sends when the first button of the question is pressed."""
    main = page.text[page.text.index("<main") : page.text.index("</main>")]
    fields = re.findall(r'name="(\w+)" value="([^"]*)"', main)
    return {name: html.unescape(value) for name, value in fields if name != "change"}


def test_a_retirement_names_its_serials_and_happens_once(world, wood):
    operator, url, before = browser_of(world.operator), reverse("retirement-new"), written()
    question = operator.post(url, RETIREMENT)
    assert "Retire 5 credits for &lt;b&gt;A town&lt;/b&gt;?" in question.text
    assert "This is final." in question.text and "It is public." in question.text
    assert (ranges_on(question), written()) == ([(1, 5)], before)

    again = operator.post(url, RETIREMENT | {"change": "yes"})
    assert (again.context["form"]["purpose"].value(), written()) == (RETIREMENT["purpose"], before)

    assert operator.post(url, agreeing(question)).url == (retirement := Retirement.objects.get()).get_absolute_url()
    assert (retirement.beneficiary, retirement.purpose) == (RETIREMENT["beneficiary"], RETIREMENT["purpose"])
    second_press = operator.post(url, agreeing(question))
    assert "no longer what you agreed to" in second_press.text
    assert (ranges_on(second_press), serials_of(world.operator, "retired")) == ([(6, 10)], [(1, 5)])


def test_an_offer_is_asked_again_if_its_serials_went_meanwhile(world, wood):
    operator, url = browser_of(world.operator), reverse("transfer-new")
    question = operator.post(url, {"quantity": "30", "receiver": world.holder.organisation.name.upper()})
    assert "Offer 30 credits to Organisation of the holder?" in question.text
    retiring.retire(world.operator, Pick(2), beneficiary="A school", purpose="Heating")
    changed = operator.post(url, agreeing(question))
    assert (ranges_on(question), ranges_on(changed), Transfer.objects.count()) == ([(1, 30)], [(3, 32)], 0)
    operator.cookies["django_language"] = "es"
    operator.post(url, agreeing(changed))
    assert serials_of(world.operator, "pending") == [(3, 32)]


def test_a_point_is_not_read_as_decimals_where_it_may_mean_thousands(world, wood):
    operator = browser_of(world.operator)
    operator.cookies["django_language"] = "es"
    answer = operator.post(reverse("retirement-new"), RETIREMENT | {"quantity": "1.000"})
    assert (answer.status_code, list(answer.context["form"].errors)) == (400, ["quantity"])


def test_an_answer_to_an_offer_or_to_a_cancellation_asks_first(world, wood):
    for route, actor, status in (
        ("transfer-decline", world.holder, "declined"),
        ("transfer-withdraw", world.operator, "withdrawn"),
        ("transfer-accept", world.holder, "accepted"),
    ):
        transfer = transfers.offer(world.operator, Pick(7), receiver=world.holder.organisation.name)
        browser, url = browser_of(actor), reverse(route, args=[transfer.id])
        assert (ranges_on(browser.get(url)), fresh(transfer).status) == ([(1, 7)], "pending")
        browser.post(url)
        assert fresh(transfer).status == status
    serials = Entry.objects.latest("sequence").serials
    for route, shown, status in (("reject", [], "rejected"), ("approve", [(1, 7)], "approved")):
        proposal = cancellations.propose(world.staff, serials=[serials], reason="Counted twice")
        browser, url = browser_of(world.second_staff), reverse(f"cancellation-{route}", args=[proposal.id])
        question = browser.get(url)
        assert (ranges_on(question), "Counted twice" in question.text, fresh(proposal).status) == (
            shown,
            True,
            "proposed",
        )
        browser.post(url)
        assert fresh(proposal).status == status
    assert credits_of(world.holder) == {"cancelled": 7}


def test_a_ruling_says_who_pays_what(world, wood):
    loss = reversals.report_loss(world.operator, wood.project, text="Fire")
    staff, url, before = browser_of(world.staff), reverse("reversal-rule", args=[loss.id]), written()

    def ask(**ruling):
        question = staff.post(url, {"reason": "Seen", **ruling})
        assert (written(), fresh(loss).status, fresh(wood.project).status) == (before, "open", "accepted")
        return question

    assert "The reversal is dismissed." in ask(quantity=0).text
    owed = ask(quantity=40, cause="avoidable", terminates="on")
    assert "Organisation of the operator then owes 40 credits, due on" in owed.text
    assert "terminated for good" in owed.text and not ranges_on(owed)
    drawn = ask(quantity=130, cause="unavoidable")
    assert "The pool retires 100 credits at once." in drawn.text and "30 credits short" in drawn.text
    assert (ranges_on(drawn), "terminated" in drawn.text) == ([(901, 1000)], False)
    staff.post(url, agreeing(drawn))
    assert (fresh(loss).quantity, fresh(loss).compensated, fresh(loss).terminates) == (130, 100, False)


def test_a_ruling_is_asked_again_if_a_colleague_has_ruled_meanwhile(world, wood):
    loss = reversals.report_loss(world.operator, wood.project, text="Felling")
    staff, url = browser_of(world.staff), reverse("reversal-rule", args=[loss.id])
    question = staff.post(url, {"reason": "Seen", "quantity": 40, "cause": "avoidable"})
    reversals.rule(world.second_staff, loss, quantity=55, cause="avoidable", reason="Counted")
    assert "no longer what you agreed to" in staff.post(url, agreeing(question)).text
    assert fresh(loss).quantity == 55


def test_an_accounts_lists_sort_and_search_only_its_own_rows(world, wood):
    for beneficiary, credits in (("Birch Lane", 9), ("Alder Flats", 20), ("Cedar Hill", 3)):
        retiring.retire(world.operator, Pick(credits), beneficiary=beneficiary, purpose="Heating")
        transfers.offer(world.operator, Pick(credits + 1), receiver=world.holder.organisation.name)

    def credits(route, actor=world.operator, **query):
        return [row.quantity for row in browser_of(actor).get(reverse(route), query).context["page"]]

    assert (credits("retirements", sort="beneficiary"), credits("retirements", q="cedar")) == ([20, 9, 3], [3])
    assert credits("transfers", sort="-credits", q="holder") == [21, 10, 4]
    assert credits("holdings", sort="credits", q="made-up wood") == [4, 10, 21, 900 - 32 - 35]
    assert credits("account-history", sort="credits", q=wood.project.code) == [3, 4, 9, 10, 20, 21, 900]
    for route in ("holdings", "transfers", "retirements", "account-history"):
        assert credits(route, q="nowhere") == credits(route, world.other_operator, q="o") == []
