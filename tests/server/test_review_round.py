"""A report that is returned over a material finding, mended, and approved."""

from tests.support import stories
from tests.support.browser import Window
from tests.support.browser_walk import Walk

LATITUDE = 47.3


def download(window, link):
    with window.page.expect_download() as started:
        link.click()
    return started.value.path().read_bytes()


def test_a_return_a_material_finding_a_resubmission_and_an_approval(server, browser, tmp_path):
    walk, trees = Walk(browser, server, "arb-urban-2010"), tmp_path / "trees.csv"
    operator, verifier = walk.operator, walk.verifier
    walk.sign_up()
    walk.apply(stories.UTILITY, hectares=100)
    walk.accept()
    walk.open_period(stories.year(2020))
    trees.write_bytes(stories.hackberries(110, latitude=LATITUDE))
    walk.upload("trees", trees)
    walk.submit()
    walk.validate()
    walk.assign()
    walk.go_through_the_checklist()

    verifier.follow("Record a visit")
    verifier.fill({"Kind": "Site visit", "Date": "2021-06-01", "What was examined": "Counted the trees."})
    verifier.press("Record visit")
    verifier.page.locator("#item-measurements").get_by_role("button", name="Add a finding").click()
    count = tmp_path / "recuento-de-árboles.txt"
    count.write_text("100")
    verifier.fill({"Title": "Ten trees are not there", "Material": True, "What you found": "We counted 100."})
    verifier.fill({"Attachments": count})
    verifier.sees("Checklist item", "review-raise")
    verifier.press("Raise finding")
    verifier.sees("On the item: On a site visit")
    verifier.follow("Checklist and findings")
    verifier.follow("Sign the statement")
    verifier.sees("A material finding is still open")
    verifier.follow("Cancel")
    verifier.follow("Return")
    verifier.fill({"Reason": "Take out the ten trees."})
    verifier.press("Return report")

    operator.take_up("Answer finding 1", walk.name)
    assert download(operator, operator.page.get_by_role("link", name=count.name)) == b"100"
    operator.fill({"Your message": "They were never planted."})
    operator.press("Send")
    operator.take_up("Mend the returned report", walk.name)
    operator.sees("Take out the ten trees.")
    trees.write_bytes(stories.hackberries(100, latitude=LATITUDE))
    walk.upload("trees", trees)
    assert walk.submit() == stories.CREDITS_OF_100_HACKBERRIES
    walk.validate()

    verifier.take_up("Verify the report", walk.name)
    verifier.follow("What changed in version 2")
    verifier.sees("No longer there as they were: rows 102, 103", "review-changes")
    verifier.take_up("Read the answer to finding 1", walk.name)
    verifier.sees("They were never planted.", "review-finding")
    verifier.follow("Close the finding")
    verifier.fill({"Why it is settled": "Version 2 leaves them out."})
    verifier.press("Close the finding")
    verifier.follow("Checklist and findings")
    verifier.sees("This is a resubmission", "review-reopened")
    assert "Reopened" in verifier.page.inner_text("#item-measurements")
    assert "kept from version 1" in verifier.page.inner_text("#item-emissions")
    verifier.page.set_viewport_size({"width": 390, "height": 800})
    verifier.sees("This is a resubmission", "review-reopened-phone")
    assert verifier.page.evaluate("document.documentElement.scrollWidth") <= 390
    walk.go_through_the_checklist()
    walk.sign(stories.CREDITS_OF_100_HACKBERRIES)
    walk.approve()

    walk.staff.follow("Workbook")
    walk.staff.sees("Download workbook", "review-workbook")
    assert download(walk.staff, walk.staff.page.get_by_role("link", name="Download workbook")).startswith(b"PK")
    visitor = Window(browser, server)
    visitor.page.goto("/")
    visitor.follow(walk.name)
    visitor.follow("Statement and trace")
    visitor.follow("Verification report")
    visitor.sees("Version 2 leaves them out.", "review-public-report")
    visitor.sees("Counted the trees.")
    assert download(visitor, visitor.page.get_by_role("link", name="Download PDF")).startswith(b"%PDF")
