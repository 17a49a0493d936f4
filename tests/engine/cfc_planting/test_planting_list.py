"""After planting: which sites count, at which index, and what the protocol's own example gives."""

import pytest
from pytest import approx

from tests.engine.cfc_planting.support import MADE_UP, PARK, STREET, breakdown, gross, refused, said, traced
from tests.support.cases import codes, quantify
from tests.support.paths import real_file

BY_ZONE = {name: fact for name, fact in STREET.items() if not name.startswith("co2_index")}


def planted(folder, header, rows, project=STREET, **options):
    return folder.run(project, {"milestone": 0, "trees": folder.table(header, rows)}, **options)[0]


def sites(outcome):
    return outcome.state.protocol["planting"]["sites"]


@pytest.fixture(scope="module")
def table_4():
    return quantify("cfc-planting-11", BY_ZONE, {"milestone": 0, "trees": "files/planting-by-type.csv"})[0]


def test_the_midwest_indices_give_table_4_and_are_not_provisional(table_4):
    assert traced(table_4, "type_undeducted_tco2e") == approx([7253.4, 100.5, 722.0, 21.4], abs=0.05)
    assert table_4.figures["projected_after_pool_tco2e"] == approx(6154.0, abs=0.05)
    assert table_4.provisional == []
    assert [(vintage.year, vintage.gross) for vintage in table_4.vintages] == [(2000, 647)]


def test_the_range_and_its_value_give_table_6_with_the_misprint_mended(table_4):
    assert breakdown(table_4, "value_range") == {
        "Low": approx([5230.9, 104_617.20, 2 * 104_617.20], abs=0.2),
        "Central": approx([6154.0, 123_079.05, 246_158.11], abs=0.2),
        "High": approx([7077.0, 141_540.91, 283_081.82], abs=0.2),
    }


def test_cobenefits_give_table_7_with_right_sums(table_4):
    rain, ozone, nox, particles, voc, cooling, heating = breakdown(table_4, "cobenefits").values()
    assert [rain[0], cooling[0], heating[0]] == approx([15_342.38, 454_631.80, 6_746_192.64], rel=0.0003)
    assert [ozone[0], nox[0], particles[0], voc[0]] == approx([196.7, 31.6, 103.3, 136.8], rel=0.023)
    assert ozone[2] == approx(657.05 / 0.45359237, rel=0.023)
    assert voc[2] == approx(1131.15, rel=0.023)
    printed_lines = 109_837.06 + 100_178.93 + 1131.15 + (657.05 + 105.38 + 293.31) / 0.45359237
    assert table_4.figures["cobenefits_usd_per_year"] == approx(printed_lines, rel=0.003)


def test_prices_change_the_value_but_not_the_credits(folder):
    (outcome,) = folder.run(STREET, folder.sites(BDL=100) | {"price_low_usd": 10, "price_high_usd": 100})
    assert breakdown(outcome, "value_range")["Central"] == approx([304, 3040, 30_400])
    assert gross([outcome]) == [32]


def test_an_estimated_index_is_provisional_and_a_stated_one_needs_its_source(folder):
    estimated = planted(folder, "tree_type,count", [("BDL", 10)], BY_ZONE | {"climate_zone": "CenFla"})
    assert estimated.figures["undeducted_tco2e"] == approx(46.3353)
    assert [(row.table, row.key) for row in estimated.provisional] == [("planting-indices", "CenFla / BDL")]
    stated = planted(folder, "tree_type,count", [("BDL", 10)], BY_ZONE | {"co2_index_kg": {"BDL": 100}})
    assert (stated.figures["undeducted_tco2e"], codes(stated, "blocker")) == (1, {"index-source"})


def test_an_index_that_staff_loaded_is_used_and_a_missing_one_is_named(folder):
    loaded = {"planting-indices": f"zone,tree_type,co2_kg,source,status,provisional\nMidWst,BDL,500,{MADE_UP}\n"}
    assert planted(folder, "tree_type,count", [("BDL", 10)], BY_ZONE, references=loaded).figures["projected_tco2e"] == 4
    with refused("periods.0", "no row for BDS in Midwest"):
        planted(folder, "tree_type,count", [("BDS", 10)], BY_ZONE, references=loaded)


def test_species_become_tree_types_and_the_rest_is_reported(folder):
    rows = [
        ("Acer rubrum", 10),
        ("Amur maple", 5),
        ("Betula nigra", 2),
        ("Washingtonia robusta", 3),
        ("Acer nigrum", ""),
    ]
    outcome = planted(folder, "Scientific Name,No. Sites Planted", rows)
    assert sites(outcome) == {"BDL": 10, "BDM": 2, "BDS": 5}
    assert "3 trees are not counted" in said(outcome, "no-tree-type")
    assert "Washingtonia robusta" in said(outcome, "no-tree-type")


