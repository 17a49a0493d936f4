from dataclasses import replace
from datetime import date
from math import pi

import pyarrow as pa
import pytest

from quantification.forestry.inventory_checks import area_check, check_inventory
from quantification.intake.columns import CANOPY_POINTS, DBH, PLOT, SPECIES, TREE_ID, TREES
from quantification.intake.extract import Extract
from quantification.intake.spec import TableSpec
from tests.engine.places.files import ORIGIN, at, land, square

PARK = land(square())
TYPES = {
    "tree_id": pa.string(),
    "plot": pa.string(),
    "dbh_cm": pa.float64(),
    "status": pa.dictionary(pa.int8(), pa.string()),
    "latitude": pa.float64(),
    "longitude": pa.float64(),
    "measured_on": pa.date32(),
    "row": pa.int32(),
    "set_aside": pa.dictionary(pa.int8(), pa.string()),
}
UNPLACED = replace(TREES, columns=tuple(c for c in TREES.columns if c.kind not in ("latitude", "longitude")))


def tree(tree_id, dbh_cm=20, place=(None, None), **columns):
    return {"tree_id": tree_id, "dbh_cm": dbh_cm, "longitude": place[0], "latitude": place[1], **columns}


def extract(trees):
    rows = [{**columns, "row": row} for row, columns in enumerate(trees, start=2)]
    table = pa.Table.from_pylist(rows, pa.schema(TYPES))
    return Extract(pa.concat_tables([table[:2], table[2:]]))


def check(trees, spec=TREES, *, boundary=PARK, previous=None, years=1):
    before = None if previous is None else extract(previous)
    return check_inventory(extract(trees), spec, boundary=boundary, previous=before, years_between=years)


def caught(report):
    found = {}
    for row in report.rows.to_pylist():
        found.setdefault(row["code"], []).append(row["id"])
    return found


def levels(report):
    return {item.code: item.level for item in report.checks}


def test_a_sound_inventory_has_nothing_to_report():
    trees = [tree("a", place=at(10, 10)), tree("b", place=at(10, 11.1)), tree("on the edge", place=ORIGIN)]
    report = check(trees, previous=trees)
    assert (report.checks, len(report.rows)) == ([], 0)
    assert report.rows.column_names == ["code", "row", "id", "detail"]


def test_each_counted_tree_is_in_one_place():
    report = check(
        [
            tree("in", place=at(10, 10)),
            tree("out", place=(-77.5, 38.25)),
            tree("just out", place=at(-1, 50)),
            tree("swapped", place=at(20, 20)[::-1]),
            tree("blank"),
            tree("zeros", place=(0, 0)),
            tree("not counted", place=at(500, 0), set_aside="no diameter"),
        ]
    )
    assert caught(report) == {
        "no-location": ["blank", "zeros"],
        "swapped-coordinates": ["swapped"],
        "outside-boundary": ["out", "just out"],
    }
    assert set(levels(report).values()) == {"finding"}
    assert {"code": "outside-boundary", "row": 3, "id": "out", "detail": "At 38.25, -77.5"} in report.rows.to_pylist()
    assert report.checks[2].message == "Tree inventory: 2 trees outside the project's boundary."
    assert [count for _, count in report.breakdowns[0].rows] == [1, 2, 1, 2]


def test_a_swap_that_is_a_real_place_shows_only_against_the_boundary():
    paris = land([(2.2, 48.8), (2.5, 48.8), (2.5, 48.9), (2.2, 48.9)])
    trees = [tree("a", place=(48.85, 2.35))]
    assert caught(check(trees, boundary=paris)) == {"swapped-coordinates": ["a"]}
    assert levels(check(trees, boundary=None)) == {"no-boundary": "note"}


def test_an_impossible_swap_shows_without_a_boundary():
    report = check([tree("Mexico", place=(19.3, -99.3)), tree("Boston", place=(42.3, -71.1))], boundary=None)
    assert caught(report) == {"swapped-coordinates": ["Mexico", "Boston"]}


def test_spacing():
    places = {"a": (9, 9), "b": (9, 9), "c": (20, 9), "d": (20.09, 9), "e": (30, 9), "f": (30.9, 9), "g": (40, 9)}
    trees = [tree(name, place=at(*place)) for name, place in places.items()]
    report = check([*trees, tree("stump", place=at(40, 9), set_aside="stump")])
    assert caught(report) == {"same-spot": ["a", "b", "c", "d"], "very-close": ["e", "f"]}
    assert levels(report) == {"same-spot": "finding", "very-close": "note"}
    assert report.rows["detail"][-1].as_py() == "0.9 m from the nearest other"


def test_the_trees_of_a_plot_may_share_its_position():
    spec = replace(TREES, columns=(PLOT, *TREES.columns))
    report = check([tree("a", place=at(9, 9)), tree("b", place=at(9, 9)), tree("c")], spec)
    assert levels(report) == {"no-location": "note"}


def test_repeated_ids():
    trees = [tree("a"), tree("a"), tree("b"), tree("b", set_aside="repeat"), tree(None), tree(None), tree("c")]
    report = check(trees, UNPLACED)
    assert caught(report) == {"repeated-id": ["a", "a"], "repeated-id-set-aside": ["b"]}
    assert report.rows["row"].to_pylist() == [2, 3, 5]


