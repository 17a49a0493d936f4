import io

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from quantification.intake.options import NOTHING
from registry.core import jobs
from registry.reporting.models import Remembered
from registry.reporting.review_form import field_name
from registry.reporting.services import periods, uploads
from registry.reporting.sources import load_extract
from tests.support import stories
from tests.support.review import Review, downloaded
from tests.support.world import api_of, browser_of, fresh, work_off_jobs

ODD = b"tag,kind,across,state\n1,Acer rubrum,10,LI\n2,Acer rubrm,12,LI\n3,Acer rubrm,14,XX\n"
ANSWERS = {"dbh_unit": "in", "columns": {"dbh_cm": "across", "status": "state"}}
MEANINGS = {"status": {"LI": "alive", "XX": "stump"}, "species": {"Acer rubrm": "Acer rubrum"}}


@pytest.fixture
def period(world):
    return periods.open_period(world.operator, world.project(), stories.year(2020))


def asked(upload):
    return [question["key"] for question in upload.questions]


def counted(upload, column):
    return list(load_extract(upload.extract_id).counted()[column])


def workbook(**sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return content.getvalue()


def test_a_large_file_can_be_corrected_before_its_reading_has_begun(world, period):
    rows = b"id,species,dbh (in),crown\n" + b"".join(b"%d,Acer rubrum,10,<b>20</b>\n" % n for n in range(80_000))
    upload = uploads.add_upload(world.operator, period, slot="trees", file=SimpleUploadedFile("big.csv", rows))
    assert (upload.glance.queue, upload.job.queue) == (jobs.QUICK, jobs.HEAVY)
    review = Review(browser_of(world.operator), upload)
    assert review.page.context["waits"]
    jobs.run(upload.glance_id)
    text = review.page.text
    assert "Diameter at breast height, in inches" in text
    assert "&lt;b&gt;20" in text
    assert review.field("columns", "dbh_cm").value() == "dbh (in)"
    corrected = review.send({("columns", "tree_id"): NOTHING})
    assert corrected.options == {"columns": {"tree_id": None}}
    assert (fresh(upload.job).status, corrected.summary["counted"]) == ("cancelled", 80_000)


def test_each_unknown_value_is_settled_once_and_no_near_match_is_chosen(world, period):
    rows = "id,species,dbh_cm,status\n" + "".join(f"{n},Acer rubrm,30,LI\n" for n in range(5000))
    review = Review(browser_of(world.operator), world.upload(period, rows.encode()))
    assert asked(review.upload) == [["values", "status", "LI"]]
    review.send({("values", "status", "LI"): "alive"})
    (question,) = review.upload.summary["unsettled"]
    assert (question["rows"], question["choices"][0]["value"]) == (5000, "Acer rubrum")
    assert review.field(*question["key"]).value() == ""
    assert "Acer rubrum" not in counted(review.send({}), "species")

    typed = field_name(question["key"]) + "-typed"
    assert "not known" in review.browser.post(review.url, review.entries() | {typed: "Qqq zzz"}).text
    assert set(counted(review.send({}, **{typed: "sugar maple"}), "species")) == {"Acer saccharum"}
    assert set(counted(review.send({("values", "status", "LI"): "dead"}), "status")) == {"dead"}


def test_the_sheet_and_header_row_can_be_corrected_even_after_a_failure(world, period):
    old, new = [["species", "dbh_cm"], ["Acer rubrum", 10]], [["species", "DBH (in)"], ["Acer rubrum", 20]]
    upload = world.upload(period, workbook(Old=old, New=new), sheet="Old", dbh_unit="in", columns={"dbh_cm": "dbh_cm"})
    review = Review(browser_of(world.operator), upload)
    assert (upload.status, upload.preview["rows"]) == ("failed", [["Acer rubrum", "10"]])
    assert counted(review.send({"dbh_unit": ""}), "dbh_cm") == [10]
    assert counted(review.send({"sheet": "New"}), "dbh_cm") == [50.8]
    assert review.upload.options == {"sheet": "New"}
    assert review.send({"header_row": 0}).preview["rows"] == [["species", "DBH (in)"], ["Acer rubrum", "20"]]

    photo = Review(review.browser, world.upload(period, b"\xff\xd8\xff\xe0" + bytes(100)))
    assert "a photo or video" in photo.page.text


def test_a_wrong_date_format_is_told_from_the_first_rows(world, period):
    rows = b"species,dbh_cm,planted\n" + b"Acer rubrum,10,2020 wk 14\n" * 90_000
    upload = uploads.add_upload(world.operator, period, slot="trees", file=SimpleUploadedFile("big.csv", rows))
    jobs.run(upload.glance_id)
    (problem,) = fresh(upload).preview["problems"]
    assert 'column "planted"' in problem
    assert "2020 wk 14" in problem
    assert "notice bad" in Review(browser_of(world.operator), upload).page.text


def test_columns_and_meanings_are_remembered_but_a_unit_is_only_proposed(world, period):
    assert counted(world.upload(period, ODD, **ANSWERS, values=MEANINGS), "dbh_cm") == [25.4, 30.48]
    review = Review(browser_of(world.operator), world.upload(period, ODD.replace(b",10,", b",11,")))
    assert asked(review.upload) == [["dbh_unit"]]
    assert review.field("dbh_unit").value() == ""
    assert "Inches (chosen for an earlier file)" in review.page.text
    again = review.send({"dbh_unit": "cm"})
    assert (counted(again, "dbh_cm"), set(counted(again, "species"))) == ([11, 12], {"Acer rubrum"})
    assert "Status &quot;XX&quot;: stump" in review.browser.get(period.get_absolute_url()).text
    assert len(counted(review.send({("values", "status", "XX"): "alive"}), "dbh_cm")) == 3

    # In another layout a code may mean something else, but a misspelt name does not.
    other_layout = b"species,dbh_cm,status\nAcer rubrm,10,LI\n"
    assert asked(world.upload(period, other_layout)) == [["values", "status", "LI"]]
    assert counted(world.upload(period, other_layout.replace(b"LI", b"alive")), "species") == ["Acer rubrum"]

    stranger = world.other_operator
    theirs = periods.open_period(stranger, world.project(operator=stranger), stories.year(2020))
    upload = world.upload(theirs, ODD, operator=stranger)
    assert (upload.remembered, asked(upload)) == ([], [["columns", "dbh_cm"]])
    assert "earlier" not in str(upload.questions)


def test_the_column_of_one_year_is_not_applied_to_the_next_upload(world, period):
    visits = b"species,DBH 2020 (cm),DBH 2021 (cm)\nAcer rubrum,10,11\n"
    assert world.upload(period, visits, columns={"dbh_cm": "DBH 2020 (cm)"}).status == "ready"
    assert asked(world.upload(period, visits)) == [["columns", "dbh_cm"]]


def test_choices_can_be_seen_and_forgotten(world, period):
    world.upload(period, ODD, **ANSWERS, values=MEANINGS)
    browser, api = browser_of(world.operator), api_of(world.operator)
    assert "Column for &quot;Diameter at breast height&quot;: <strong>across" in browser.get(reverse("remembered")).text
    first, *others = api.get(reverse("api:remembered-list")).json()["results"]
    assert len(others) == 5
    assert api_of(world.viewer).delete(reverse("api:remembered-detail", args=[first["id"]])).status_code == 403
    assert api.delete(reverse("api:remembered-detail", args=[first["id"]])).status_code == 204
    for choice in others:
        browser.post(reverse("remembered-forget", args=[choice["id"]]))
    assert not Remembered.objects.exists()
    assert asked(world.upload(period, ODD)) == [["columns", "dbh_cm"]]


def test_the_api_previews_and_takes_answers_one_at_a_time(world, period):
    api, upload_id = api_of(world.operator), world.upload(period, ODD).id

    def answer(key, value):
        url = reverse("api:upload-read-again", args=[upload_id])
        return api.post(url, {"answers": [{"key": key, "value": value}]}, format="json")

    assert api.get(reverse("api:upload-detail", args=[upload_id])).json()["preview"]["rows"][0][2] == "10"
    assert [answer(*bad).status_code for bad in ((["dbh_unit"], "cubits"), (["colour"], "red"), ([], ""))] == [400] * 3
    for given in ((["columns", "dbh_cm"], "across"), (["dbh_unit"], "cm")):
        upload_id = answer(*given).json()["id"]
        work_off_jobs()
    assert api.get(reverse("api:upload-detail", args=[upload_id])).json()["summary"]["counted"] == 3


def test_a_diameter_of_900_has_one_verdict_by_form_and_by_api(world, period):
    content = stories.hackberries(100) + b"\n=T900,Celtis occidentalis,900,,41.5,-93\nT9999,Acer rubrum,9999,,41.6,-93"
    for client, prefix, route in (
        (browser_of(world.operator), "", "upload-new"),
        (api_of(world.operator), "api:", "api:period-upload"),
    ):
        client.post(reverse(route, args=[period.id]), {"slot": "trees", "file": SimpleUploadedFile("t.csv", content)})
        work_off_jobs()
        run = fresh(period).working_run
        rows = downloaded(client.get(reverse(f"{prefix}upload-set-aside", args=[run.uploads.get().id])))
        assert [list(row.values()) for row in rows] == [
            ["102", "'=T900", "dbh_cm", "900", "diameter out of range"],
            ["103", "T9999", "dbh_cm", "9999", "diameter out of range"],
        ]
        assert run.outcome.figures["credits_gross"] == stories.CREDITS_OF_100_HACKBERRIES
    assert period.uploads.count() == 2


def test_the_blank_spreadsheet_has_the_slots_columns(world, period):
    for client, route in ((browser_of(world.operator), "period-blank"), (api_of(world.operator), "api:period-blank")):
        url = reverse(route, args=[period.id])
        upload = world.upload(period, b"".join(client.get(url, {"slot": "trees"}).streaming_content))
        assert all(upload.preview["columns"].values())
        assert "no rows" in str(upload.all_problems[0])
    assert client.get(url, {"slot": "shrubs"}).status_code == 400


def test_a_calculation_can_be_cancelled_and_started_again(world, period):
    world.upload(period, stories.hackberries(100))
    browser, cancel = browser_of(world.operator), reverse("period-cancel", args=[period.id])
    periods.recalculate(world.operator, period)
    assert cancel in browser.get(reverse("period-progress", args=[period.id])).text
    browser.post(cancel)
    work_off_jobs()
    assert fresh(period).working_run.result is None
    assert "Calculate again" in browser.get(period.get_absolute_url()).text
    assert api_of(world.operator).post(reverse("api:period-cancel-calculation", args=[period.id])).status_code == 409


def test_an_oversized_request_is_refused_from_its_stated_length(world, period):
    for client, route in ((browser_of(world.operator), "upload-new"), (api_of(world.operator), "api:period-upload")):
        response = client.post(reverse(route, args=[period.id]), CONTENT_LENGTH=str(600 * 10**6))
        assert response.status_code == 413
        assert "has 600 MB, and no file may have more than 500 MB" in response.text
