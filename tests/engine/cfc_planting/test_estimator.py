import math

import pytest

from quantification.protocols.cfc_planting import PROTOCOL
from quantification.protocols.cfc_planting.tables import INDICES
from quantification.reference.table import shipped
from tests.engine.cfc_planting.support import estimated, refused

EXAMPLE = PROTOCOL.estimator.example
LISTED = {"method": "single-tree", "climate_zone": "MidWst"}
AREA = {"method": "area", "acres": 40, "co2_index_tco2e_per_acre": 95}


def in_tranches(tonnes):
    totals = [0, *(math.floor(round(tonnes * share, 6)) for share in (0.1, 0.4, 0.7, 0.8, 1))]
    return {2030 + year: totals[at + 1] - totals[at] for at, year in enumerate((0, 4, 6, 14, 26))}


@pytest.mark.parametrize(
    ("facts", "tonnes"),
    [
        # Table 4 prints 3,978.85 kg for a large deciduous tree in the Midwest.
        (EXAMPLE, 500 * 3.97885 * 0.8),
        (EXAMPLE | {"trees": 1}, 3.97885 * 0.8),
        (EXAMPLE | {"trees": 1_000_000}, 3_978_850 * 0.8),
        (EXAMPLE | {"method": "clustered"}, 500 * 3.97885 * 0.7),
        (AREA, 40 * 95),
        (AREA | {"tilled_years": 3}, 40 * (95 + 23.3)),
    ],
)
def test_an_estimate_is_the_projection_in_its_five_tranches(folder, facts, tonnes):
    estimate = folder.estimate(**facts)
    assert estimated(estimate) == in_tranches(tonnes)
    assert sum(year.pool for year in estimate.years) == math.ceil(math.floor(tonnes) / 20)


@pytest.mark.parametrize("zone", ["MidWst", "SWDsrt", "Tropic"])
def test_single_trees_of_every_type_reach_their_index(folder, zone):
    rows = shipped(INDICES).where(zone=zone)
    file = folder.table("tree_type,count", [(row["tree_type"], 777) for row in rows])
    estimate = folder.estimate(**LISTED | {"climate_zone": zone}, planting_list=file)
    assert estimated(estimate) == in_tranches(sum(row["co2_kg"] for row in rows) * 0.777 * 0.8)
    assert estimate.is_provisional


def test_a_list_replaces_the_count_and_says_what_it_leaves_out(folder):
    rows = [("Quercus rubra", 100, "alive"), ("Quercus rubra", 7, "dead"), ("Washingtonia robusta", 5, "alive")]
    estimate = folder.estimate(**EXAMPLE, planting_list=folder.table("species,count,status", rows))
    assert estimated(estimate) == in_tranches(100 * 3.97885 * 0.8)
    assert "12 trees in your list are not counted" in " ".join(estimate.assumptions)


@pytest.mark.parametrize(
    ("facts", "field"),
    [
        (EXAMPLE | {"trees": 0}, "trees"),
        (EXAMPLE | {"trees": 1_000_001}, "trees"),
        (EXAMPLE | {"tree_type": None}, "tree_type"),
        (EXAMPLE | {"climate_zone": None}, "climate_zone"),
        (EXAMPLE | {"acres": 10}, "acres"),
        (LISTED, "trees"),
        (AREA | {"planting_list": "trees.csv"}, "method"),
        (AREA | {"acres": 5}, "acres"),
        (AREA | {"co2_index_tco2e_per_acre": None}, "co2_index_tco2e_per_acre"),
    ],
)
def test_a_bad_fact_is_named(folder, facts, field):
    with refused(field):
        folder.estimate(**facts)


@pytest.mark.parametrize(
    ("header", "row", "words"),
    [
        ("species,count", ("Washingtonia robusta", 5), "No standing tree"),
        ("tree_type,count", ("BDL", 2_000_000), "at most 1,000,000"),
        ("colour,count", ("green", 5), "Species"),
    ],
)
def test_a_bad_list_is_named(folder, header, row, words):
    with refused("planting_list", words):
        folder.estimate(**LISTED, planting_list=folder.table(header, [row]))
