import pytest
from django.urls import reverse

from registry.reporting.selectors import submission_blockers
from registry.reporting.services import periods, uploads
from tests.support import stories
from tests.support.refusals import invalid, refused
from tests.support.world import browser_of, fresh, work_off_jobs
from verification.demo.documents import supply_for_period

NO_UNIT = b"id,species,dbh\n1,Celtis occidentalis,16\n"


def credits_of(period):
    return fresh(period).working_run.outcome.figures["credits_gross"]


@pytest.fixture
def period(world):
    return world.period(trees=stories.hackberries(100))


def test_the_same_file_uploaded_twice_counts_once(world, period):
    world.upload(period, stories.hackberries(100))
    assert credits_of(period) == stories.CREDITS_OF_100_HACKBERRIES
    assert period.uploads.filter(is_discarded=False).count() == 1


def test_a_file_without_units_is_asked_about_and_holds_the_result_back(world, period):
    upload = world.upload(period, NO_UNIT)
    assert [question["key"] for question in upload.questions] == [["dbh_unit"]]
    assert [check.code for check in submission_blockers(fresh(period))] == ["no-result"]
    uploads.read_again(world.operator, upload, options={"dbh_unit": "in"})
    work_off_jobs()
    # Table B.1 without height: 0.0014159 × 40.64^1.928 m³ × 801 × 0.56 × 1.28 × 0.5.
    expected = 0.0014159 * 40.64**1.928 * 801 * 0.56 * 1.28 * 0.5 / 1000
    assert fresh(period).working_run.outcome.figures["carbon_stock_tc"] == pytest.approx(expected)


def test_a_bad_file_names_its_cause_and_loses_nothing(world, period):
    bad = world.upload(period, b"name,colour\nelm,green\n", name="paint.csv")
    page = browser_of(world.operator).get(period.get_absolute_url()).text
    assert "paint.csv" in page
    assert "colour" in page
    uploads.discard(world.operator, bad)
    work_off_jobs()
    assert credits_of(period) == stories.CREDITS_OF_100_HACKBERRIES


def test_rows_set_aside_show_their_row_column_value_and_reason(world, period):
    upload = world.upload(period, stories.hackberries(3) + b"\nT9,Acer rubrum,900,,41.5,-93")
    (row,) = browser_of(world.operator).get(upload.get_absolute_url()).context["rows"]
    assert (row["row"], row["id"], row["column"], row["value"]) == (5, "T9", "dbh_cm", "900")
    assert upload.summary["set_aside"] == {row["reason"]: 1}


def test_an_original_is_never_served_as_a_page(world, period):
    upload = world.upload(period, b"<script>alert(1)</script>", name="trees.html")
    response = browser_of(world.operator).get(reverse("upload-original", args=[upload.id]))
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"].startswith("attachment")


@pytest.mark.parametrize(("key", "value"), [("trees", "0" * 64 + ".parquet"), ("credits_compensated", 5)])
def test_an_operator_cannot_name_a_stored_table_or_speak_for_the_ledger(world, key, value):
    with invalid(f"inputs.{key}"):
        periods.open_period(world.operator, world.project(), stories.year(2020) | {key: value})


def test_two_people_editing_at_once_get_a_conflict(world, period):
    periods.edit_period(world.operator, period, revision=1, inputs=stories.year(2021))
    with refused("conflict"):
        periods.edit_period(world.operator, period, revision=1, inputs=stories.year(2022))
    assert fresh(period).inputs["year"] == 2021


def test_only_the_result_that_the_submitter_saw_is_submitted(world, period):
    world.upload(period, stories.hackberries(200))
    supply_for_period(world.cast, period)
    with refused("conflict"):
        periods.submit(world.operator, period, run=period.working_run_id)


def test_a_period_that_has_not_ended_cannot_be_submitted(world):
    project = world.project(facts=stories.UTILITY | {"commencement_date": "2190-01-01"})
    assert "too-early" in {check.code for check in submission_blockers(world.period(project, stories.year(2190)))}


def test_a_submitted_report_takes_no_more_files(world, period):
    with refused("wrong_status"):
        world.upload(world.advance(period, "submitted"), stories.hackberries(200))