@pytest.mark.parametrize(
    ("species", "tree_type"),
    [
        ("Raywood ash", "BDM"),
        ("Chinese magnolia", "BDS"),
        ("Ginkgo", "BDM"),
        ("Pittosporum spp.", "BES"),
        ("Bauhinia spp.", "BEM"),
        ("Wisteria spp.", "BDS"),
    ],
)
def test_a_common_name_or_genus_has_the_type_that_the_i_tree_lists_give_it(folder, species, tree_type):
    outcome = planted(folder, "species,count", [(species, 10)], BY_ZONE | {"climate_zone": "InlVal"})
    assert sites(outcome) == {tree_type: 10}


@pytest.mark.parametrize("species", ["Acer ginnala", "Washingtonia robusta"])
def test_a_type_against_its_species_goes_to_the_verifier(folder, species):
    outcome = planted(folder, "species,tree_type,count", [(species, "BDL", 4), ("Acer rubrum", "", 1)])
    assert sites(outcome) == {"BDL": 5}
    assert said(outcome, "tree-type-differs").startswith("4 trees")


def test_a_vague_header_is_never_taken_for_a_count(folder):
    outcome = planted(folder, "Number,species", [(500, "Acer rubrum"), (501, "Acer rubrum")])
    assert (sites(outcome), codes(outcome, "note")) == ({"BDL": 2}, {"one-tree-a-row", "sites-not-listed"})


def test_every_row_of_a_real_list_is_counted_or_reported(folder):
    (outcome,) = folder.run(BY_ZONE, {"milestone": 0, "trees": str(real_file("trees-paris-planting-list.csv"))})
    untyped = int(said(outcome, "no-tree-type").split()[0])
    assert sum(sites(outcome).values()) + untyped == 5734
    assert untyped < 0.05 * 5734


def test_a_site_counts_once_with_its_standing_tree(folder):
    rows = [
        ("1", "BDL", "1999-04-01", "2000-03-01", ""),
        ("1", "BDS", "2000-04-01", "", ""),
        ("2", "BDL", "1999-04-01", "last spring", ""),
        ("3", "BDL", "1999-04-01", "", ""),
        ("3", "BDM", "2000-04-01", "", ""),
        ("4", "BDL", "1999-04-01", "", "dead"),
        ("5", "BDL", "1999-04-01", "", "alive"),
        ("5", "BDL", "1999-04-01", "", "alive"),
    ]
    outcome = planted(folder, "site_id,tree_type,Date planted,Date removed,status", rows)
    assert sites(outcome) == {"BDL": 1, "BDM": 1, "BDS": 1}
    assert said(outcome, "trees-removed").startswith("3 ") and said(outcome, "sites-repeated").startswith("2 ")


def test_two_standing_types_on_one_site_are_refused(folder):
    with refused("periods.0.trees", 'row 3: Site "A"'):
        planted(folder, "site_id,tree_type", [("A", "BDL"), ("A", "BDS")])


def test_a_list_with_nothing_to_credit_is_refused(folder):
    with refused("periods.0.trees", "No standing tree"):
        planted(folder, "species,count", [("Washingtonia robusta", 3)])


def test_locations_spacing_and_dates_are_checked(folder):
    header = "site_id,tree_type,latitude,longitude,Date planted"
    first = ("A", "BDL", 45.0, -93.25, "2000-05-01")
    # 0.00003° of latitude is 3.3 m, or 10.9 ft; 0.00002° is 7.3 ft.
    assert codes(planted(folder, header, [first, ("B", "BDL", 45.00003, -93.25, "2000-05-01")]), "finding") == set()
    others = [("B", "BDL", 45.00002, -93.25, "2000-05-02"), ("C", "BDL", "", "", "")]
    outcome = planted(folder, header, [first, *others])
    assert codes(outcome, "finding") == {"sites-too-close", "planted-late", "sites-not-located"}


@pytest.mark.parametrize(
    ("project", "projected", "blockers"),
    [
        (STREET, 320, set()),
        (PARK, 280, set()),
        (STREET | {"deduction": 0.25}, 300, set()),
        (PARK | {"deduction": 0.2}, 320, {"deduction-source"}),
        (PARK | {"deduction": 0.2, "deduction_source": " "}, 320, {"deduction-source"}),
        (STREET | {"deduction": 0, "deduction_source": "City records"}, 400, set()),
    ],
)
def test_only_a_deduction_below_the_default_needs_a_source(folder, project, projected, blockers):
    (outcome,) = folder.run(project, folder.sites(BDL=100))
    assert (outcome.figures["projected_tco2e"], codes(outcome, "blocker")) == (approx(projected), blockers)


def test_a_column_of_trees_is_the_count(folder):
    assert sites(planted(folder, "tree_type,# Trees", [("BDL", 40)])) == {"BDL": 40}
