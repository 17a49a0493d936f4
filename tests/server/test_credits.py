"""What happens to issued credits, in a browser. The project has 302 credits, and has put 16 in the pool."""

import re
from types import SimpleNamespace

import pytest

from tests.support import api_walk, stories
from tests.support.browser import Window


@pytest.fixture(scope="module")
def planting(server):
    operator, staff, verifier = (api_walk.demo_api(server, role) for role in ("operator", "staff", "verifier"))
    project = api_walk.apply_and_accept(operator, staff, "cfc-planting-11", stories.PLANTING)
    period = operator.post("periods", {"project": project["id"], "inputs": {"milestone": 0}})["id"]
    api_walk.upload(operator, period, "sites.csv", stories.large_deciduous_sites(1000, latitude=44.5))
    api_walk.review_and_approve(operator, staff, verifier, period)
    yield SimpleNamespace(
        staff=staff,
        source=f"{project['id']} 2010",
        url=f"/projects/{project['id']}/",
        prefix=f"{project['code']}-2010-01",
    )
    audit = server.run("audit")
    assert audit.returncode == 0, audit.stderr


def test_a_transfer_and_then_a_retirement(server, browser, planting):
    operator, holder, staff = (Window(browser, server).sign_in(role) for role in ("operator", "holder", "staff"))
    # Another test on this server may have approved the holder already.
    buyer = api_walk.demo_api(server, "holder").get("me")["organisation"]["id"]
    planting.staff.post(f"holders/{buyer}/decide", {"approved": False, "note": "Send your papers."})
    holder.page.goto("/credits/")
    holder.sees("Send your papers.")
    holder.press("Ask for approval")
    staff.take_up("Approve an account holder", "Demo Credit Buyer")
    staff.press("Save decision")
    staff.sees("The decision is saved", "holders")

    operator.page.goto("/credits/")
    operator.follow("Transfer credits")
    operator.fill({"Receiver": "demo credit buyer", "Or these serial numbers": f"{planting.prefix}-281-310"})
    operator.press("Continue")
    operator.sees("8 are not held in your account", "transfer-form")
    operator.fill({"Or these serial numbers": f"{planting.prefix}-201-230"})
    operator.press("Continue")
    operator.press("Offer the credits")
    operator.page.goto("/credits/")
    operator.sees("Pending", "holdings")

    holder.take_up("Accept or decline a transfer", "30 credits")
    holder.sees("Forward-looking", "transfer")
    holder.follow("Accept")
    holder.press("Accept the credits")
    holder.page.goto("/credits/")
    holder.follow("Retire credits")
    holder.fill({"Number of credits": "5", "Beneficiary": "<b>Alder Flats</b>", "Purpose": "Buses"})
    holder.fill({"Take them from": planting.source})
    holder.press("Continue")
    holder.press("Retire for good")
    holder.sees("The credits are retired")

    visitor = Window(browser, server)
    visitor.page.goto(holder.page.url)
    visitor.sees("5 credits retired for <b>Alder Flats</b>")
    visitor.sees(f"{planting.prefix}-201-205", "retirement")
    with visitor.page.expect_download() as certificate:
        visitor.follow("Download the certificate")
    assert certificate.value.path().read_bytes().startswith(b"%PDF")
    holder.page.set_viewport_size({"width": 390, "height": 800})
    holder.page.goto("/credits/")
    holder.sees(f"{planting.prefix}-206-230", "holdings-phone")
    holder.follow("History")
    holder.sees("Demo Tree Trust → Demo Credit Buyer", "history-phone")


def report_and_rule(server, browser, planting, credits, cause):
    operator, staff = (Window(browser, server).sign_in(role) for role in ("operator", "staff"))
    operator.page.goto(planting.url)
    operator.follow("Reversals")
    operator.sees("within 60 days", "project-reversals")
    operator.follow("Report a loss")
    operator.fill({"What happened": "Trees along the creek are down.", "Your estimate": str(credits)})
    operator.press("Report the loss")
    operator.sees("The project is issued no credits until this is settled")
    staff.take_up("Quantify a reversal", "Shade trees, reversal")
    staff.follow("Quantify and rule")
    staff.fill({"Credits lost": str(credits), "Cause": cause, "Reasons": "Counted on site."})
    staff.sees("Trees along the creek", "ruling")
    staff.press("Continue")
    staff.press("Make the ruling")
    return operator, staff


def test_an_unavoidable_reversal(server, browser, planting):
    operator, staff = report_and_rule(server, browser, planting, 10, "unavoidable")
    operator.page.reload()
    for text in ("Settled", "Retired from the pool: 10 credits", f"{planting.prefix}-303-312"):
        operator.sees(text)
    staff.page.goto("/pools/cover/")
    staff.sees(re.compile(r"Retired for losses to date\s*10"), "pool-cover")


def test_an_avoidable_reversal(server, browser, planting, tmp_path):
    operator, staff = report_and_rule(server, browser, planting, 40, "avoidable")
    operator.take_up("Make good 40 credits", "Shade trees, reversal")
    operator.follow("Dispute")
    (measured := tmp_path / "recount.csv").write_text("site,alive\n1,yes\n")
    operator.fill({"Why the ruling is wrong": "Some have resprouted.", "Credits lost": "30"})
    operator.page.get_by_label("Measurements (optional)").set_input_files(measured)
    operator.press("Send the dispute")

    staff.take_up("Answer the dispute", "Shade trees, reversal")
    staff.follow("Quantify and rule")
    staff.fill({"Credits lost": "30", "Reasons": "The recount is the better one."})
    staff.press("Continue")
    staff.press("Make the ruling")

    operator.take_up("Make good 30 credits", "Shade trees, reversal")
    operator.follow("Retire credits")
    operator.fill({"Number of credits": "25"})
    operator.press("Continue")
    operator.press("Retire for good")
    operator.sees("owes 5 credits by", "reversal-owed")
    staff.page.reload()
    staff.follow("Record a payment")
    staff.fill({"Payment reference": "Wire 17"})
    staff.press("Continue")
    staff.press("Record the payment")
    for text in ("Settled", f"{planting.prefix}-1-25", "$100.00"):
        staff.sees(text)
