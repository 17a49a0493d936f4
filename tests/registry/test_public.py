import csv
import hashlib
import io
import json
import re
import zipfile
from collections import Counter
from datetime import date

import pyarrow.parquet as pq
import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from registry.issuance.services import cancellations, reversals
from registry.issuance.services.issuing import import_credits
from registry.ledger.picking import Pick
from registry.ledger.services import retiring, transfers
from registry.ledger.services.issuing import ImportedRange
from registry.projects.services import lifecycle
from registry.public import listings, sorts
from tests.support import stories
from tests.support.world import api_of
from verification.services import statements

LISTS = ("projects", "issuances", "retirements", "reversals", "entries")
FORMULA = "=HYPERLINK(1) <b>Café</b>"


def get(route, *arguments, **query):
    return Client().get(reverse(route, args=arguments), query)


def body(response):
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def table(route, *arguments, **query):
    return rows_of(body(get(route, *arguments, **query)))


def export(shape):
    archive = zipfile.ZipFile(io.BytesIO(body(get("public-export", shape))))
    return {name.removesuffix(".csv"): rows_of(archive.read(name)) for name in archive.namelist()}


def stats(response):
    found = re.findall(r"<dt>Credits (\w+)</dt><dd>([\d,]+)</dd>", response.text)
    return {status: int(credits.replace(",", "")) for status, credits in found if status != "calculated"}


def summed(rows, key, quantity):
    totals = Counter()
    for row in rows:
        totals[row[key]] += int(row[quantity])
    return totals


def issue(world, credits):
    period = world.period(status="verifying")
    engagement, run = world.steps().tick_checklist(period)
    statements.sign(world.verifier, engagement, run=run.id, opinion="qualified", credits=credits, text="Sound in part.")
    return world.advance(period, "approved").issuance


@pytest.fixture
def busy(world):
    """318 planting credits, 16 of them pooled, and 60 imported ones; then one of everything that can happen."""
    project = world.planting_period(status="approved").project
    holder = world.holder.organisation
    old = [
        ImportedRange("OLD/7 A", 101, 150, 2015, "held", holder, old_serials="OLD/7 A 101..150"),
        ImportedRange("OLD/7 A", 151, 160, 2015, "retired", holder, beneficiary="A town", retired_on=date(2016, 5, 1)),
    ]
    import_credits(world.staff, world.project(name="Árboles del río"), old)
    transfers.accept(
        world.holder, transfers.offer(world.operator, Pick(40), receiver=holder.name, note="a private price")
    )
    transfers.offer(world.operator, Pick(3), receiver=holder.name)
    retiring.retire(world.holder, Pick(7, project=project.id), beneficiary=FORMULA, purpose="Flights")
    last = f"{project.code}-2010-01-302"
    cancellations.approve(
        world.second_staff, cancellations.propose(world.staff, serials=[last], reason="Counted twice")
    )
    loss = reversals.report_loss(world.operator, project, text="a private notice")
    assert not get("api:public-reversal-list").json()["results"]
    reversals.rule(world.staff, loss, quantity=6, cause="unavoidable", reason="a private ruling")
    return project


BUSY = {"issued": 378, "held": 302 + 50 - 3 - 7 - 1, "pending": 3, "pooled": 10, "retired": 10 + 7 + 6, "cancelled": 1}