def test_checks_follow_the_columns_of_the_spec():
    trees = [tree("a", place=at(500, 0)), tree("a", place=at(9, 9))]
    bare = check(trees, TableSpec("bare", "Bare", (SPECIES, DBH)), previous=[tree("b")])
    assert (bare.checks, bare.breakdowns) == ([], [])
    points = check(trees, CANOPY_POINTS)
    assert [item.message for item in points.checks] == ["Canopy points: 1 point outside the project's boundary."]
    sites = check([tree("a", 90)], TableSpec("sites", "Sites", (TREE_ID,), id_column="tree_id"), previous=[tree("a")])
    assert (sites.checks, sites.breakdowns[0].rows) == ([], [["Unchanged", 1, 1], ["All", 1, 1]])


def test_an_empty_table():
    assert check([]).checks == []
    assert caught(check([], previous=[tree("a")])) == {"trees-gone": ["a"]}


def test_every_tree_of_both_inventories_is_accounted_for():
    previous = [
        tree("same", 10),
        tree("grown", 20),
        tree("gone", 30),
        tree("B7", 40),
        tree("gap", 50),
        tree("back", None, set_aside="no diameter"),
        tree("replanted", None, status="vacant", set_aside="vacant site"),
        tree("twin", 10),
        tree("never counted", None, set_aside="no diameter"),
    ]
    trees = [
        tree("twin", 10),
        tree("twin", 10),
        tree("new", 5),
        tree("replanted", 5),
        tree("back", 60),
        tree("gap", None, set_aside="diameter above 400 cm"),
        tree("B7", None, status="vacant", set_aside="vacant site"),
        tree("grown", 22),
        tree("same", 10),
    ]
    report = check(trees, UNPLACED, previous=previous)
    assert [tuple(row.values()) for row in report.rows.to_pylist()][2:] == [
        ("trees-gone", None, "gone", "Row 4 of the last inventory"),
        ("trees-lost", 8, "B7", "Dead or removed"),
        ("trees-set-aside", 7, "gap", "Now: diameter above 400 cm"),
        ("trees-returned", 6, "back", "Last time: no diameter"),
        ("trees-new", 4, "new", "New"),
        ("trees-new", 5, "replanted", "New"),
    ]
    assert [code for code, level in levels(report).items() if level == "note"] == ["trees-lost", "trees-new"]

    def group(label, before, now):
        return [label, len(before), len(now), *(round(sum(pi * (cm / 200) ** 2 for cm in s), 3) for s in (before, now))]

    assert report.breakdowns[0].rows == [
        group("Unchanged", [10], [10]),
        group("Remeasured", [20], [22]),
        group("New", [], [5, 5]),
        group("Back after being set aside", [], [60]),
        group("Set aside now", [50], []),
        group("Dead or removed", [40], []),
        group("Gone from the file", [30], []),
        group("No id of their own", [10], [10, 10]),
        group("All", [10, 20, 30, 40, 50, 10], [10, 10, 5, 5, 60, 22, 10]),
    ]


def test_an_empty_site_that_a_sample_keeps_is_a_lost_tree():
    report = check([tree("a", None, status="stump")], UNPLACED, previous=[tree("a")])
    assert caught(report) == {"trees-lost": ["a"]}


@pytest.mark.parametrize(
    ("before", "now", "years", "code"),
    [
        (20, 17.46, 1, None),
        (20, 16.9, 1, "diameter-shrank"),
        (100, 95.1, 1, None),
        (100, 94.9, None, "diameter-shrank"),
        (20, 28, 1, None),
        (20, 28.1, 1, "diameter-grew-too-fast"),
        (20, 50.8, 1, "diameter-grew-too-fast"),
        (20, 50.8, 6, None),
        (20, 50.8, None, "growth-unchecked"),
    ],
)
def test_implausible_diameters(before, now, years, code):
    report = check([tree("a", now)], UNPLACED, previous=[tree("a", before)], years=years)
    assert list(levels(report)) == ([code] if code else [])


def test_a_tree_s_own_dates_come_before_the_periods():
    previous = [tree("old", measured_on=date(2015, 6, 1)), tree("recent", measured_on=date(2023, 12, 1))]
    trees = [tree(name, 27, measured_on=date(2024, 6, 1)) for name in ("old", "recent")]
    rows = check(trees, UNPLACED, previous=previous, years=1).rows.to_pylist()
    assert [(row["id"], row["detail"]) for row in rows] == [("recent", "From 20 to 27 cm in 0.5 yr")]


def test_a_large_tree_that_appears_is_not_taken_for_growth():
    report = check([tree("a"), tree("sapling", 25), tree("giant", 26)], UNPLACED, previous=[tree("a")], years=2)
    assert caught(report) == {"trees-new": ["sapling", "giant"], "new-trees-large": ["giant"]}


def test_without_ids_only_totals_are_compared():
    trees = [tree(None), tree(None, set_aside="no diameter"), tree(None, set_aside="no diameter")]
    report = check(trees, UNPLACED, previous=[tree(None)] * 3)
    assert levels(report) == {"trees-unmatched": "finding"}
    assert "1 tree of this inventory and 3 trees of the last" in report.checks[0].message
    assert "set aside went from 0 to 2" in report.checks[0].message


@pytest.mark.parametrize(("now", "before"), [(None, "a"), ("a", None)])
def test_ids_on_one_side_only_do_not_make_trees_gone_or_new(now, before):
    report = check([tree(now)], UNPLACED, previous=[tree(before)])
    assert levels(report) == {"trees-unmatched": "finding"}


@pytest.mark.parametrize(
    ("declared", "level"), [(None, None), (98.1, None), (101.9, None), (102.1, "finding"), (97.9, "note")]
)
def test_declared_area(declared, level):
    found = area_check(declared, 100)
    assert (found and found.level) == level


def test_acres_entered_as_hectares_are_pointed_out():
    assert "acres" in area_check(247.1, 100).remedy
    assert "acres" not in area_check(200, 100).remedy
