"""The two real plot files, through the review screen."""

import csv
from collections import Counter

import pytest
from python_calamine import CalamineWorkbook

from quantification.cases import load_case
from quantification.intake.options import NOTHING
from registry.reporting.models import Remembered
from registry.reporting.services import periods
from registry.reporting.sources import load_extract
from tests.support import stories
from tests.support.paths import EXAMPLES, real_file
from tests.support.review import Review
from tests.support.world import browser_of, fresh

ACRES_IN_1000_M2 = 0.2471054


def review_of(world, period, name, slot):
    upload = world.upload(period, real_file(name).read_bytes(), slot=slot, name=name)
    return Review(browser_of(world.operator), upload)


def assert_same_as_clean(world, period, upload, rows):
    figures = fresh(period).working_run.outcome.figures
    Remembered.objects.all().delete()
    world.upload(period, "\n".join(",".join(map(str, row)) for row in rows).encode(), slot=upload.slot)
    assert fresh(period).working_run.outcome.figures == pytest.approx(figures)
    assert figures["credits_gross"] > 0


def test_las_alazanas_is_an_inventory_of_fixed_plots(world):
    """Its plots of 1,000 m² are not the Mexico protocol's nested ones, so it goes where the plot size is stated."""
    facts = load_case(EXAMPLES / "demo" / "preservation-plot-inventory.toml").project
    project = world.project("cfc-preservation-5", facts.model_dump(mode="json", exclude_unset=True))
    inputs = {"date": "2020-09-14", "stock": {"method": "plot-inventory", "plot_acres": ACRES_IN_1000_M2}}
    period = periods.open_period(world.operator, project, inputs)
    review = review_of(world, period, "plots-mexico-las-alazanas-siplafor.xlsx", "stock.plots")
    assert review.field("sheet").value() == ""
    review.send({"sheet": "F02"})
    assert [review.field("columns", name).value() for name in ("plot", "dbh_cm")] == ["SITIO", "41.DN"]
    review.send({"dbh_unit": "cm", ("columns", "status"): "40.DO"})
    meanings = dict.fromkeys("123456", "alive") | {"7": "dead", "8": "dead", "9": "stump"}
    review.send({("values", "status", code): meaning for code, meaning in meanings.items()})
    keyed = {
        tuple(question["key"]): question["choices"][0]["value"]
        for question in review.upload.summary["unsettled"]
        if "Clabes" in question["choices"][0]["label"]
    }
    # The key sheet lacks one code.
    assert [question["key"][-1] for question in review.send(keyed).summary["unsettled"]] == ["101"]
    upload = review.send({("values", "species", "101"): NOTHING})

    stems = load_extract(upload.extract_id).counted()
    assert (len(stems), stems["plot"].nunique()) == (2256, 58)
    # Counted in the workbook itself, by 40.DO and 39.ESP.
    assert Counter(stems["status"]) == {"alive": 2022, "dead": 67, "stump": 167}
    assert "67 dead trees" in str(fresh(period).working_run.checks)

    book = CalamineWorkbook.from_path(real_file(upload.name))
    names = {row[0]: row[1] for row in book.get_sheet_by_name("Clabes").to_python()}
    clean, plot = [["plot", "species", "dbh_cm", "status"]], None
    for site, _, code, dominance, dbh, *_ in book.get_sheet_by_name("F02").to_python()[1:]:
        plot = plot if site == "" else site
        clean.append([plot, names.get(code, ""), dbh, meanings[f"{dominance:.0f}"]])
    assert_same_as_clean(world, period, upload, clean)


def test_maryland_is_a_census_of_one_chosen_year(world):
    """Its three plots are experiments and no sample, and their size is not given."""
    period = periods.open_period(world.operator, world.project(), stories.year(2020))
    review = review_of(world, period, "plots-maryland-tempest-remeasured.csv", "trees")
    assert review.field("columns", "dbh_cm").value() == ""
    review.send({("columns", "dbh_cm"): "DBH_2019"})
    assert review.field("columns", "status").value() == "Status_2019"
    review.send({"dbh_unit": "cm", ("values", "status", "LI"): "alive", ("values", "status", "DS"): "dead"})
    upload = review.send({("values", "species", "LIST2"): "Liquidambar styraciflua"})

    # Counted in the file itself: 62 trees were first measured in a later year.
    assert (upload.summary["rows"], upload.summary["set_aside"]) == (533, {"no diameter": 62})
    assert Counter(load_extract(upload.extract_id).counted()["status"]) == {"alive": 449, "dead": 22}
    assert {"no-location", "unknown-species"} <= {check.code for check in fresh(period).working_run.checks}

    clean = [["species", "dbh_cm", "status"]] + [
        [
            row["Species_code"].replace("LIST2", "Liquidambar styraciflua"),
            row["DBH_2019"],
            {"LI": "alive", "DS": "dead"}[row["Status_2019"]],
        ]
        for row in csv.DictReader(real_file(upload.name).read_text().splitlines())
        if row["DBH_2019"]
    ]
    assert_same_as_clean(world, period, upload, clean)
