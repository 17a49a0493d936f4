"""Staff keep the reference tables in a browser."""

from tests.support.browser import Window


def test_staff_adopt_a_row_and_load_a_spreadsheet(server, browser, tmp_path):
    staff = Window(browser, server).sign_in("staff")
    staff.page.get_by_role("link", name="Manage").click()
    staff.follow("Reference figures")
    staff.sees("Not loaded", "references")
    staff.follow("Mexico: ratio estimators")
    staff.fill({"Adopt urban-trees / Mexico Urban Forest": True})
    staff.sees("Adopt all 5 provisional", "reference-table")
    staff.press("Adopt the ticked rows")
    staff.fill({"Reason": "Checked against the printed table"})
    staff.sees("Adopt 1 row", "reference-adopt")
    staff.press("Adopt")
    staff.sees("Adopt all 4 provisional")

    sheet = tmp_path / "estimadores.csv"
    sheet.write_text("Vegetación;Área de evaluación;Ratio\narbustos;Tropical;1,9\narbustos;Árido;0,5\n", "cp1252")
    staff.follow("Load from a spreadsheet")
    staff.fill({"Spreadsheet": sheet, "Source of the figures": "Made up for a test"})
    staff.press("Show the changes")
    staff.sees("1 row added, 1 row changed", "reference-changes")
    staff.fill({"Reason": "A newer list"})
    staff.press("Save as a new version")
    staff.sees("Version 3")
    staff.page.set_viewport_size({"width": 390, "height": 800})
    staff.sees("Árido", "reference-table-phone")
    assert staff.page.evaluate("document.documentElement.scrollWidth") <= 390
