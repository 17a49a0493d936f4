"""The crew's spreadsheet, map and phone page, and the verifier's recheck."""

import io
import json
from datetime import timedelta
from xml.etree import ElementTree

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from PIL import ExifTags, Image
from python_calamine import CalamineWorkbook

from registry.core import files
from registry.core.errors import Forbidden, Refused
from registry.core.exports import new_workbook
from registry.fieldwork import comparison, photos
from registry.fieldwork.models import Entry
from registry.fieldwork.services import draws, entries
from registry.reporting.sources import load_extract
from tests.support import field, stories
from tests.support.races import all_at_once
from tests.support.refusals import invalid, refused
from tests.support.world import api_of, browser_of, fresh, work_off_jobs
from verification.demo.replay import Replay
from verification.services import engagements, review

ALIVE = {"status": "alive"}


def said(period):
    return {check.code: check.message for check in field.sample_checks(period)}


def sheet_of(world, sample):
    content = browser_of(world.operator).get(reverse("sample-workbook", args=[sample.id])).getvalue()
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()


def saved(rows):
    content = io.BytesIO()
    with new_workbook(content) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return content.getvalue()


def photo(*arguments, **options):
    return SimpleUploadedFile("tree.jpg", field.jpeg(*arguments, **options))


def test_the_spreadsheet_uploads_as_it_is_and_ids_stay_text(world):
    ids = ["007", "=1+1", "{=2}", "-5", "Peña & <b>"]
    rows = (f"{name},Acer rubrum,{42 + n / 1000},-93" for n, name in enumerate(ids))
    period, sample = field.drawn(world, trees="\n".join(["site_id,species,latitude,longitude", *rows]).encode())
    header, *sheet = sheet_of(world, sample)
    assert sorted(row[0] for row in sheet) == sorted(ids)
    for row in sheet:
        row[header.index("Status")], row[header.index("Diameter at breast height (cm)")] = "alive", 12.5
    upload = world.upload(period, saved([header, *sheet]), slot="sample", name="sample.xlsx")
    assert upload.status == "ready" and said(period) == {}

    kml = ElementTree.fromstring(api_of(world.operator).get(f"/api/v1/samples/{sample.id}/kml/").getvalue())
    pins = {pin.findtext("{*}name"): pin.findtext(".//{*}coordinates") for pin in kml.iterfind(".//{*}Placemark")}
    assert len(pins) == 5 and pins["Site Peña & <b>"] == "-93.0000000,42.0040000"


def test_entries_become_the_table_and_odd_photos_reach_the_verifier(world):
    period, sample = field.drawn(world)
    today, crew = timezone.localdate(), world.operator
    first, far, old, bare, copy, *rest = sample.sites.all()
    near = (first.latitude + 0.0003, first.longitude, today)
    inches = ALIVE | {"diameter": 10, "diameter_unit": "in"}
    assert entries.enter(crew, first, values=inches, photo=photo(*near)).departures == []
    # 0.01° of latitude at 42° N is 1,110.7 m.
    entry = entries.enter(crew, far, values=ALIVE, photo=photo(far.latitude + 0.01, far.longitude, today))
    assert entry.departures == ["taken 1,111 m from the site"]
    entries.enter(crew, old, values=ALIVE, photo=photo(old.latitude, old.longitude, today - timedelta(30)))
    entries.enter(crew, bare, values={"status": "dead"}, photo=photo())
    assert entries.enter(crew, copy, values=ALIVE, photo=photo()).departures == [f"the same picture as at {bare}"]
    with refused("unmeasured"):
        entries.send_to_period(crew, sample)
    for site in rest:
        entries.enter(crew, site, values=ALIVE)
    assert entries.enter(crew, far, values={"status": "replaced"}, revision=1).departures == entry.departures

    staff, picture = browser_of(world.staff), reverse("field-entry-preview", args=[entry.id])
    assert staff.get(picture).status_code == 404
    upload = entries.send_to_period(crew, sample)
    work_off_jobs()
    table = load_extract(fresh(upload).extract_id).counted().set_index("site_id")
    assert (table.at[first.name, "dbh_cm"], table.at[far.name, "status"], len(table)) == (25.4, "replaced", 24)
    told = said(period)
    assert set(told) == {"photo-departs", "photo-unchecked"}
    assert "1,111 m" in told["photo-departs"] and f"{old}, taken on {today - timedelta(30)}" in told["photo-departs"]

    world.upload(period, field.sample_file(field.names_of(sample)), slot="sample")
    assert f"at: {first.name}, {far.name}, {bare.name}." in said(period)["sample-entries-differ"]

    period = world.advance(period, "verifying")
    assert "1,111 m" in browser_of(world.verifier).get(period.engagements.get().get_absolute_url()).text
    assert staff.get(picture)["Content-Type"] == "image/jpeg"
    with refused("sample_closed"):
        entries.enter(crew, first, values=ALIVE, revision=1)
    review.return_report(world.staff, period, reason="Look again")
    draft = entries.enter(crew, first, values=ALIVE, revision=1, note="Not yet submitted")
    assert api_of(world.staff).get(f"/api/v1/field-entries/{draft.id}/").status_code == 404