def test_issue_30_and_retire_5_shows_30_issued_and_25_held_everywhere(world):
    issuance = issue(world, 30)
    project = issuance.project
    assert stats(get("public-home")) == {"issued": 30, "held": 30}
    retiring.retire(world.operator, Pick(5), beneficiary="A school", purpose="Heating")
    wanted = {"issued": 30, "held": 25, "retired": 5}

    for page in (get("public-home"), get("public-project", project.id), get("public-issuance", issuance.id)):
        assert stats(page) == wanted
    assert re.findall(r'<td class="number">(\d+)', get("public-projects").text) == ["30", "25", "5"]
    assert re.findall(r"<title>2020, (\w+): (\d+) credits", get("public-project", project.id).text) == [
        ("Held", "25"),
        ("Retired", "5"),
    ]
    detail = get("api:public-project-detail", project.id).json()
    for row in (
        *(detail, *detail["vintages"], get("api:public-totals").json()),
        *(*get("api:public-project-list").json()["results"], *table("public-projects-csv")),
        *table("api:public-project-csv"),
    ):
        assert {status: int(row[f"credits_{status}"]) for status in wanted} == wanted
    assert [row["credits_gross"] for row in table("public-issuances-csv")] == ["30"]
    assert [row["quantity"] for row in table("public-retirements-csv")] == ["5"]
    offsets = export("offsetsdb")
    assert [(row["issued"], row["retired"]) for row in offsets["projects"]] == [("30", "5")]
    assert summed(offsets["credits"], "transaction_type", "quantity") == {"issuance": 30, "retirement": 5}
    assert summed(export("cadt")["unit"], "unitStatus", "unitCount") == {"Held": 25, "Retired": 5}
    # 100 hackberries of 476.66 kg.
    assert [(stock["value"], stock["unit"]) for stock in detail["stocks"]] == [
        (pytest.approx(47.666, abs=0.001), "t C")
    ]


def test_every_list_and_export_agrees_and_keeps_private_words_out(world, busy):
    assert stats(get("public-home")) == BUSY
    assert sum(int(row["quantity"]) for row in table("public-retirements-csv")) == BUSY["retired"]
    assert [
        (row["contributed"], row["drawn"], row["balance"]) for row in table("public-pools-csv") if row["code"] == "CFC"
    ] == [("16", "6", "10")]
    assert [(row["remaining"], row["drawn"]) for row in table("public-pool-csv", "CFC")] == [("10", "6")]
    assert [(row["status"], row["quantity"]) for row in table("public-reversals-csv")] == [("settled", "6")]

    offsets, cadt = export("offsetsdb"), export("cadt")
    assert offsets["credits"] == table("api:public-export-table", "offsetsdb", "credits")
    assert summed(offsets["credits"], "transaction_type", "quantity") == {
        "issuance": 378,
        "retirement": 23,
        "cancellation": 1,
    }
    assert len({row["id"] for row in offsets["credits"]}) == len(offsets["credits"])
    assert [(row["status"], row["project_type"]) for row in offsets["projects"]] == [
        ("registered", "Afforestation + Reforestation")
    ] * 2
    assert (offsets["projects"][1]["first_issuance_at"], offsets["projects"][1]["first_retirement_at"]) == (
        "",
        "2016-05-01T00:00:00+00:00",
    )
    assert summed(cadt["unit"], "unitStatus", "unitCount") == {"Held": 344, "Buffer": 10, "Retired": 23, "Cancelled": 1}
    assert {row["unitRetirementBeneficiary"] for row in cadt["unit"]} == {"", "A town", f"'{FORMULA}"}
    assert {row["locationCountry"] for row in cadt["location"]} == {"United States of America"}
    required = {
        "project": "projectRegistryName projectId projectName projectLink projectSector projectType projectStatus "
        "projectStatusDate projectUnitMetric",
        "methodology": "methodologyCode methodologyName",
        "verification": "verificationId verificationBody cadTrustProjectId",
        "issuance": "issuanceId cadTrustVerificationId cadTrustProjectMethodologyId",
        "unit": "unitSerialId unitStartBlock unitEndBlock unitVintageYear cadTrustIssuanceId",
    }
    assert all(row[column] for name, columns in required.items() for row in cadt[name] for column in columns.split())
    ids = {next(iter(rows[0])): {next(iter(row.values())) for row in rows} for rows in cadt.values()}
    links = [(column, value) for rows in cadt.values() for row in rows for column, value in row.items()]
    assert all(value in ids[column] for column, value in links if column.startswith("cadTrust"))

    pages = [get(f"public-{name}") for name in (*LISTS, "pools", "downloads")]
    pages += [get("public-pool", "CFC"), get("public-project", busy.id), get("proof")]
    pages += [get("public-serial", serial=f"{busy.code}-2010-01-1"), get("api:public-entry-list")]
    assert {page.status_code for page in pages} == {200}
    everything = "".join(page.text for page in pages) + str([offsets, cadt, table("public-entries-csv")])
    assert not re.search("a private|@test.example|Test (operator|holder|staff|verifier)", everything)
    assert "&lt;b&gt;Café" in get("public-retirements").text


