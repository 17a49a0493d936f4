"""The species and sizes that a reading's summary gives for charts."""

import random
from collections import Counter

import pytest

from quantification.intake.columns import spellings
from quantification.protocols.cfc_planting.tables import PLANTING_LIST, SITE_SAMPLE
from tests.engine.intake.support import column, read

GENERA = spellings("Abies, Acer, Alnus, Betula, Carya, Celtis, Fagus, Ficus, Ilex, Larix, Malus, Picea, Pinus, Salix")


def test_they_equal_a_plain_count_of_the_counted_rows(tmp_path):
    chance = random.Random(1)
    rows = [
        f"{chance.choice([*GENERA, ''])},{chance.uniform(1, 55):.1f},{chance.choice(['alive', 'dead', 'stump'])}\n"
        for _ in range(900)
    ]
    reading = read(tmp_path, "species,dbh_cm,status\n" + "".join(rows) + "Acer,5,alive\nAcer,398,alive\n")
    columns = (column(reading, name) for name in ("species", "dbh_cm", "set_aside"))
    trees = [(name, dbh) for name, dbh, reason in zip(*columns, strict=True) if not reason]
    commonest = Counter(sorted(name for name, _ in trees if name)).most_common(12)
    assert reading.summary.species == commonest
    assert reading.summary.other_species == len(trees) - sum(count for _, count in commonest)
    bounds = [(low, low + 5) for low in range(0, 55, 5)] + [(55, 400)]
    assert reading.summary.sizes == [(low, high, sum(low <= dbh < high for _, dbh in trees)) for low, high in bounds]


@pytest.mark.parametrize(
    ("table", "species"),
    [
        ("species,quantity\nAcer,30\nTilia,40\nAcer,20\nPinus,\n", [("Acer", 50), ("Tilia", 40)]),
        ("site,species,quantity\n1,Acer,3\n2,Pinus,\n", [("Acer", 3), ("Pinus", 1)]),
        ("species,status,date removed\nAcer,alive,\nAcer,removed,\nTilia,,2020\n", [("Acer", 1)]),
    ],
)
def test_a_planting_list_is_counted_by_its_sites(tmp_path, table, species):
    summary = read(tmp_path, table, PLANTING_LIST).summary
    assert (summary.species, summary.other_species, summary.sizes) == (species, 0, [])


def test_an_empty_site_has_no_size(tmp_path):
    summary = read(tmp_path, "site,status,dbh_cm\n1,alive,2\n2,removed,1\n3,dead,\n", SITE_SAMPLE).summary
    assert (summary.species, summary.sizes) == ([], [(0, 1, 0), (1, 2, 0), (2, 3, 1)])
