import csv

import pytest

from quantification.forestry.species import TABLE, lookup, suggest
from tests.engine.intake.support import column, offered, read, xlsx


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("  ACER   RUBRUM ", "Acer rubrum"),
        ("Acer rubrum L.", "Acer rubrum"),
        ("Acer rubrum ‘red sunset’", "Acer rubrum 'Red Sunset'"),
        ("Acer rubrum 'Made Up'", "Acer rubrum"),
        ("Acer spp.", "Acer"),
        ("Malus 'Prairifire'", "Malus"),
        ("Acer rubrum x saccharinum", "Acer"),
        ("Platanus ×hispanica :: Sycamore: London Plane", "Platanus x acerifolia"),
        ("maple, Norway (Acer platanoides)", "Acer platanoides"),
        ("Tilia cordata - Tilleul à petites feuilles", "Tilia cordata"),
        ("maple, Norway", "Acer platanoides"),
        ("MAPLE NORWAY", "Acer platanoides"),
        ("Magnolia, southern", "Magnolia grandiflora"),
        ("Kentucky Coffee tree", "Gymnocladus dioicus"),
        ("Serviceberry spp", "Amelanchier"),
        ("Encino", "Quercus"),
        ("Sapium sebiferum", "Triadica sebifera"),
        ("acru", "Acer rubrum"),
        ("pinus OOCARPA", "Pinus oocarpa"),
    ],
)
def test_names(written, name):
    assert lookup(written).name == name


@pytest.mark.parametrize("written", ["", "Acre rubrum", "Cedar", "Poison oak", "ACSA2", "AC", "12"])
def test_doubtful_names_match_nothing(written):
    assert lookup(written) is None


def test_likenesses_are_only_suggested():
    assert suggest("Acre rubrum")[0].name == "Acer rubrum"
    assert {"Acer saccharum", "Acer saccharinum"} <= {species.name for species in suggest("ACSA2")}
    assert not lookup("Acer rubrun").listed
    assert [species.name for species in suggest("Acer rubrun")] == ["Acer rubrum"]


def test_wood_and_tree_type():
    assert [lookup(name).wood for name in ("Pinus oocarpa", "Sabal palmetto", "Palm", "Oak")] == [
        "conifer",
        "palm",
        "palm",
        "hardwood",
    ]
    assert [lookup("Acer campestre").tree_type(zone) for zone in (None, "MidWst", "TpIntW")] == ["BDM", "BDM", "BDS"]
    assert lookup("Acer negundo").tree_type("InlEmp") == "BDM", "the protocol's own example wins"


def test_every_listed_name_finds_itself():
    with TABLE.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows if lookup(row["name"]).name != row["name"]] == []
    assert all(row["source"] and row["status"] for row in rows)


def test_an_unknown_species_is_settled_once(tmp_path):
    content = "species,dbh_cm\n" + "Cedar,10\nCEDAR,10\n" * 2500 + "Pinus oocarpa,10\nunknown,10\n"
    reading = read(tmp_path, content)
    (question,) = reading.summary.unsettled
    assert (question.key, question.rows) == (["values", "species", "Cedar"], 5000)
    assert offered(question)[:2] == ["Cedrus", "Chamaecyparis"]
    assert (reading.summary.counted, reading.summary.species_matched) == (5002, 1)
    assert column(reading, "species")[-3:] == ["CEDAR", "Pinus oocarpa", None]

    settled = read(tmp_path, content, values={"species": {"Cedar": "Cedrus"}})
    assert (settled.summary.species_matched, settled.summary.unsettled) == (5001, [])


def test_genus_epithet_cultivar_and_common_name_in_columns(tmp_path):
    content = (
        "Genus,Species,Cultivar,Common name,DBH (cm)\n"
        "Acer,rubrum,Red Sunset,,1\nAcer,Acer rubrum,,,1\nAcer,,,,1\n,,,Pin oak,1\nPlatanus,x hispanica,,,1\n"
    )
    expected = ["Acer rubrum 'Red Sunset'", "Acer rubrum", "Acer", "Quercus palustris", "Platanus x acerifolia"]
    assert column(read(tmp_path, content), "species") == expected


def test_codes_keyed_in_another_sheet_are_suggested(tmp_path):
    content = xlsx(Trees=[["Especie", "DAP (cm)"], [11, 20]], Key=[["id", "Nombre"], [11, "Pinus teocote"]])
    reading = read(tmp_path, content)
    assert column(reading, "species") == ["11"]
    assert offered(reading.summary.unsettled[0])[0] == "Pinus teocote"