def test_the_ledgers_csv_lets_anyone_check_the_chain_against_a_checkpoint(world, busy):
    checkpoint = api_of(world.staff).post(reverse("api:checkpoint-list")).json()["document"]
    previous = "0" * 64
    for row in reversed(table("public-entries-csv")):
        assert json.loads(row["sealed"])[0] == previous
        previous = hashlib.sha256(row["sealed"].encode()).hexdigest()
    assert previous == checkpoint["hash"]


def test_a_serial_leads_to_its_history_and_its_trees(world, busy):
    prefix, issuance = f"{busy.code}-2010-01", busy.issuances.get()
    for serial, status, kinds in (
        (f" {prefix.lower()}-7 ", "retired", ["issue", "offer", "accept", "retire"]),
        (f"{prefix}-8", "held", ["issue", "offer", "accept"]),
        (f"{prefix}-303-318", "retired", ["issue", "compensate"]),
        (f"{prefix}-302", "cancelled", ["issue", "cancel"]),
        ("OLD/7 A-155", "retired", ["import"]),
        ("OLD/7 A 101..150", "held", ["import"]),
    ):
        credit = get("api:public-serial", serial=serial).json()
        assert (credit["status"], [entry["kind"] for entry in credit["history"]]) == (status, kinds)
        page = get("public-serial", serial=serial).text
        assert ("cannot be recomputed" in page) == credit["is_imported"] == serial.startswith("OLD")
        assert (f"{issuance.get_absolute_url()}#bundle" in page) != credit["is_imported"]
        assert ("You gave a range" in page) == serial.endswith(("318", "150"))
        # The pool has retired only 303 to 308.
        assert ("All of them now have the same status" in page) == serial.endswith("150")
    for absent in (f"{prefix}-319", f"{prefix}-{10**30}", "nonsense\0", "<b>"):
        assert {get(route, serial=absent).status_code for route in ("public-serial", "api:public-serial")} == {404}


def test_an_issuance_names_its_project_alike_in_the_list_and_alone(world):
    issuance = issue(world, 30)
    project = issuance.project
    wanted = {"project": str(project.id), "project_code": project.code, "project_name": project.name}
    for row in (
        get("api:public-issuance-detail", issuance.id).json(),
        *get("api:public-issuance-list").json()["results"],
    ):
        assert {name: value for name, value in row.items() if name.startswith("project")} == wanted


def test_a_csv_has_its_own_headers_for_references(world):
    issuance = issue(world, 30)
    (project,), (issued,) = table("public-projects-csv"), table("public-issuances-csv")
    assert (project["operator"], issued["verifier"], issued["project_id"]) == (
        world.operator.organisation.name,
        world.verifier.organisation.name,
        str(issuance.project_id),
    )


def test_only_the_clean_columns_of_approved_tables_can_be_downloaded(world):
    trees = (
        stories.hackberries(100).replace(b"longitude\n", b"longitude,owner_phone\n").replace(b"-93.0", b"-93.0,555-01")
    )
    issuance = world.period(trees=trees, status="approved").issuance
    (listed,) = get("api:public-issuance-detail", issuance.id).json()["tables"]
    rows = table("public-table", issuance.id, listed["sha256"], "csv")
    assert (listed["rows"], len(rows), rows[0]["dbh_cm"], "555-01" in str(rows)) == (100, 100, "40.4", False)
    parquet = body(get("api:public-issuance-table", issuance.id, listed["sha256"], "parquet"))
    assert (hashlib.sha256(parquet).hexdigest(), len(pq.read_table(io.BytesIO(parquet)))) == (listed["sha256"], 100)

    later = world.period(issuance.project, stories.year(2021), stories.hackberries(120, 45), status="submitted")
    for private in (issuance.run.uploads.get().file_id, later.uploads.get().extract_id):
        assert get("public-table", issuance.id, private, "parquet").status_code == 404
    assert [layer["total"] for layer in get("public-project-map", issuance.project_id).json()["layers"]] == [100]
    assert get("public-project", world.draft_project().id).status_code == 404


