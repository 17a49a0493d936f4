"""A planting from year 0 to year 26, on a real server whose clock the test moves."""

import csv
import io
import os
from datetime import date
from email.utils import parsedate_to_datetime

import pytest
import requests
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from tests.support import field, stories, walk_documents
from tests.support.api_walk import demo_api
from tests.support.browser_walk import Walk
from tests.support.paths import EXAMPLES
from tests.support.server import Server, own_environment, wait_until

ROOT = EXAMPLES.parent
PHONE, DESK = {"width": 375, "height": 700}, {"width": 1280, "height": 800}
# Cochran's formula asks for 11 of 12 sites.
SITES, SAMPLED = 12, 11
FINAL_CM = 60


class Years(Walk):
    def go_to(self, day):
        """Every login has lapsed by then."""
        set_day(self.operator.server.folder, day)
        health = f"{self.operator.server.url}/healthz"
        wait_until(lambda: parsedate_to_datetime(requests.get(health).headers["Date"]).date() == day, "the clock")
        for role in ("operator", "staff", "verifier"):
            # A crew's form starts with its device's own date.
            getattr(self, role).page.clock.set_system_time(f"{day}T12:00:00Z")
            getattr(self, role).sign_in(role)

    def draw(self):
        self.operator.follow("Draw the sample")
        self.operator.press("Draw sample")
        self.operator.sees(f"0 of {SAMPLED} entered here")

    def visit_by_phone(self, day):
        crew = self.operator
        crew.page.set_viewport_size(PHONE)
        crew.follow("Enter the next one")
        for visited in range(SAMPLED):
            crew.sees(f"number {visited + 1}")
            crew.fill({"Alive": True})
            if not visited:
                self._first_site(day)
            crew.press("Save and go on")
            crew.sees("Its photo is odd" if not visited else "Saved at")
        crew.sees(f"{SAMPLED} of {SAMPLED} entered here", "phone-sample")
        assert crew.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        crew.follow("Site S")
        crew.sees("Alive · Diameter at breast height: 3.5 in", "phone-site-entered")
        expect(crew.page.get_by_role("img", name="Photo of")).to_have_js_property("naturalWidth", 400)
        crew.follow("Tree sites to visit")
        crew.follow("Use the entries in the report")
        crew.press("Use entries")
        self.wait_for_the_worker()
        crew.page.set_viewport_size(DESK)

    def _first_site(self, day):
        crew = self.operator
        crew.fill({"Diameter at breast height": "3.5"})
        crew.press("Save and go on")
        crew.sees("Choose the unit", "phone-site")
        assert crew.page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        crew.fill({"Unit of the diameter": "in"})
        photo = {"name": "tree.jpg", "mimeType": "image/jpeg", "buffer": field.jpeg(42.1, -93.0, day)}
        crew.page.get_by_label("Photo").set_input_files(photo)

    def visit_by_spreadsheet(self, period_page, diameter_cm):
        with self.operator.page.expect_download() as download:
            self.operator.page.get_by_role("link", name="Spreadsheet").click()
        content = io.BytesIO(download.value.path().read_bytes())
        header, *rows = CalamineWorkbook.from_filelike(content).get_sheet_by_index(0).to_python()
        path = self.operator.server.folder / "sample.csv"
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([header, *([row[0], "alive", diameter_cm, *row[3:]] for row in rows)])
        self.operator.page.goto(period_page)
        self.upload("sample", path)

    def recheck(self):
        verifier = self.verifier
        verifier.follow("Draw a recheck")
        verifier.fill({"Rows to remeasure": "2"})
        verifier.press("Draw recheck")
        verifier.follow("Enter the next one")
        for number, diameter in enumerate(("40", "33"), start=1):
            verifier.sees(f"number {number}")
            verifier.fill({"Alive": True, "Diameter at breast height": diameter, "Unit of the diameter": "cm"})
            verifier.press("Save and go on")
        verifier.sees("3.5 cm", "recheck")
        verifier.follow("Finish the recheck")
        verifier.press("Finish recheck")
        verifier.sees("Measured")

    def file_the_first_monitoring_report(self):
        operator, mail = self.operator, self.operator.server.folder / "data" / "mail"
        reminder = "Due by 1 May 2031: Monitoring report, year 1"

        def mails():
            return sum(path.read_text().count(f"\n\n{reminder}") for path in mail.glob("*"))

        assert wait_until(mails, "the scheduler's reminder") == 1
        operator.take_up(reminder, self.name)
        operator.sees("What the report must cover", "duty")
        operator.follow("File the report")
        operator.fill(
            {"Who operates": "We do.", "still operating": "Yes.", "What differs": "Nothing.", "I attest": True}
        )
        operator.sees("Evidence", "duty-form")
        operator.press("File report")
        self.staff.take_up("Review: Monitoring report, year 1", self.name)
        self.staff.sees("We do.", "duty-filed")
        self.staff.follow("Accept")
        self.staff.press("Accept report")
        self.staff.sees("Registry staff accepted the report")


