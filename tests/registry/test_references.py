"""Reference tables: versions, adoption, loading, and what they do to reports."""

from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, transaction
from django.urls import reverse

from quantification.protocols.cfc_planting.tables import INDICES
from quantification.reference.table import shipped
from registry.core.errors import Forbidden, Refused
from registry.core.models import Waiting
from registry.references import selectors, services
from registry.references.models import TableVersion
from registry.reporting.selectors import submission_blockers
from registry.reporting.services import periods
from tests.support import stories
from tests.support.world import api_of, browser_of, fresh
from verification.services import review

NORTHEAST = {"zone": "NoEast", "tree_type": "BDL"}
KEY = "NoEast / BDL"
GTR = "Table,Age,Live tree,Total nonsoil\nB2,15,10.5,14.25\n,25,20.5,27.75\n"


def base(name="planting-indices"):
    return selectors.edition(name).table.sha256


def rows(name):
    return selectors.edition(name).table.rows


def northeast_report(world, status):
    project = world.project("cfc-planting-11", stories.PLANTING | {"climate_zone": "NoEast"})
    return world.period(project, {"milestone": 0}, stories.large_deciduous_sites(100), status=status)


def set_index(world, kg, provisional=False):
    row = NORTHEAST | {"co2_kg": kg, "source": "A local study", "status": "", "provisional": provisional}
    return services.save_row(world.staff, INDICES, base=base(), row=row, reason="Measured")


def staff_rows(period):
    return list(
        Waiting.objects.filter(key=f"figures:{period.id}", organisation_id=None).values_list("title", flat=True)
    )


def send(api, action, name, content, file="table.csv", **fields):
    data = {"file": SimpleUploadedFile(file, content), "source": "The printed report", **fields}
    return api.post(reverse(f"api:reference-change-{action}", args=[name]), data, format="multipart")


def test_a_provisional_figure_stops_issuance_until_it_is_adopted(world):
    period, staff = northeast_report(world, "verified"), browser_of(world.staff)
    used = period.submission.outcome.references["planting-indices"]
    assert staff_rows(period) == ["Adopt or replace the provisional figures behind the report"]
    with pytest.raises(Refused, match=f"must adopt: planting-indices: {KEY}"):
        review.approve(world.staff, period)

    address = reverse("reference-adopt", args=[INDICES.name], query={"row": KEY, "next": period.get_absolute_url()})
    assert address in staff.get(period.get_absolute_url()).text.replace("&amp;", "&")
    assert staff.post(address, {"base": base(), "reason": "Checked"}).url == period.get_absolute_url()

    before, after = selectors.table_by_hash(INDICES, used), selectors.current_table(INDICES)
    assert [before.key_of(old) for old, new in zip(before.rows, after.rows, strict=True) if old != new] == [KEY]
    assert staff_rows(period) == []
    assert review.approve(world.staff, period).run.outcome.references["planting-indices"] == used != after.sha256


def test_a_replaced_figure_needs_a_new_calculation(world):
    period = northeast_report(world, "verified")
    set_index(world, 2000.0)
    assert staff_rows(period) == ["Return the report: a provisional figure behind it was replaced"]
    with pytest.raises(Refused, match="since been replaced"):
        review.approve(world.staff, period)
    review.return_report(world.staff, period, reason="The index has changed")
    assert staff_rows(period) == []
    # 100 sites × 2 t × 80% survival × the first 10%.
    assert world.advance(period, "submitted").submission.outcome.figures["credits_gross"] == 16
    assert staff_rows(period) == []


def test_a_draft_is_calculated_again_after_a_change(world):
    period = northeast_report(world, "draft")
    assert staff_rows(period) == []
    set_index(world, 2000.0)
    assert "outdated" in [check.code for check in submission_blockers(fresh(period))]
    periods.recalculate(world.operator, period)
    assert "outdated" not in [check.code for check in submission_blockers(world.advance(period, "draft"))]