def test_bad_entries_name_their_field_and_save_nothing(world):
    _, sample = field.drawn(world)
    site, today = sample.sites.first(), timezone.localdate()
    huge = photo()
    huge.size = 50_000_001
    for name, wrong in [
        ("status", {"values": {}}),
        ("status", {"values": {"status": "fine"}}),
        ("colour", {"values": ALIVE | {"colour": "green"}}),
        ("diameter_unit", {"values": ALIVE | {"diameter": 10}}),
        *(("diameter", {"values": ALIVE | {"diameter": n, "diameter_unit": "in"}}) for n in (0, 158, "nan", True)),
        ("visited_on", {"visited_on": today + timedelta(2)}),
        ("visited_on", {"visited_on": today - timedelta(2)}),
        ("line", {"line": 2}),
        ("photo", {"photo": SimpleUploadedFile("tree.jpg", b"<svg/>")}),
        ("photo", {"photo": SimpleUploadedFile("tree.jpg", field.jpeg()[:-900])}),
        ("photo", {"photo": huge}),
    ]:
        with invalid(name):
            entries.enter(world.operator, site, **{"values": ALIVE} | wrong)
    with pytest.raises(Forbidden):
        entries.enter(world.viewer, site, values=ALIVE)
    assert not Entry.objects.exists()

    api, route = api_of(world.operator), f"/api/v1/sites/{site.id}/entries/"
    values = ALIVE | {"diameter": 157, "diameter_unit": "in"}
    answer = api.post(route, {"values": json.dumps(values), "photo": photo(-33.5, 151.25, today)})
    assert (answer.json()["values"], answer.json()["photo"]["latitude"]) == (values, -33.5)
    assert api.post(route, {"values": ALIVE}, format="json").json()["error"]["code"] == "conflict"
    assert api.post(f"/api/v1/field-entries/{answer.json()['id']}/strike-out/").json()["values"] is None
    assert "0 of 24 entered" in browser_of(world.operator).get(sample.get_absolute_url()).text


def test_a_photo_with_a_faulty_exif_tag_is_taken_and_turned_upright(db):
    exif, content = Image.Exif(), io.BytesIO()
    exif[ExifTags.Base.Orientation], exif[ExifTags.Base.Make] = 6, "Camera"
    # The maker's text (tag 010F) becomes the resolution (011A), which should be a number.
    faulty = exif.tobytes().replace(b"\x01\x0f", b"\x01\x1a")
    Image.new("RGB", (40, 30)).save(content, "JPEG", exif=faulty)
    taken = photos.take_in(SimpleUploadedFile("tree.jpg", content.getvalue()))
    assert Image.open(io.BytesIO(files.read(taken.preview_id))).size == (30, 40)


