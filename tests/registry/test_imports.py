"""Moving in: the dry run, all or nothing, and what an imported project is like."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from python_calamine import CalamineWorkbook

from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Forbidden
from registry.core.models import AuditEvent
from registry.imports import services
from registry.ledger.audit import faults
from registry.ledger.models import Block, Entry
from registry.projects.models import Project
from tests.support import stories
from tests.support.moving_in import as_csv_files, as_workbook, earlier_registry
from tests.support.paths import EXAMPLES
from tests.support.refusals import refused
from tests.support.world import api_of, browser_of, fresh, person, work_off_jobs


def dry_run(world, tables, **options):
    source = services.check(world.staff, tables=tables, **options)
    work_off_jobs()
    return fresh(source)


def carry_out(world, source):
    assert not source.all_problems
    services.confirm(world.staff, source)
    work_off_jobs()
    return fresh(source)


def counts():
    return [model.objects.count() for model in (Organisation, Project, Entry, AuditEvent)]


def places(source):
    return [(problem.file, problem.row, problem.column) for problem in source.all_problems]


def test_a_workbook_is_tried_and_then_imported(world):
    sheets, before = earlier_registry(), counts()
    sheets["Projects"][2][-1] = "street.geojson"
    boundary = SimpleUploadedFile("Street.geojson", (EXAMPLES / "demo/planting-single-tree.geojson").read_bytes())
    source = dry_run(world, as_workbook(sheets | {"Remarks": [["Ask about OLD-3"]]}), boundaries=[boundary])
    assert (source.all_problems, source.status, counts()) == ([], "ready", before)
    assert source.notes == ['Not read: registry.xlsx, sheet "Remarks".']
    assert [project["issued"] for project in source.summary["projects"]] == [174, 318]
    assert carry_out(world, source).status == "done"
    with refused("wrong_status"):
        services.confirm(world.staff, source)

    assert sorted((block.serials, block.status, block.batch.forward_looking) for block in Block.objects.all()) == [
        ("ST-10-1-302", "held", True),
        ("ST-10-303-318", "pooled", True),
        ("UF-20-1001-1100", "held", False),
        ("UF-20-1101-1170", "retired", False),
        ("UF-20-1171-1174", "cancelled", False),
    ]
    assert not list(faults())
    shade, street = Project.objects.order_by("number")
    assert street.areas.get().measured_hectares > 0
    assert [each.email for each in shade.operator.invitations.all()] == ["admin@arboles.example"]
    assert "cannot be recomputed" in browser_of(None).get(reverse("public-project", args=[shade.id])).text
    assert "OLD-1" in browser_of(world.staff).get(shade.get_absolute_url()).text
    again = dry_run(world, as_csv_files(earlier_registry()))
    assert places(again) == [("organisations.csv", 2, "Already here"), ("organisations.csv", 3, "Already here")]


def test_the_next_report_of_an_imported_project_is_credited_only_for_new_growth(world):
    carry_out(world, dry_run(world, as_csv_files(earlier_registry(), delimiter=";", encoding="cp1252")))
    project = Project.objects.get(name="Old shade trees")
    admin = project.operator.memberships.create(user=person("admin"), role="admin")
    operator = Actor(admin.user, admin)
    unchanged = world.period(
        project, stories.year(2021), stories.hackberries(100), operator=operator, status="approved"
    )
    assert (unchanged.issuance.credits_gross, unchanged.submission.outcome.figures["credits_to_retire"]) == (0, 0)
    doubled = world.period(project, stories.year(2022), stories.hackberries(200), operator=operator, status="approved")
    # 100 more trees × 0.47666 t C × 3.67, less 4 gallons × 8.78 kg.
    assert doubled.issuance.credits_gross == 174
    assert not list(faults())


def test_a_dry_run_says_when_an_encoding_was_guessed(world):
    source = dry_run(world, as_csv_files(earlier_registry(), encoding="cp1252"))
    guessed = [note.split(":")[0] for note in source.notes if "was read as cp1252" in note]
    assert guessed == ["organisations.csv", "projects.csv", "credits.csv"]


def test_a_dry_run_lists_every_problem_with_its_place(world):
    sheets = earlier_registry()
    sheets["Organisations"] += [["total  offsets", "holder", "", ""], ["Another", "buyer", "", ""]]
    sheets["Organisations"] += [[world.holder.organisation.name, "holder", "", ""], ["Third", "holder", "nobody", ""]]
    sheets["Projects"] += [["OLD-3", "Third", "cfc-planting-9", "US", "Nobody", "1/2/2020", 1, "", ""]]
    sheets["Facts"][3][2] = "12,000"
    sheets["Facts"] += [["OLD-2", "climate", "MidWst"], ["OLD-2", "method", "area"], ["OLD-9", "method", "area"]]
    sheets["State"] += [["OLD-1", "census.file", "another-tenants.parquet"]]
    sheets["Credits"] += [
        ["OLD-2", "st-10", 300, 301, 2010, "held", "Total Offsets", "", ""],
        ["OLD-2", "ST-11", 9, 1, 210, "held", "", "", ""],
        ["OLD-2", "ST-12", 1, 9, 2010, "held", "Total Offsets", "2020-01-01", ""],
    ]
    before, source = counts(), dry_run(world, as_csv_files(sheets))
    assert places(source) == [
        ("credits.csv", 7, "First number"),
        *(("credits.csv", 8, column) for column in ("Last number", "Vintage", "Holder")),
        ("credits.csv", 9, "Status"),
        *(("facts.csv", row, column) for row, column in [(4, "Value"), (13, "Key"), (14, "Key"), (15, "Project")]),
        ("organisations.csv", 4, "Name"),
        ("organisations.csv", 5, "Kind"),
        ("organisations.csv", 6, "Already here"),
        ("organisations.csv", 7, "Admin e-mail"),
        *(("projects.csv", 4, column) for column in ("Accepted on", "Operator", "Protocol")),
        ("state.csv", 10, "Key"),
    ]
    assert counts() == before
    with refused("wrong_status"):
        services.confirm(world.staff, source)
    staff = browser_of(world.staff)
    assert "overlap those of row 5" in staff.get(source.get_absolute_url()).text
    last_first = staff.get(source.get_absolute_url(), {"q": "FACTS.csv", "sort": "-row"}).context["page"]
    assert [problem["row"] for problem in last_first] == [15, 14, 13, 4]
    assert b"holder@test.example" in b"".join(staff.get(reverse("import-problems", args=[source.id])).streaming_content)


def test_sheets_are_held_against_each_other_and_the_protocol(world):
    for sheet, row, column, value, words in [
        ("Pools", 1, 1, 17, "come to 16"),
        ("Pools", 1, 0, "ARB", "needs the balance of CFC"),
        ("State", 2, 2, "", "stock_tc, on the State sheet: This is required"),
        ("State", 2, 2, 4.7666, "would be credited again"),
        ("State", 1, 2, 2019, "vintage 2020"),
        ("Facts", 4, 2, "yes", "On the Facts sheet"),
        ("Projects", 1, 3, "MX", "covers projects in"),
        ("Projects", 1, 6, 0, "above 0"),
        ("Projects", 1, 8, "lost.kml", "No boundary file"),
        ("Credits", 0, 4, "Colour", 'No column was found for "Vintage"'),
    ]:
        sheets = earlier_registry()
        sheets[sheet][row][column] = value
        assert words in " ".join(map(str, dry_run(world, as_csv_files(sheets)).all_problems)), words
    assert "Call it one of" in dry_run(world, [SimpleUploadedFile("data.csv", b"a,b")]).all_problems[0].message


def test_nothing_is_imported_if_the_registry_changed_since_the_dry_run(world):
    other = earlier_registry()
    for sheet in other.values():
        sheet[1:] = [
            [str(cell).replace("OLD", "NEW").replace("Río", "Mar").replace("río", "mar") for cell in row]
            for row in sheet[1:]
        ]
    other["Organisations"][2][0] = other["Credits"][2][6] = other["Credits"][4][6] = "Another buyer"
    for row in other["Credits"][1:5]:
        row[1] += "-B"
    first, second = (dry_run(world, as_csv_files(sheets)) for sheets in (earlier_registry(), other))
    carry_out(world, first)
    before, second = counts(), carry_out(world, second)
    assert (second.status, places(second), counts()) == ("failed", [("credits.csv", 6, "First number")], before)

    for row in (same := earlier_registry())["Organisations"][1:]:
        row[3] = "Yes"
    assert places(dry_run(world, as_csv_files(same))) == [("projects.csv", row, "Project") for row in (2, 3)]


def test_an_ended_project_comes_with_its_credits_and_needs_no_state(world):
    sheets = earlier_registry()
    sheets["Projects"][1][7], sheets["Projects"][2][7] = "terminated", "completed"
    del sheets["State"]
    assert carry_out(world, dry_run(world, as_csv_files(sheets))).status == "done"
    assert [project.status for project in Project.objects.order_by("number")] == ["terminated", "completed"]
    assert [block.batch.forward_looking for block in Block.objects.all()] == [False] * 5


def test_the_template_is_filled_in_and_imported_through_the_api(world):
    api = api_of(world.staff)
    blank = b"".join(api.get(reverse("api:import-template")).streaming_content)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(blank))
    sheets = {name: workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names}
    assert {"stock_tc", "planned_sites", "areas.1.name"} <= {row[2] for row in sheets["Keys"]}
    for name, (header, *rows) in earlier_registry().items():
        sheets[name] += [
            [dict(zip(header, row, strict=True)).get(label, "") for label in sheets[name][0]] for row in rows
        ]
    sheets["Projects"][2][sheets["Projects"][0].index("Status")] = "suspended"
    started = api.post(reverse("api:import-list"), {"tables": as_workbook(sheets)}).json()
    work_off_jobs()
    assert api.post(reverse("api:import-confirm", args=[started["id"]])).json()["status"] == "running"
    work_off_jobs()
    ended = api.get(reverse("api:import-detail", args=[started["id"]])).json()
    assert (ended["status"], ended["notes"]) == ("done", [])
    assert [Project.objects.get(id=each["id"]).status for each in ended["summary"]["projects"]] == [
        "accepted",
        "suspended",
    ]
    with pytest.raises(Forbidden):
        services.check(world.operator, tables=as_csv_files(earlier_registry()))