def test_lists_sort_by_their_columns_and_keep_their_filters(world, busy):
    def rows(name, *arguments, **query):
        return get(f"public-{name}", *arguments, **query).context["rows"]

    for column, wanted in (("issued", [60, 318]), ("-held", [318, 60]), ("retired", [60, 318])):
        assert [project.totals["issued"] for project in rows("projects", sort=column)] == wanted
    assert [entry.quantity for entry in rows("retirements", sort="credits")] == [6, 7, 10]
    # The imported retirement is of 2016, whenever it was entered.
    assert rows("retirements", sort="-day")[-1].cause.day == date(2016, 5, 1)
    assert [entry.quantity for entry in rows("entries", sort="-credits", project=busy.id)][:3] == [302, 40, 40]
    for listing in (listings.PROJECTS, listings.ISSUANCES, listings.RETIREMENTS, listings.REVERSALS, listings.ENTRIES):
        for column in (*listing.sorts, "nonsense"):
            assert set(rows(listing.name, sort=column)) == set(listing.rows())
    assert all(rows("pool", "CFC", sort=column) == [busy] for column in sorts.SHARES)


def test_lists_are_searched_filtered_and_paged_in_constant_queries(world, busy):
    def names(**query):
        found = [row["name"] for row in table("public-projects-csv", **query)]
        assert found == [row["name"] for row in get("api:public-project-list", **query).json()["results"]]
        assert found == [project.name for project in get("public-projects", **query).context["rows"]]
        return found

    def queries():
        counts = []
        for route in ("public-home", *(f"public-{name}" for name in LISTS), "api:public-entry-list"):
            with CaptureQueriesContext(connection) as made:
                assert get(route).status_code == 200
            counts.append(len(made))
        return counts

    world.draft_project(name="Street draft")
    before = queries()
    lifecycle.suspend(world.staff, issue(world, 30).project, reason="Late")
    assert (
        names(q="STREET trees") == names(q=busy.code.lower()) == names(protocol="cfc-planting-11") == ["Street trees"]
    )
    assert names(q="árboles") == ["Árboles del río"]
    assert (names(status="suspended"), names(country="MX"), names(q="100%")) == (["Shade trees"], [], [])
    assert [row["quantity"] for row in table("public-retirements-csv", beneficiary="town", vintage=2015)] == ["10"]
    assert [row["reason"] for row in table("public-entries-csv", project=busy.id, kind="cancel")] == ["Counted twice"]
    assert not table("public-issuances-csv", year=1999)
    for route in ("public-entries", "public-entries-csv", "api:public-entry-list", "api:public-entry-csv"):
        assert {get(route, **bad).status_code for bad in ({"vintage": "x"}, {"project": "1"}, {"q": "\0"})} == {400}
    assert get("api:public-entry-list", cursor="nonsense").status_code == 404

    for _ in range(60):
        retiring.retire(world.holder, Pick(1), beneficiary="A school", purpose="Heating")
    assert all(now <= then for now, then in zip(queries(), before, strict=True))
    first = get("public-retirements")
    second = get("public-retirements", page=2)
    paged = [str(entry.sequence) for page in (first, second) for entry in page.context["rows"]]
    assert paged == [row["sequence"] for row in table("public-retirements-csv")]
    assert (len(paged), second.context["page"].has_next) == (63, False)