def test_two_people_entering_at_once_lose_nothing(committing_world):
    world = committing_world
    _, sample = field.drawn(world)
    one, other = sample.sites.all()[:2]
    work = [(one, "alive"), (one, "dead"), (other, "removed")]
    results = all_at_once([lambda s=s, v=v: entries.enter(world.operator, s, values={"status": v}) for s, v in work])
    assert [result.code for result in results if isinstance(result, Refused)] == ["conflict"]
    assert set(Entry.objects.all()) == {result for result in results if isinstance(result, Entry)} > {results[2]}


def test_a_recheck_is_hidden_until_measured_and_compared_with_the_report(world):
    period = world.period(status="verifying")
    for outsider in (world.operator, world.staff, world.unassigned_verifier):
        with pytest.raises(Forbidden):
            draws.draw_recheck(outsider, period, slot="trees")
    recheck = draws.draw_recheck(world.verifier, period, slot="trees", size=3)
    with refused("already_drawn"):
        draws.draw_recheck(world.verifier, period, slot="trees", size=4)
    sites = list(recheck.sites.all())
    # The header is row 1, so tree T0 is on row 2.
    assert all(f" T{int(site.name) - 2}," in site.description for site in sites)
    verifier = browser_of(world.verifier)
    assert "40.4" not in verifier.get(sites[0].get_absolute_url()).text

    # Reported: 40.4 cm and alive. The allowance is 3 cm.
    for site, status, cm in zip(sites, ("alive", "alive", "dead"), (37.4, 37.3, 40.4), strict=True):
        with refused("unmeasured"):
            draws.finish_recheck(world.verifier, recheck)
        entry = entries.enter(world.verifier, site, values={"status": status, "diameter": cm, "diameter_unit": "cm"})
    summaries = comparison.summarise(comparison.pairs_of(recheck))
    assert [(s.compared, s.differing, s.mean_excess) for s in summaries] == [
        (3, 1, pytest.approx(6.1 / 3)),
        (3, 1, None),
    ]
    assert "1 of 3 differ" in verifier.get(period.engagements.get().get_absolute_url()).text

    operator = api_of(world.operator)
    routes = [f"samples/{recheck.id}/{part}" for part in ("", "sites/", "kml/", "workbook/", "comparison/")]
    routes += [f"sites/{sites[0].id}/", f"field-entries/{entry.id}/"]
    assert {operator.get(f"/api/v1/{route}").status_code for route in routes} == {404}
    assert [operator.get(f"/api/v1/{route}/").json()["results"] for route in ("samples", "field-entries")] == [[], []]
    assert (
        recheck.seed not in browser_of(world.operator).get(reverse("project-timeline", args=[period.project_id])).text
    )

    review.return_report(world.staff, period, reason="Mend the fuel")
    period = world.advance(period, "verifying")
    with refused("already_drawn"):
        draws.draw_recheck(world.verifier, period, slot="trees")
    draws.finish_recheck(world.verifier, recheck)
    assert {operator.get(f"/api/v1/{route}").status_code for route in routes} == {200}
    with refused("sample_closed"):
        entries.enter(world.verifier, sites[0], values=ALIVE, revision=1)


