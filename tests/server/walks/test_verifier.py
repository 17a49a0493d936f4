"""A newcomer signs up a verification body, is approved, and takes a report to its signed statement."""

import uuid

from tests.support import api_walk, stories, walk_documents
from tests.support.browser import Window

LATITUDE = 48.1


def look(window, text, picture):
    """The page as it is, then the same address in Spanish on a phone."""
    window.sees(text, f"verifier-{picture}")
    window.audit()
    desk, window.page = window.page, window.page.context.new_page()
    window.page.set_viewport_size({"width": 390, "height": 800})
    window.page.route("**/*", lambda route: route.continue_(headers=route.request.headers | {"accept-language": "es"}))
    window.page.goto(desk.url)
    assert window.page.get_attribute("html", "lang") == "es"
    window.sees("", f"verifier-{picture}-es")
    window.audit()
    window.page.close()
    window.page = desk


def submit(operator, period, trees):
    api_walk.upload(operator, period, "trees.csv", stories.hackberries(trees, latitude=LATITUDE))
    run = operator.settled(f"runs/{operator.get(f'periods/{period}')['run']}")
    walk_documents.supply_through_api(operator, f"periods/{period}")
    operator.post(f"periods/{period}/submit", {"run": run["id"]})


def sign_up_and_be_approved(verifier, staff, body):
    verifier.page.goto("/accounts/login/")
    look(verifier, "second-staff@demo.example", "sign-in")
    verifier.page.get_by_role("navigation").get_by_role("link", name="Sign up").click()
    verifier.fill({"mail": f"{uuid.uuid4().hex}@test.example", "Your name": "Test verifier"})
    verifier.fill({"Password": "a-long-test-password"})
    verifier.press("Sign up")
    verifier.follow("Create an organisation")
    verifier.fill({"Organisation name": body, "What it does here": "Verification body"})
    verifier.press("Create organisation")
    look(verifier, "Your organisation is not approved", "home")
    verifier.follow("Ask for approval")
    verifier.page.locator('[value="arb-urban-2010"]').check()
    verifier.fill({"Your accreditation": "Made-up accreditation 17, until 2040."})
    look(verifier, "Protocols that you want to verify", "request")
    verifier.press("Send request")
    verifier.sees("have yet to decide")

    staff.take_up("Decide on a verification body's approval", body)
    staff.fill({"Approved until": "2040-12-31"})
    look(staff, "Made-up accreditation 17", "approve-body")
    staff.press("Save approval")
    look(staff, "31 Dec 2040", "bodies")
    verifier.page.get_by_role("link", name=body).first.click()
    look(verifier, "you may verify reports under", "account")


def validate(staff, period):
    staff.page.goto(f"/periods/{period}/")
    staff.follow("Validate")
    for box in staff.page.get_by_role("checkbox").all():
        box.check()
    look(staff, "Validation note", "validate")
    staff.press("Validate report")


def answer_all(verifier):
    for met in verifier.page.get_by_role("radio", name="Met", exact=True).all():
        met.check()


def find_fault(verifier):
    verifier.follow("Record a visit")
    verifier.fill({"Kind": "Site visit", "Date": "2021-06-01", "What was examined": "Counted the trees."})
    look(verifier, "Who took part", "visit")
    verifier.press("Record visit")
    answer_all(verifier)
    verifier.page.locator("#item-measurements").get_by_role("button", name="Add a finding").click()
    verifier.fill({"Title": "Ten trees are not there", "Material": True, "What you found": "We counted 1,000."})
    look(verifier, "Checklist item", "raise")
    verifier.press("Raise finding")
    verifier.follow("Checklist and findings")
    verifier.press("Save and go on to sign")
    look(verifier, "You cannot sign yet. A material finding is still open", "cannot-sign")
    verifier.follow("Checklist and findings")
    verifier.follow("Return to the operator")
    verifier.fill({"Reason": "Take out the ten trees."})
    look(verifier, "submit a new version", "return")
    verifier.press("Return report")


def settle_and_sign(verifier, body):
    verifier.take_up("Verify the report", "Shade trees")
    look(verifier, body, "period")
    verifier.follow("What changed in version 2")
    look(verifier, "No longer there as they were", "changes")
    verifier.follow("Workbook")
    look(verifier, "Download workbook", "workbook")
    with verifier.page.expect_download() as started:
        verifier.follow("Download workbook")
    assert started.value.path().read_bytes().startswith(b"PK")

    verifier.take_up("Read the answer to finding 1", "Shade trees")
    look(verifier, "They were never planted.", "finding")
    verifier.follow("Close the finding")
    verifier.fill({"Why it is settled": "Version 2 leaves them out."})
    look(verifier, "This is final", "close")
    verifier.press("Close the finding")
    verifier.follow("Checklist and findings")
    look(verifier, "This is a resubmission", "checklist")
    answer_all(verifier)
    verifier.press("Save and go on to sign")
    verifier.follow("Read the draft")
    look(verifier, "Version 2 leaves them out.", "draft")
    verifier.page.go_back()
    verifier.fill({"Opinion": "Qualified", "Credits that may be issued": "1700", "Statement": "Sound, but for a few."})
    verifier.press("Sign statement")
    # 1,000 trees of 476.66 kg C at 3.67 t CO2 a tonne, less 0.018 t for fuel.
    look(verifier, "I disallow 49 of the 1,749 credits", "sign")
    verifier.fill({"I disallow": True})
    verifier.press("Sign statement")
    look(verifier, "Statement: 1,700 credits", "signed")


def test_from_signing_up_to_a_signed_statement(server, browser):
    body = f"Test audits {uuid.uuid4().hex[:6]}"
    verifier, staff = Window(browser, server), Window(browser, server).sign_in("staff")
    sign_up_and_be_approved(verifier, staff, body)

    operator, staff_api = api_walk.new_operator(server), api_walk.demo_api(server, "staff")
    project = api_walk.apply_and_accept(operator, staff_api, "arb-urban-2010", stories.UTILITY)
    period = operator.post("periods", {"project": project["id"], "inputs": stories.year(2020)})["id"]
    submit(operator, period, 1010)
    validate(staff, period)
    staff.follow("Assign a verification body")
    staff.fill({"Verification body": body})
    look(staff, "conflict of interest", "assign")
    staff.press("Assign body")

    verifier.take_up("Declare any conflict of interest", "Shade trees")
    verifier.fill({"We have no conflict of interest": True})
    look(verifier, "Reporting period", "declare")
    verifier.press("Send declaration")
    find_fault(verifier)

    [finding] = operator.get("findings")["results"]
    operator.post(f"findings/{finding['id']}/reply", {"text": "They were never planted."})
    submit(operator, period, 1000)
    validate(staff, period)
    settle_and_sign(verifier, body)

    staff.page.goto(f"/periods/{period}/")
    staff.follow("Approve")
    look(staff, "This is final", "approve")
    staff.press("Approve and issue")
    assert api_walk.Api(server).get(f"public/projects/{project['id']}")["credits_issued"] == 1700