def test_a_version_outlives_the_engine_that_shipped_it(world, tmp_path):
    first = selectors.current_table(INDICES)
    (tmp_path / "planting-indices.csv").write_bytes(first.content.replace(b"4633.53", b"4000"))
    later = replace(INDICES, folder=tmp_path)
    assert selectors.current_table(later).rows[0]["co2_kg"] == 4000
    assert selectors.table_by_hash(later, first.sha256).content == first.content


def test_a_later_engine_does_not_undo_staffs_version(world, tmp_path):
    own = set_index(world, 2000.0)
    (tmp_path / "planting-indices.csv").write_bytes(shipped(INDICES).content.replace(b"4633.53", b"4000"))
    later = replace(INDICES, folder=tmp_path)
    assert selectors.current_version(later) == own
    assert selectors.Edition(later, own).engine_has_moved_on
    assert not selectors.Edition(INDICES, own).engine_has_moved_on


def test_changes_are_staffs_final_and_made_on_what_was_read(world):
    stale = base()
    with pytest.raises(Forbidden):
        services.adopt(world.operator, INDICES, base=stale, keys=None, reason="Mine")
    services.adopt(world.staff, INDICES, base=stale, keys=None, reason="All checked")
    assert selectors.edition(INDICES.name).provisional_rows == 0
    for version, refusal in ((stale, "has changed since"), (base(), "change nothing")):
        with pytest.raises(Refused, match=refusal):
            services.adopt(world.staff, INDICES, base=version, keys=[KEY], reason="Again")
    with pytest.raises(DatabaseError), transaction.atomic():
        TableVersion.objects.update(reason="Rewritten")
    earlier = browser_of(None).get(reverse("reference-table", args=[INDICES.name], query={"version": stale}))
    assert "an earlier version" in earlier.text


@pytest.mark.parametrize("kind", ["xlsx", "csv"])
def test_each_table_loads_back_from_its_download_unchanged(world, kind):
    api = api_of(world.staff)
    for name in selectors.all_specs().keys() - {"gtr-ne-343"}:
        download = api_of(None).get(reverse("api:reference-table-download", args=[name], query={"kind": kind}))
        preview = send(api, "preview", name, b"".join(download.streaming_content), f"t.{kind}", replace=True).json()
        assert (name, preview.get("questions"), preview.get("changes")) == (name, [], []), preview


def test_a_spreadsheet_is_shown_before_it_is_saved_and_then_used(world):
    staff = browser_of(world.staff)
    upload = {"file": SimpleUploadedFile("gtr.csv", GTR.encode()), "source": "The printed report"}
    address = staff.post(reverse("reference-load", args=["gtr-ne-343"]), upload).url
    assert "2 rows added" in staff.get(address).text
    assert rows("gtr-ne-343") == []
    staff.post(address, {"base": base("gtr-ne-343"), "reason": "Typed from Appendix B"})
    assert [(row["table"], row["age"], row["source"], row["provisional"]) for row in rows("gtr-ne-343")] == [
        ("B2", 15, "The printed report", False),
        ("B2", 25, "The printed report", False),
    ]
    facts = {"method": "area", "climate_zone": "MidWst", "planting_date": "2010-04-24", "acres": 10, "gtr_table": "B2"}
    period = periods.open_period(world.operator, world.project("cfc-planting-11", facts), {"milestone": 0})
    assert world.advance(period, "draft").working_run.outcome.figures["projected_tco2e"] == pytest.approx(
        10 * 27.75 * 3.67
    )


def test_a_load_merges_or_replaces_and_new_figures_never_keep_an_old_source(world):
    api, name = api_of(world.staff), "mexico-ratio-estimators"
    count, old = len(rows(name)), rows(name)[0]
    sheet = f'vegetation,assessment_area,ratio,source\nurbano,MEXICO urban forest,150,"{old["source"]}"\n'.encode()
    (change,) = send(api, "preview", name, sheet).json()["changes"]
    assert {cell["column"]: cell["after"] for cell in change["cells"]} == {
        "ratio": 150,
        "source": "The printed report",
        "status": "Loaded by registry staff",
        "provisional": False,
    }
    assert send(api, "load", name, sheet, base=base(name), reason="New list").status_code == 201
    assert len(rows(name)) == count
    replaced = send(api, "load", name, sheet, base=base(name), reason="Only this", replace=True).json()
    assert (len(rows(name)), replaced["number"]) == (1, 3)


