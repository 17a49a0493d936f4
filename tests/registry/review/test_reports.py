"""The PDFs and the workbook."""

import io
import math
import zipfile

import pytest
from django.conf import settings
from django.urls import reverse
from django.utils import timezone

from registry.fieldwork.services import draws, entries
from registry.reporting.models import Run
from tests.support import stories
from tests.support.reviewing import ask, read_workbook, text_of_pdf, workbook_bytes
from tests.support.world import api_of, browser_of
from verification import checklist
from verification.demo.replay import Replay
from verification.reports import catalogue, sheets
from verification.services import findings, review, visits

NAME = "Árboles de Peñón <b>& Łódź</b>"
# Texts that a spreadsheet would run, link, turn into numbers or read as its own markup.
IDS = ["=1+1", "{=A1}", "+1", "@SUM(A1)", "007", "https://tree.example", "<r>&</r>", "Ñandú"]


def pdf_text(actor, run, kind):
    return text_of_pdf(browser_of(actor).get(reverse("run-report-pdf", args=[run.id, kind])))


def test_the_review_reports_are_public_from_approval_and_keep_private_things_out(world, monkeypatch):
    period = world.period(world.project(name=NAME), status="verifying")
    finding = ask(world, period, title="Fuel receipts", text="private-question", item="emissions")
    findings.reply(world.operator, finding, text="private-answer")
    findings.close(world.verifier, finding, text="They agree with the report.")
    visit = {"kind": "site", "held_on": timezone.localdate(), "summary": "Walked it.", "attendees": "private-name"}
    visits.record_visit(world.verifier, finding.engagement, **visit)
    assert "Draft verification report" in pdf_text(world.verifier, period.submitted_run, "verification")
    issuance = review.approve(world.staff, world.advance(period, "verified"), note="All three agree.")

    # What was published stays as it was, whatever a later release would make of it.
    monkeypatch.setattr(checklist, "_questions", lambda run: [])
    visitor, expected = (
        browser_of(None),
        {
            "verification": [
                "Positive",
                "174",
                "Fuel receipts",
                "They agree with",
                "Walked it.",
                "Emissions cover all",
            ],
            "validation": ["screened the application", "complete and eligible", "All three agree.", "1 raised, 0 not"],
        },
    )
    for kind, phrases in expected.items():
        assert reverse("public-report", args=[issuance.id, kind]) in visitor.get(issuance.get_absolute_url()).text
        page = visitor.get(reverse("public-report", args=[issuance.id, kind])).text
        pdf = text_of_pdf(visitor.get(reverse("public-report-pdf", args=[issuance.id, kind])))
        data = api_of(None).get(f"/api/v1/public/issuances/{issuance.id}/reports/{kind}/").text
        assert NAME in pdf
        assert "<b>" not in page
        for text in (page, pdf, data):
            assert [phrase for phrase in phrases if phrase not in text] == []
            assert [word for word in ("private-", "Test verifier", "Test staff", "@") if word in text] == []
    assert visitor.get(reverse("public-report", args=[issuance.id, "data"])).status_code == 404


def test_the_verification_report_gives_a_recheck_once_it_is_finished(world):
    period = world.period(status="verifying")
    recheck = draws.draw_recheck(world.verifier, period, slot="trees", size=2)
    for site, cm in zip(recheck.sites.all(), (40.4, 30.4), strict=True):
        entries.enter(world.verifier, site, values={"status": "alive", "diameter": cm, "diameter_unit": "cm"})
    assert "Recheck" not in pdf_text(world.operator, period.submitted_run, "verification")
    draws.finish_recheck(world.verifier, recheck)
    # Of two trees reported at 40.4 cm, one differs, by 10 cm.
    assert " 2 1 5 cm" in pdf_text(world.operator, period.submitted_run, "verification")


def test_the_project_report_has_every_trace_line_and_the_data_report_sums_the_years(world):
    first = world.period(trees=stories.hackberries(100), status="approved")
    run = world.period(first.project, stories.year(2021), stories.hackberries(110), status="submitted").submitted_run
    printed = pdf_text(world.staff, run, "project").replace(" ", "")
    assert all(line.name in printed for line in run.outcome.trace)
    assert run.uploads.get().extract_id in printed

    parts = api_of(world.operator).get(f"/api/v1/runs/{run.id}/reports/data/").json()["parts"]
    [to_date] = next(part for part in parts if part["title"].endswith("Appendix D, 9)"))["tables"]
    assert [row[0] for row in to_date["rows"]] == ["2020", "2021", "In all"]
    # 110 trees of 476.66 kg, less two years of 2 gallons at 8.78 kg.
    assert float(to_date["rows"][-1][-1]) == pytest.approx(110 * 0.47666 * 3.67 - 2 * 0.01756, abs=0.005)
    assert "Offset Project Data Report" in pdf_text(world.operator, run, "data")
    assert "data" not in catalogue.offered(world.operator, world.planting_period().working_run)


