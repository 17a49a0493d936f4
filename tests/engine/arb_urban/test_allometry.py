import math

import pandas as pd
import pytest

from quantification.errors import InputError
from quantification.forestry.urban_allometry import EQUATIONS, carbon_kg
from quantification.reference.table import ReferenceTable, shipped

SHIPPED_CSV = shipped(EQUATIONS).content.decode()
CUBIC_FOOT_M3 = 0.0283168466
# At 40 cm, from Table B.1.
BROADLEAF = 0.280285 * 40**2.310647 * 0.56 * 1.28 * 0.5
CONIFER = 0.05654 * 40**2.580671 * 0.48 * 1.28 * 0.5


def carbon(species, dbh_cm=40.0, height_m=math.nan, table=None):
    trees = pd.DataFrame({"species": pd.Categorical([species]), "dbh_cm": [dbh_cm], "height_m": [height_m]})
    return carbon_kg(trees, table and ReferenceTable(EQUATIONS, table.encode()))[0]


def test_the_worked_hackberry():
    assert carbon("Celtis occidentalis", 40.4, 15.6) == pytest.approx(476.66, abs=0.005)


@pytest.mark.parametrize("height_m", [math.nan, 0, 0.15])
def test_a_hackberry_with_no_usable_height_takes_the_diameter_equation(height_m):
    assert carbon("Celtis occidentalis", 40, height_m) == pytest.approx(0.0014159 * 40**1.928 * 801 * 0.56 * 0.64)


def test_equations_printed_in_feet_and_inches_agree_with_their_metric_form():
    plane = CUBIC_FOOT_M3 * 0.01043 * (40 / 2.54) ** 2.43642 * (3.28 * 15) ** 0.39168
    pine = CUBIC_FOOT_M3 * 0.019874 * (40 / 2.54) ** 2.666079
    assert carbon("Platanus acerifolia", 40, 15) == pytest.approx(plane * 833 * 0.56 * 0.64, rel=1e-5)
    assert carbon("Pinus radiata") == pytest.approx(pine * 705 * 0.48 * 0.64, rel=1e-5)


@pytest.mark.parametrize(
    ("species", "a", "b"),
    [
        ("Acer rubrum", 0.1970, 2.1933),
        ("Acer saccharum", 0.1791, 2.3329),
        ("Prunus serotina", 0.0716, 2.6174),
        ("Quercus rubra", 0.1130, 2.4572),
        ("Fraxinus americana", 0.1063, 2.4798),
        ("Tilia americana", 0.0617, 2.5328),
        ("Betula nigra", 0.0692, 2.6606),
    ],
)
def test_forest_equations_are_cut_to_80_percent_once(species, a, b):
    assert carbon(species, 30, 12) == pytest.approx(a * 30**b * 0.8 * 1.28 * 0.5)


def test_a_palm_goes_by_height_alone_and_holds_nothing_without_one():
    assert carbon("Washingtonia robusta", 40, 10) == pytest.approx((60.8 + 8.9) * 0.8 * 1.28 * 0.5)
    assert carbon("Washingtonia robusta") == 0


def test_all_26_species_reach_both_of_their_own_equations():
    rows = shipped(EQUATIONS).where(table="B.1", output="volume_m3")
    assert len(rows) == 52
    for row in rows:
        volume = row["a"] * 40 ** row["b"] * 12 ** (row["c"] or 0)
        expected = volume * row["density_kg_m3"] * {"hardwood": 0.56, "conifer": 0.48}[row["wood"]] * 0.64
        assert carbon(row["species"], 40, 12 if row["c"] else math.nan) == pytest.approx(expected), row["species"]


@pytest.mark.parametrize(
    ("written", "equation"),
    [
        ("Platanus x hispanica", "Platanus acerifolia"),
        ("Platanus × acerifolia", "Platanus acerifolia"),
        ("Platanus x hispanica 'Yarwood'", "Platanus acerifolia"),
        ("Platanus acerifolia 'Bloodgood'", "Platanus acerifolia"),
        ("Ulmus parvifolia", "Ulmus parvifolia chinensis"),
        ("Ulmus parvifolia 'Drake'", "Ulmus parvifolia chinensis"),
        ("Populus deltoides subsp. monilifera", "Populus sargentii"),
        ("Modesto ash", "Fraxinus velutina 'Modesto'"),
        ("Hesperocyparis macrocarpa", "Cupressus macrocarpa"),
        ("Gleditsia triacanthos var. inermis", "Gleditsia triacanthos"),
        ("Acer rubrum 'October Glory'", "Acer rubrum"),
    ],
)
def test_other_names_and_cultivars_take_their_species_equation(written, equation):
    assert carbon(written) == carbon(equation) != pytest.approx(BROADLEAF)


@pytest.mark.parametrize(
    "species",
    ["Acer", "Platanus occidentalis", "Populus deltoides", "Fraxinus velutina", "Acer rubrum x saccharinum"],
)
def test_relatives_of_a_listed_species_take_the_general_equation(species):
    assert carbon(species) == pytest.approx(BROADLEAF)


@pytest.mark.parametrize("species", ["Picea pungens", "Pinus", None, "Zzyzx"])
def test_conifers_and_unknown_trees_take_the_lower_general_equation(species):
    assert carbon(species) == pytest.approx(CONIFER)
    assert carbon(species, 400) < carbon("Acer", 400)


def test_a_site_with_no_diameter_holds_nothing():
    assert carbon("Acer rubrum", math.nan) == carbon("Washingtonia robusta", math.nan, 10) == 0


def test_staff_can_give_a_species_the_general_hardwood_equation():
    table = SHIPPED_CSV.replace("General hardwoods,two_exp,", "General hardwoods,two_exp,Ginkgo biloba")
    dry = (math.exp(-2.437 + 2.418 * math.log(30)) + math.exp(-3.188 + 2.226 * math.log(30))) * 0.8
    assert carbon("Ginkgo biloba", 30, table=table) == pytest.approx(dry * 0.64)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [("General Conifer", "Conifers", "General Conifer"), (",1,737,", ",1,,", "Acer platanoides / dbh")],
)
def test_a_damaged_table_names_its_row(old, new, named):
    with pytest.raises(InputError, match=named):
        carbon("Acer rubrum", table=SHIPPED_CSV.replace(old, new))