def test_a_doubtful_file_asks_and_a_bad_one_names_its_cell(world):
    staff, api = browser_of(world.staff), api_of(world.staff)
    doubtful = SimpleUploadedFile("t.csv", b'zone,tree_type,co2_kg\nNoEast,BDL,"2,500"\n')
    address = staff.post(reverse("reference-load", args=[INDICES.name]), {"file": doubtful, "source": "A study"}).url
    assert staff.get(address).context["questions"][0].key == ["decimal_mark"]
    (change,) = staff.post(address, {"answer-0": "."}, follow=True).context["changes"]
    assert change.cells[0].after == 2500
    equation = "species,form,table,wood,a,b,output,urban_factor\nAcer,dbh,B.1,hardwood,0.5,2.5,volume_m3,1\n"
    for name, content, row, word in (
        ("gtr-ne-343", GTR.replace("20.5", "-3"), 3, "Live tree"),
        ("gtr-ne-343", GTR.replace("20.5", ""), 3, "Live tree"),
        ("gtr-ne-343", GTR.replace(",25,", "b-2,15,"), 3, "Row 2 is for the same"),
        ("arb-equations", equation, 2, "Fresh density"),
    ):
        error = send(api, "load", name, content.encode(), base=base(name), reason="New").json()["error"]
        assert error["problems"][0]["row"] == row and word in error["message"]
    assert not TableVersion.objects.exclude(origin="shipped")


def test_a_row_is_edited_in_a_form_or_through_the_api(world):
    staff, address = browser_of(world.staff), reverse("reference-row", args=[INDICES.name])
    entered = {"co2_kg": "1,5", "source": "A study", "reason": "Measured", "base": base()}
    assert list(staff.post(f"{address}?row={KEY}", entered).context["form"].errors) == ["co2_kg"]
    entered["co2_kg"] = "1500"
    assert "already has the row" in staff.post(address, entered | NORTHEAST).text
    staff.post(f"{address}?row={KEY}", entered)
    assert [(r["co2_kg"], r["provisional"]) for r in selectors.current_table(INDICES).where(**NORTHEAST)] == [
        (1500, False)
    ]

    api, route = api_of(world.staff), reverse("api:reference-change-rows", args=[INDICES.name])
    row = NORTHEAST | {"co2_kg": 1600, "source": "A study", "provisional": True}
    bad = api.post(route, {"base": base(), "reason": "Again", "row": row | {"co2_kg": -1, "kg": 1}}, format="json")
    assert {problem["field"] for problem in bad.json()["error"]["problems"]} == {"row.co2_kg", "row.kg"}
    assert api.post(route, {"base": base(), "reason": "Again", "row": row}, format="json").status_code == 201
    shown = api_of(None).get(reverse("api:reference-table-detail", args=[INDICES.name])).json()
    assert row | {"key": KEY, "status": ""} in shown["rows"]


def test_a_replaced_row_keeps_the_spelling_of_its_key(world):
    table = selectors.edition("us-forest-equations").table
    old = table.rows[0]
    row = old | {"equation": old["equation"].swapcase(), "b0": -2.5}
    assert row["equation"] != old["equation"]
    services.save_row(world.staff, table.spec, base=table.sha256, row=row, reason="Corrected")
    assert rows("us-forest-equations")[0] == old | {"b0": -2.5}


def test_credited_land_beyond_the_boundaries_is_a_finding(world):
    for acres, expected in ((247.1, []), (400, ["area-overstated"])):
        facts = {"method": "area", "climate_zone": "MidWst", "planting_date": "2010-04-24", "acres": acres}
        facts |= {"co2_index_tco2e_per_acre": 100, "co2_index_source": "A study"}
        period = periods.open_period(world.operator, world.project("cfc-planting-11", facts), {"milestone": 0})
        checks = world.advance(period, "submitted").submission.checks
        assert [check.code for check in checks if check.code.startswith("area-")] == expected
