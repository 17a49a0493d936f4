"""A city forester with a spreadsheet: from signing up, through a late boundary and a returned report, to credits."""

import xlsxwriter

from tests.support import stories, walk_documents
from tests.support.browser_walk import Walk
from tests.support.places import box

LATITUDE = 44.6
# 100 × 0.47666 t C × 3.67 − 2,000 gallons × 8.78 kg = 157.37 t.
CREDITS_WITH_ALL_THE_FUEL = 157


def city_inventory(folder):
    """The hackberries of `stories`, as a city keeps them: its own headers, no unit, a misspelling and a vacant site."""
    path = folder / "Street trees 2020.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Inventory")
        sheet.write_row(0, 0, ["Site ID", "Ward", "Species", "DBH", "Height (m)", "Lat", "Long"])
        for n in range(1, 101):
            species = "Celtis occidentalis" if n % 10 else "Celtis ocidentalis"
            sheet.write_row(n, 0, [f"S{n}", n % 4, species, 40.4, 15.6, LATITUDE + n / 10000, -93.0])
        sheet.write_row(101, 0, ["S101", 1, "Vacant site", None, None, LATITUDE, -93.0])
    return path


def city_limits(folder):
    path = folder / "limits.geojson"
    path.write_bytes(box(-93.005, LATITUDE - 0.001, -92.995, LATITUDE + 0.011))
    return path


def look(window, text, picture):
    window.sees(text, f"forester-{picture}")
    window.page.set_viewport_size({"width": 390, "height": 800})
    window.audit()
    window.page.set_viewport_size({"width": 1280, "height": 800})


def apply(walk):
    forester = walk.operator
    look(forester, "Nothing is waiting", "home")
    forester.follow("Start with a new project")
    look(forester, "Choose a protocol", "protocols")
    card = forester.page.locator("section", has_text=walk.protocol.title)
    card.get_by_role("link", name="Check eligibility first").click()
    forester.sees("Nothing is kept")
    forester.fill_inputs(walk.protocol.project_model, stories.UTILITY, "project")
    forester.press("Check eligibility")
    look(forester, "Eligible on these facts", "eligibility")
    forester.press("Start a draft with these facts")
    forester.fill({"Project name": walk.name, "Description": "Made up for a test."})
    forester.press("Save draft")
    look(forester, "The project has no activity area", "draft")
    forester.follow("Send application")
    look(forester, "The application is not ready", "too-soon")
    forester.follow("Go back and mend these first")
    forester.follow("Add an activity area")
    forester.fill({"Area name": "City limits", "Area (hectares)": "1,050"})
    forester.press("Add area")
    look(forester, '"1,050" is not a number', "area")
    forester.fill({"Area (hectares)": "105"})
    forester.press("Add area")
    walk_documents.supply_in_browser(forester)
    forester.follow("Send application")
    forester.press("Send application")
    forester.sees("Application under review")


def report(walk, inventory):
    forester = walk.operator
    walk.open_period(stories.year(2020))
    look(forester, "Files", "empty-period")
    walk.upload("trees", inventory)
    look(forester, "needs an answer", "question")
    forester.follow("Answer")
    look(forester, "The first rows", "review")
    forester.page.get_by_label("in which unit").select_option("cm")
    forester.press("Read the file")
    look(forester, "101 read, 100 counted", "species")
    forester.page.get_by_label("Which species is it").select_option("Celtis occidentalis")
    forester.press("Read the file again")
    forester.sees("Values already settled")
    forester.follow("Back to the report")
    look(forester, "There is no boundary file", "result")


def add_the_boundary(walk, boundary):
    forester, staff = walk.operator, walk.staff
    forester.follow(walk.name)
    forester.follow("Add its boundary")
    forester.fill({"Boundary file": boundary})
    forester.press("Add boundary")
    look(forester, "A boundary is with registry staff", "project")
    staff.take_up("Review the boundary", walk.name)
    look(staff, "It overlaps no other project's land", "boundary")
    staff.follow("Approve")
    staff.press("Approve boundary")
    staff.sees("ha inside its boundary")
    forester.take_up("Finish the report", walk.name)
    walk.wait_for_the_worker()
    forester.sees("Credits calculated")
    assert "There is no boundary file" not in forester.page.inner_text("#checks")


def mend_the_returned_report(walk):
    forester, staff = walk.operator, walk.staff
    staff.take_up("Validate the report", walk.name)
    staff.follow("Return")
    staff.fill({"Reason": "The fleet's receipts come to 2,000 gallons."})
    staff.press("Return report")
    forester.take_up("Mend the returned report", walk.name)
    walk.wait_for_the_worker()
    look(forester, "The fleet's receipts come to 2,000 gallons.", "returned")
    forester.follow("Edit inputs")
    look(forester, "The fleet's receipts come to 2,000 gallons.", "inputs")
    forester.page.locator('[name="period.fuel.0.gallons"]').fill("2000")
    forester.press("Save and calculate")
    walk.wait_for_the_worker()
    forester.sees(f"Version 1 came to {stories.CREDITS_OF_100_HACKBERRIES} credits")


def test_a_city_forester_gets_credits_for_a_spreadsheet(server, browser, tmp_path):
    walk = Walk(browser, server, "arb-urban-2010")
    walk.sign_up()
    apply(walk)
    walk.accept()
    report(walk, city_inventory(tmp_path))
    add_the_boundary(walk, city_limits(tmp_path))
    assert walk.submit() == stories.CREDITS_OF_100_HACKBERRIES
    mend_the_returned_report(walk)
    assert walk.submit() == CREDITS_WITH_ALL_THE_FUEL
    walk.review_and_approve(CREDITS_WITH_ALL_THE_FUEL)

    walk.operator.page.reload()
    look(walk.operator, "Issued credits", "issued")
    walk.operator.page.get_by_role("link", name="Credits", exact=True).click()
    walk.operator.sees(f"-2020-01-1-{CREDITS_WITH_ALL_THE_FUEL}")