def set_day(folder, day):
    (folder / "next-day").write_text(day.isoformat())
    (folder / "next-day").replace(folder / "day")


@pytest.fixture
def own_server(tmp_path):
    set_day(tmp_path, date(2030, 5, 1))
    with own_environment(tmp_path) as environment:
        paths = [str(ROOT / "tests/support/moved_clock"), *filter(None, [environment.get("PYTHONPATH")])]
        environment |= {"PYTHONPATH": os.pathsep.join(paths), "MOVED_CLOCK": str(tmp_path / "day")}
        with Server(tmp_path, environment).serving("--demo", "--no-history") as server:
            yield server


def final_stock_tco2e():
    """Part Two, 1.2, for large deciduous trees in the Midwest."""
    with (ROOT / "quantification/reference/tables/zone-tree-types.csv").open(encoding="utf-8") as file:
        row = next(row for row in csv.DictReader(file) if (row["zone"], row["tree_type"]) == ("MidWst", "BDL"))
    dry_kg = float(row["volume_a"]) * FINAL_CM ** float(row["volume_b"]) * float(row["dw_density_kg_m3"])
    return SITES * dry_kg * 1.28 * 0.5 * 3.67 / 1000


def test_a_planting_goes_from_year_0_to_year_26(own_server, browser, tmp_path):
    staff = demo_api(own_server, "staff")
    body = staff.get("bodies")["results"][0]["id"]
    staff.call("PUT", f"bodies/{body}/approval", {"protocols": ["cfc-planting-11"], "expires_on": "2060-01-01"})
    walk = Years(browser, own_server, "cfc-planting-11")
    operator = walk.operator.sign_in("operator")
    walk.apply(stories.PLANTING | {"planting_date": "2030-04-24"}, hectares=1)
    walk.accept()
    walk.open_period({"milestone": 0})
    (tmp_path / "sites.csv").write_bytes(stories.large_deciduous_sites(SITES).replace(b"2010-", b"2030-"))
    walk.upload("trees", tmp_path / "sites.csv")
    issued = [walk.submit()]
    walk.review_and_approve(issued[-1])

    walk.go_to(date(2031, 4, 10))
    walk.file_the_first_monitoring_report()
    walk.open_period({"milestone": 4, "observed_on": "2034-01-15"})
    operator.sees("It can be drawn from 24 Apr 2033", "too-early-to-draw")
    year_4 = operator.page.url

    walk.go_to(date(2034, 1, 15))
    operator.page.goto(year_4)
    walk.draw()
    walk.visit_by_phone(date(2034, 1, 15))
    operator.sees("This period cannot be reported before 24 Apr 2034", "too-early-to-submit")
    walk_documents.supply_in_browser(operator)
    operator.page.goto(f"{year_4}submit/")
    operator.press("Submit report")
    operator.sees("The report cannot be submitted. This period cannot be reported before 24 Apr 2034")

    walk.go_to(date(2034, 4, 24))
    operator.page.goto(year_4)
    issued.append(walk.submit())
    operator.sees("photos do not fit their site")
    walk.review_and_approve(issued[-1])

    for milestone, diameter_cm in ((6, ""), (14, 40), (26, FINAL_CM)):
        walk.go_to(day := date(2030 + milestone, 6, 1))
        walk.open_period({"milestone": milestone, "observed_on": day.isoformat()})
        period_page = operator.page.url
        walk.draw()
        walk.visit_by_spreadsheet(period_page, diameter_cm)
        issued.append(walk.submit())
        walk.validate()
        walk.assign()
        walk.go_through_the_checklist()
        if milestone == 14:
            engagement = walk.verifier.page.url
            walk.recheck()
            walk.verifier.page.goto(engagement)
            walk.verifier.sees("Diameter at breast height: 1 of 2 differ", "engagement-with-recheck")
        walk.sign(issued[-1])
        walk.approve()

    # 12 sites × 3.97885 t × 80% = 38.197 t, of which 10, 40, 70 and 80% are due in turn.
    assert [sum(issued[: step + 1]) for step in range(5)] == [3, 15, 26, 30, int(final_stock_tco2e())]
    operator.page.goto(period_page)
    operator.follow("Tree sites to visit")
    operator.follow("Repeat the draw")
    operator.sees("tallywood repeatdraw", "public-draw")
    operator.page.goto("/calendar/?show=closed")
    # Five milestones, three documents and one monitoring report. The other 24 of those were never filed.
    operator.sees("Closed (9)", "calendar-closed")
    walk.staff.page.goto("/calendar/?show=overdue")
    walk.staff.sees("Overdue (24)", "calendar-overdue")
    assert own_server.run("audit").returncode == 0