def test_the_workbook_keeps_text_as_text_and_runs_on_over_sheets(world, monkeypatch):
    monkeypatch.setattr(sheets, "ROWS_PER_SHEET", 50)
    trees = stories.hackberries(100).decode().splitlines()
    for number, name in enumerate(IDS, 1):
        trees[number] = name + trees[number].removeprefix(f"T{number - 1}")
    trees.insert(20, "T900,Celtis occidentalis,,,41.5,-93.0")
    run = world.period(world.project(name="=HYPERLINK(1)"), trees="\n".join(trees).encode()).working_run
    content = workbook_bytes(world.viewer, run)
    book = read_workbook(content)

    parts = [rows for name, rows in book.items() if name.partition(" (")[0] == "Tree inventory"]
    assert [len(rows) for rows in parts] == [50, 50, 1]
    assert {"Sheet": "Tree inventory (3)", "Title": "Tree inventory"} in book["Contents"]
    rows = [row for part in parts for row in part]
    assert [row["Row in the file"] for row in rows] == list(range(2, 103))
    assert [list(row.values())[1] for row in rows[: len(IDS)]] == IDS
    aside = rows.pop(19)
    assert (aside["Set aside as"], aside["Carbon (kg C)"]) == ("no diameter", "")
    assert [row["Carbon (kg C)"] for row in rows] == [pytest.approx(476.66, abs=0.005)] * 100
    # Appendix B.1 gives this tree 1.66 m3.
    assert rows[0]["Volume above ground (m3)"] == pytest.approx(1.66, abs=0.005)
    assert book["About"][0]["Value"] == "=HYPERLINK(1)"
    assert {row["Key"]: row["Value"] for row in book["Inputs"]}["fuel.0.gallons"] == 2
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        written = b"".join(map(archive.read, archive.namelist()))
    assert b"<f>" not in written
    assert b"<hyperlink" not in written


def test_per_tree_results_are_left_out_if_the_engine_now_disagrees(world):
    run = world.period().working_run
    run.result["trace"][1]["value"] += 1
    Run.objects.filter(id=run.id).update(result=run.result)
    book = read_workbook(workbook_bytes(world.operator, run))
    assert "Carbon (kg C)" not in book["Tree inventory"][0]
    assert any(row["Value"].startswith("Left out") for row in book["About"])


def test_submission_replaces_the_drafts_workbook(world):
    period = world.period()
    for status, version in [("draft", "Draft"), ("submitted", "1, submitted")]:
        world.advance(period, status)
        about = read_workbook(workbook_bytes(world.operator, period.working_run))["About"]
        assert next(row["Value"] for row in about if row["Item"] == "Version").startswith(version)


@pytest.mark.parametrize(
    ("case", "period", "column", "line"),
    [
        ("mexico-ejido-plots", 1, "Stock at the period's end (t CO2e/ha)", "stock_tco2e_per_hectare"),
        ("planting-single-tree", 0, "Projected CO2 stock at year 26, before deductions (kg)", "undeducted_tco2e"),
        ("planting-single-tree", 3, "CO2 stock (kg)", "measured_kg"),
        ("preservation-plot-inventory", 0, "Stock above ground (t CO2e)", "mean_tco2e"),
    ],
)
def test_each_protocols_trees_add_up_to_its_trace(world, case, period, column, line):
    replay = Replay(world.cast, settings.DEMO_CASES / f"{case}.toml")
    project = replay.accepted_project()
    for inputs in replay.case.periods[: period + 1]:
        run = world.advance(replay.prepared_period(project, inputs), "approved").submitted_run
    book = read_workbook(workbook_bytes(world.staff, run))
    trees = [row for rows in book.values() for row in rows if "Row in the file" in row]
    total = math.fsum(row.get(column) or 0 for row in trees)
    traced = [each for each in run.outcome.trace if each.name == line]
    expected = {
        "stock_tco2e_per_hectare": lambda: traced[0].value * traced[0].inputs["plots"],
        "undeducted_tco2e": lambda: traced[0].value * 1000,
        "measured_kg": lambda: sum(each.value for each in traced),
        "mean_tco2e": lambda: traced[0].inputs["mean_plot_tco2e"] * traced[0].inputs["plots"],
    }[line]()
    assert total == pytest.approx(expected)
    assert total > 0
    for kind in catalogue.offered(world.staff, run):
        assert project.code in pdf_text(world.staff, run, kind)