def test_permanent_plots_are_measured_in_order_with_a_line_for_each_tree(world):
    path = settings.DEMO_CASES / "mexico-ejido-plots.toml"
    replay = Replay(world.cast, path)
    period = replay.prepared_period(replay.accepted_project(), replay.case.periods[0])
    sample = period.project.samples.get()
    assert (sample.method, sample.grid_m, sample.sites.count(), said(period)) == ("grid", 25, 100, {})

    lines = (path.parent / "files" / "mexico-pinar-2021.csv").read_bytes().splitlines()
    world.upload(period, b"\n".join(line for line in lines if not line.startswith(b"7,")), slot=sample.slot)
    assert "lacks drawn places: 7." in said(period)["sample-incomplete"]
    world.upload(period, b"\n".join([*lines, b"37" + b"," * lines[0].count(b",")]), slot=sample.slot)
    assert set(said(period)) == {"sample-blank-plots"}
    assert "count as empty: 37." in browser_of(world.operator).get(period.get_absolute_url()).text

    first, second = sample.sites.all()[:2]
    pine = {"species": "Pinus patula", "diameter_unit": "cm", "height": 60, "height_unit": "ft", "vigor": 1}
    page = browser_of(world.operator)
    for diameter in (31, 32):
        posted = pine | {"diameter": diameter, "revision": 0, "visited_on": timezone.localdate()}
        assert page.post(first.get_absolute_url(), posted).status_code == 302
    assert "Correct line 2" in page.get(first.get_absolute_url(), {"line": 2}).text
    entries.enter(world.operator, second, values={})
    upload = entries.send_to_period(world.operator, sample)
    work_off_jobs()
    table = load_extract(fresh(upload).extract_id).counted().fillna({"dbh_cm": 0, "height_m": 0})
    assert table[["plot", "dbh_cm", "height_m"]].values.tolist() == [["1", 31, 18.288], ["1", 32, 18.288], ["2", 0, 0]]
    assert set(table["measured_on"].dt.date) == {timezone.localdate()}


def test_a_recheck_is_only_for_the_body_that_verifies_its_report(world):
    first = world.period(status="verifying")
    recheck = draws.draw_recheck(world.verifier, first, slot="trees", size=1)
    second = world.period(first.project, stories.year(2021), status="validated")
    other = world.unassigned_verifier
    engagements.declare(other, engagements.assign(world.staff, second, body=other.organisation), has_conflict=False)
    site, values = recheck.sites.get(), {"status": "alive", "diameter": 40, "diameter_unit": "cm"}
    for act in (
        lambda: draws.draw_recheck(world.verifier, fresh(second), slot="trees"),
        lambda: entries.enter(other, site, values=values),
        lambda: draws.extend(other, recheck, size=2),
        lambda: draws.finish_recheck(other, recheck),
    ):
        with pytest.raises(Forbidden):
            act()
    link = reverse("recheck-draw", args=[second.id])
    assert [browser_of(body).get(link).status_code for body in (world.verifier, other)] == [403, 200]
    draws.draw_recheck(other, fresh(second), slot="trees")
    entries.enter(world.verifier, site, values=values)
    review.return_report(world.staff, first, reason="Mend it.")
    with refused("sample_closed"):
        draws.finish_recheck(world.verifier, recheck)


def test_staff_redraw_a_recheck_from_the_same_table(world):
    period = world.period(status="verifying")
    answer = api_of(world.verifier).post(f"/api/v1/periods/{period.id}/recheck/", {"slot": "trees"}, format="json")
    first = period.project.samples.get(id=answer.json()["id"])
    with pytest.raises(Forbidden):
        draws.set_aside(world.verifier, first, reason="Too far to walk")
    answer = browser_of(world.staff).post(
        reverse("sample-set-aside", args=[first.id]), {"reason": "Leaked", "redraw": True}
    )
    again = period.project.samples.get(set_aside=None)
    assert answer.url == again.get_absolute_url()
    assert (again.source, again.sites.count()) == (first.source, 20) and again.seed != first.seed
    assert entries.enter(world.verifier, again.sites.first(), values=ALIVE)


def test_the_crews_list_sorts_by_name_by_place_and_by_what_is_left(world):
    _, sample = field.drawn(world)
    drawn = field.names_of(sample)
    entries.enter(world.operator, sample.sites.first(), values={"status": "alive"})

    def listed(sort):
        page = browser_of(world.operator).get(sample.get_absolute_url(), {"sort": sort}).context["page"]
        return [site.name for site in page]

    assert listed("") == drawn
    assert listed("entered") == [*drawn[1:], drawn[0]]
    # Each site lies north of the one before it.
    assert listed("name") == sorted(drawn, key=lambda name: int(name[1:])) == listed("-latitude")[::-1]
