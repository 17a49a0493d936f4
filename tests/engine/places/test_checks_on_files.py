"""The checks on what the table reader really makes of a file."""

import csv
from collections import Counter

import shapely

from quantification.forestry.inventory_checks import check_inventory
from quantification.intake.columns import TREES
from quantification.intake.options import ReadOptions
from quantification.intake.reader import read_table
from tests.engine.places.files import stored
from tests.support.paths import real_file

WEST_SAN_FRANCISCO = (-122.52, 37.70, -122.399, 37.84)


def read(path, **options):
    return read_table(path, TREES, ReadOptions(dbh_unit="in", **options)).extract


def test_two_years_of_one_street(tmp_path):
    header = "site id,species,dbh,status,latitude,longitude\n"
    first = header + (
        "B6,Acer rubrum,10,alive,37.7501,-122.4\n"
        "B7,Acer rubrum,12,alive,37.7502,-122.4\n"
        "B8,Acer rubrum,14,alive,37.7503,-122.4\n"
        "B9,Acer rubrum,,alive,37.7504,-122.4\n"
    )
    second = header + (
        "B6,Acer rubrum,11,alive,-122.4,37.7501\n"
        "B7,,,vacant,,\n"
        "B8,Acer rubrum,9999,alive,37.7503,-122.4\n"
        "B9,Acer rubrum,20,alive,37.7504,-122.4\n"
        "B9,Acer rubrum,20,alive,37.7504,-122.4\n"
    )
    previous, extract = (read(stored(tmp_path, text)) for text in (first, second))
    report = check_inventory(
        extract, TREES, boundary=shapely.box(*WEST_SAN_FRANCISCO), previous=previous, years_between=1
    )
    assert [(row["id"], row["row"], row["code"]) for row in report.rows.to_pylist()] == [
        ("B6", 2, "swapped-coordinates"),
        ("B9", 6, "repeated-id-set-aside"),
        ("B7", 3, "trees-lost"),
        ("B8", 4, "trees-set-aside"),
        ("B9", 5, "trees-returned"),
    ]


def test_the_stems_of_one_tree_are_no_repeat(tmp_path):
    extract = read(stored(tmp_path, "id,species,dbh\nA,Acer rubrum,6\nA,Acer rubrum,8\n"), repeated_ids="stems")
    report = check_inventory(extract, TREES, boundary=None, previous=extract, years_between=1)
    assert [check.code for check in report.checks] == ["no-location"]


def test_a_city_s_trees_outside_unplaced_and_on_one_spot_are_found():
    path = real_file("trees-san-francisco-dpw.csv")
    extract = read(path)
    counted = set(extract.counted()["tree_id"])
    with path.open(newline="", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["TreeID"] in counted]
    places = {row["TreeID"]: (float(row["Longitude"]), float(row["Latitude"])) for row in rows if row["Latitude"]}
    west, south, east, north = WEST_SAN_FRANCISCO
    strays = {tree for tree, (x, y) in places.items() if not (west <= x <= east and south <= y <= north)}
    uses = Counter(places.values())
    repeats = {tree for tree, place in places.items() if uses[place] > 1}

    report = check_inventory(
        extract, TREES, boundary=shapely.box(*WEST_SAN_FRANCISCO), previous=None, years_between=None
    )
    caught = report.rows.to_pandas().groupby("code", observed=True)["id"].apply(set)
    assert caught["outside-boundary"] == strays != set()
    assert caught["no-location"] == counted - set(places)
    assert caught["same-spot"] >= repeats != set()
