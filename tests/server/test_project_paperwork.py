"""Screening, documents, a change of status and of operator, and moving in, as people do them in a browser."""

import uuid

from quantification.protocols import get_protocol
from tests.support import api_walk, stories, walk_documents
from tests.support.browser import Window
from tests.support.moving_in import as_workbook, earlier_registry

PHONE = {"width": 390, "height": 800}


def test_from_an_eligibility_check_to_a_new_operator(server, browser):
    operator, staff = (Window(browser, server).sign_in(role) for role in ("operator", "staff"))
    name, protocol = f"Árboles {uuid.uuid4().hex[:6]}", get_protocol("arb-urban-2010")
    operator.page.goto(f"/projects/eligibility/{protocol.id}/")
    operator.fill_inputs(protocol.project_model, stories.UTILITY | {"required_by_law": True}, "project")
    operator.press("Check eligibility")
    operator.sees("Not eligible as described", "eligibility")
    operator.fill_inputs(protocol.project_model, {"required_by_law": False}, "project")
    operator.press("Check eligibility")
    operator.sees("Eligible on these facts")
    operator.press("Start a draft with these facts")
    operator.fill({"Project name": name, "Description": "Made up for a test."})
    operator.press("Save draft")
    operator.follow("Add an activity area")
    operator.fill({"Area name": "Service area", "Area (hectares)": "100"})
    operator.press("Add area")
    operator.sees("Not signed: Attestation of authority", "draft")
    operator.follow("Supply documents")
    operator.sees("I sign this as Demo operator", "folder")
    operator.follow("Overview")
    walk_documents.supply_in_browser(operator)
    operator.follow("Send application")
    operator.press("Send application")

    staff.take_up("Review the application", name)
    staff.follow("Attestation of authority")
    staff.sees("Demo operator, for Demo Tree Trust", "signature")
    staff.page.go_back()
    staff.follow("Accept")
    staff.fill({"Validation note": "The plans were read."})
    staff.sees("Every site was empty", "accept")
    staff.press("Accept project")
    staff.follow("Suspend the project")
    staff.fill({"Reason": "The land is in dispute."})
    staff.press("Suspend the project")
    staff.sees("The land is in dispute.", "suspended")

    receiver = api_walk.new_operator(server)
    receiver_name = receiver.get("me")["organisation"]["name"]
    operator.page.reload()
    operator.page.set_viewport_size(PHONE)
    operator.follow("Documents")
    operator.sees("Signed by Demo operator", "folder-on-a-phone")
    operator.follow("Overview")
    operator.follow("Pass to another")
    operator.fill({"Organisation": receiver_name, "Reason": "The land was sold."})
    operator.press("Offer project")
    operator.sees("accept or decline", "handover")
    receiver.post(f"handovers/{receiver.get('handovers')['results'][0]['id']}/accept")
    staff.take_up("Approve a change of operator", name)
    staff.follow("Approve")
    staff.press("Approve change")
    staff.page.goto(f"/projects/?q={receiver_name}&status=suspended")
    staff.sees(name, "project-list")
    staff.follow(name)
    staff.follow("Public page")
    staff.sees("Tree monitoring plan", "public-documents")


def test_staff_mend_a_workbook_and_import_it(server, browser):
    staff, sheets = Window(browser, server).sign_in("staff"), earlier_registry()

    def dry_run():
        staff.page.goto("/imports/")
        staff.sees("Start a dry run", "imports")
        workbook = {"name": "registry.xlsx", "mimeType": "application/zip", "buffer": as_workbook(sheets)[0].read()}
        staff.page.get_by_label("Workbook, or CSV files").set_input_files(workbook)
        staff.press("Start a dry run")

    sheets["Pools"][1][1], sheets["State"][2][2] = 15, 4.7
    dry_run()
    staff.sees("Mend these 2 problems", "import-problems")
    sheets = earlier_registry()
    dry_run()
    staff.sees("No problem was found", "import-ready")
    staff.follow("Import")
    staff.press("Import everything")
    staff.sees("Everything was imported")
    staff.follow("Old street trees")
    staff.sees("318 earlier credits keep their serials", "imported-project")
