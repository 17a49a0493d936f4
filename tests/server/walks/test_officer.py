"""A registry officer's work, each task taken up from the home page."""

import re

from tests.support import stories
from tests.support.browser import Window
from tests.support.browser_walk import Walk

BODY = "Test Forest Auditors"


def approve_a_new_body(body, staff):
    body.page.goto("/accounts/signup/")
    body.fill({re.compile("E-?mail"): "body@test.example", "Your name": "Test verifier", "Password": "a-long-password"})
    body.press("Sign up")
    body.follow("Create an organisation")
    body.fill({"Organisation name": BODY, "What it does here": "verifier"})
    body.press("Create organisation")
    body.page.goto("/")
    body.follow("Ask for approval")
    body.page.get_by_role("checkbox").first.check()
    body.page.get_by_role("textbox").fill("Accredited, in this test.")
    body.press("Send request")

    staff.take_up("verification body", BODY)
    staff.fill({"until": "2200-01-01"})
    staff.sees("Accredited, in this test.", "officer-body")
    staff.press("Save approval")
    staff.sees("The decision is saved")


def rule_on_a_loss(walk):
    operator, staff = walk.operator, walk.staff
    operator.page.goto("/")
    operator.follow(walk.name)
    operator.page.get_by_role("link", name="Reversals", exact=True).click()
    operator.follow("Report a loss")
    operator.fill({"What happened": "A storm.", "Your estimate": "10"})
    operator.press("Report the loss")

    staff.take_up("Quantify a reversal", walk.name)
    staff.follow("Quantify and rule")
    staff.fill({"Credits lost": "10", "Cause": "unavoidable", "Reasons": "Counted on site."})
    staff.press("Continue")
    staff.sees("The pool retires 10 credits at once", "officer-ruling")
    staff.audit()
    staff.press("Make the ruling")
    staff.sees("Retired from the pool: 10 credits")


def cancel_with_a_colleague(walk, colleague, serials):
    staff = walk.staff
    staff.page.get_by_role("link", name="Manage").click()
    staff.follow("Cancellations and corrections")
    staff.follow("Cancel credits")
    staff.fill({"Serial numbers": serials, "Reason": "Counted twice."})
    staff.press("Propose the cancellation")
    staff.sees("another staff member must approve it", "officer-proposed")
    assert not staff.page.get_by_role("link", name="Approve", exact=True).count()

    colleague.take_up("Decide on a cancellation", walk.name)
    colleague.follow("Approve")
    colleague.sees(serials, "officer-cancel")
    colleague.audit()
    colleague.press("Cancel them for good")
    colleague.sees("The credits are cancelled")


def test_an_officer_takes_a_project_from_its_application_to_a_reversal(server, browser, tmp_path):
    walk = Walk(browser, server, "cfc-planting-11")
    approve_a_new_body(Window(browser, server), walk.staff)
    walk.sign_up()
    walk.apply(stories.PLANTING, hectares=12)
    walk.accept()
    walk.open_period({"milestone": 0})
    (sites := tmp_path / "sites.csv").write_bytes(stories.large_deciduous_sites(1000, latitude=46.2))
    walk.upload("trees", sites)
    walk.review_and_approve(walk.submit())
    prefix = re.search(r"(CFC\S+)-1-302", walk.staff.page.inner_text("main"))[1]

    rule_on_a_loss(walk)
    cancel_with_a_colleague(walk, Window(browser, server).sign_in("second-staff"), f"{prefix}-300-302")

    walk.staff.page.goto(f"/registry/serial/?serial={prefix}-1")
    walk.staff.follow(walk.name)
    walk.staff.sees(re.compile(r"issued\s*318.*held\s*299.*pooled\s*6.*retired\s*10.*cancelled\s*3", re.DOTALL))
    audit = server.run("audit")
    assert audit.returncode == 0, audit.stderr
