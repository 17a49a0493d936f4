"""The steps of the main job, as people take them in a browser."""

import re
import uuid

from quantification.protocols import get_protocol
from tests.support import walk_documents, walk_holders
from tests.support.browser import Window


class Walk:
    def __init__(self, browser, server, protocol_id):
        self.protocol = get_protocol(protocol_id)
        self.name = f"Test project {uuid.uuid4().hex[:6]}"
        self.operator = Window(browser, server)
        self.staff, self.verifier = (Window(browser, server).sign_in(role) for role in ("staff", "verifier"))

    def picture(self, name):
        return f"{self.protocol.id}-{name}"

    def sign_up(self):
        operator, mark = self.operator, uuid.uuid4().hex[:6]
        operator.page.goto("/")
        operator.page.get_by_role("navigation").get_by_role("link", name="Sign up").click()
        operator.sees("Your name", "sign-up")
        operator.fill(
            {"Email": f"{mark}@test.example", "Your name": "Test operator", "Password": "a-long-test-password"}
        )
        operator.press("Sign Up")
        operator.follow("Create an organisation")
        operator.fill({"Organisation name": f"Test organisation {mark}", "What it does here": "Project operator"})
        operator.press("Create organisation")

    def apply(self, facts, *, hectares, boundary=None):
        operator = self.operator
        operator.follow("New project")
        operator.sees("Choose a protocol", "choose-protocol")
        operator.follow(self.protocol.title)
        operator.fill({"Project name": self.name, "Description": "Made up for a test."})
        operator.fill_inputs(self.protocol.project_model, facts, "project")
        operator.sees("New project", self.picture("application-form"))
        operator.press("Save draft")
        operator.follow("Add an activity area")
        operator.fill({"Area name": "Project area", "Area (hectares)": str(hectares)})
        operator.fill({"Boundary file": boundary} if boundary else {})
        operator.press("Add area")
        walk_documents.supply_in_browser(operator)
        operator.sees("ha declared", self.picture("draft"))
        operator.follow("Send application")
        operator.press("Send application")
        operator.sees("Application under review")

    def accept(self):
        self.staff.take_up("Review the application", self.name)
        self.staff.follow("Accept")
        self.staff.press("Accept project")
        self.staff.sees("The project is accepted")
        walk_holders.approve_in_browser(self.staff)

    def open_period(self, inputs):
        self.operator.take_up("Open a reporting period", self.name)
        self.operator.fill_inputs(self.protocol.period_model, inputs, "period")
        self.operator.sees("Open a reporting period", self.picture("period-form"))
        self.operator.press("Open period")
        self.wait_for_the_worker()

    def wait_for_the_worker(self):
        self.operator.page.locator(".stages").wait_for()
        self.operator.page.locator("#progress").wait_for(state="detached")
        self.operator.page.wait_for_load_state()

    def start_upload(self, slot, path):
        form = self.operator.page.locator(f'form.upload:has([name="slot"][value="{slot}"])')
        form.locator("[type=file]").set_input_files(path)
        with self.operator.page.expect_navigation():
            form.locator("button").click()

    def upload(self, slot, path):
        self.start_upload(slot, path)
        self.wait_for_the_worker()

    def submit(self):
        """Returns the credits that the page showed."""
        self.operator.sees("Credits calculated")
        walk_documents.supply_in_browser(self.operator)
        self.operator.sees("Credits calculated", self.picture("result"))
        shown = re.search(r"Credits calculated\s*([\d,]+)", self.operator.page.inner_text("#result"))[1]
        self.operator.follow("Submit report")
        self.operator.press("Submit report")
        self.operator.sees("The report is with registry staff")
        return int(shown.replace(",", ""))

    def validate(self):
        staff = self.staff
        staff.take_up("Validate the report", self.name)
        staff.follow("Validate")
        staff.sees("Validation note", self.picture("validate"))
        for box in staff.page.get_by_role("checkbox").all():
            box.check()
        staff.press("Validate report")

    def assign(self):
        self.staff.follow("Assign a verification body")
        self.staff.fill({"Verification body": "Demo Verification Body"})
        self.staff.press("Assign body")
        self.staff.sees("In verification")
        self.verifier.take_up("Declare any conflict of interest", self.name)
        self.verifier.fill({"We have no conflict of interest": True})
        self.verifier.sees("Reporting period", "declare")
        self.verifier.press("Send declaration")
        self.verifier.sees("Checklist for version")

    def go_through_the_checklist(self):
        verifier = self.verifier
        verifier.take_up("Verify the report", self.name)
        verifier.follow("Open the checklist")
        verifier.sees("Checklist for version")
        for met in verifier.page.get_by_role("radio", name="Met", exact=True).all():
            met.check()
        verifier.press("Save checklist")
        verifier.sees("The checklist is saved", self.picture("checklist"))

    def settle_a_finding(self):
        verifier, operator = self.verifier, self.operator
        verifier.follow("Raise a finding")
        verifier.fill({"Title": "Fuel <b>receipts</b>", "Material": True, "What you found": "Where are they?"})
        verifier.press("Raise finding")
        operator.take_up("Answer finding 1", self.name)
        operator.fill({"Your message": "In the fleet office."})
        operator.press("Send")
        verifier.take_up("Read the answer to finding 1", self.name)
        verifier.sees("Fuel <b>receipts</b>")
        verifier.sees("In the fleet office.", "finding")
        verifier.follow("Close the finding")
        verifier.fill({"Why it is settled": "Seen on the site visit."})
        verifier.press("Close the finding")
        verifier.follow("Checklist and findings")

    def sign(self, credits):
        self.verifier.follow("Sign the statement")
        self.verifier.fill(
            {"Opinion": "Positive", "Credits that may be issued": str(credits), "Statement": "It is sound."}
        )
        self.verifier.press("Sign statement")
        self.verifier.sees("The statement is signed")

    def approve(self):
        self.staff.take_up("Approve the issuance", self.name)
        self.staff.follow("Approve")
        self.staff.sees("This is final", self.picture("approve"))
        self.staff.press("Approve and issue")
        self.staff.sees("Issued credits", self.picture("approved"))

    def review_and_approve(self, credits):
        self.validate()
        self.assign()
        self.go_through_the_checklist()
        self.sign(credits)
        self.approve()
