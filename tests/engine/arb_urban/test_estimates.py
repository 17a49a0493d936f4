import csv
import itertools
import math

import pytest

from quantification.errors import InputError
from quantification.intake.options import NeedsAnswer
from quantification.protocols.arb_urban import PROTOCOL
from quantification.reference.table import SHIPPED
from tests.support.cases import estimated

RATES = {"growth_in": 0.5, "mortality_pct": 0}
EXAMPLE = PROTOCOL.estimator.example
with (SHIPPED / "arb-equations.csv").open() as file:
    ROWS = {row["species"]: row for row in csv.DictReader(file) if row["form"] == "dbh"}


def tco2e(species, dbh_cm):
    """For the equations that give fresh weight, by Appendix B's steps."""
    row = ROWS[species]
    dry_share = {"hardwood": 0.56, "conifer": 0.48}[row["wood"]]
    return float(row["a"]) * dbh_cm ** float(row["b"]) * dry_share * 1.28 * 0.5 * 3.67 / 1000


def to_date(estimate):
    return list(itertools.accumulate(year.operator for year in estimate.years))


def test_example_follows_growth_deaths_and_the_default(tmp_path):
    estimate = estimated(PROTOCOL, EXAMPLE, tmp_path)
    alive = [round(2000 * 0.98**years) for years in range(26)]
    stock = [trees * tco2e("General Broadleaf", 2.54 * (1.5 + years / 2)) for years, trees in enumerate(alive)]
    expected = [math.floor(stock[years] - stock[0] - 0.00417 * sum(alive[1 : years + 1])) for years in range(1, 26)]
    assert [year.year for year in estimate.years] == list(range(2030, 2055))
    assert to_date(estimate) == expected
    assert estimate.to_pool == 0
    assert estimate.remarks == []


def test_file_takes_the_place_of_the_trees(tmp_path):
    rows = [f"{number},Cedrus deodara,{4 + number % 2},alive" for number in range(100)]
    file = "\n".join(["Id,Species,DBH (in),Status", *rows, "100,Cedrus deodara,30,dead", "101,Cedrus deodara,,stump"])
    estimate = estimated(PROTOCOL, EXAMPLE | RATES | {"gallons": 50}, tmp_path, inventory=file)
    gained = sum(
        50 * (tco2e("General Conifer", 2.54 * (at + 12.5)) - tco2e("General Conifer", 2.54 * at)) for at in (4, 5)
    )
    assert estimate.to_operator == math.floor(gained - 25 * 50 * 0.00878)
    assert any("1 row of your file is left out" in line for line in estimate.remarks)
    assert any("100 live trees" in line for line in estimate.assumptions)


def test_deaths_fall_evenly_on_sizes_in_any_order_of_rows(tmp_path):
    rows = [f"{number},Ginkgo biloba,{5 if number < 500 else 20}" for number in range(1000)]
    facts = {"growth_in": 0.5, "mortality_pct": 1, "gallons": 0}
    forward, backward = (
        estimated(PROTOCOL, facts, tmp_path, inventory="\n".join(["Id,Species,DBH (cm)", *order]))
        for order in (rows, rows[::-1])
    )
    gained = sum(
        500 * (0.99**25 * tco2e("General Broadleaf", at + 31.75) - tco2e("General Broadleaf", at)) for at in (5, 20)
    )
    assert forward.years == backward.years
    assert forward.to_operator == pytest.approx(gained, rel=0.005)


def test_credits_that_later_deaths_take_back_are_told(tmp_path):
    estimate = estimated(PROTOCOL, EXAMPLE | {"mortality_pct": 20, "gallons": 0}, tmp_path)
    assert estimate.to_operator > 0
    # The 8 trees that are left hold less than the 2,000 did, so every credit is lost.
    assert 8 * tco2e("General Broadleaf", 2.54 * 14) < 2000 * tco2e("General Broadleaf", 2.54 * 1.5)
    assert f"{estimate.to_operator} of these credits would have to be retired" in estimate.remarks[0]


def test_growth_past_an_equations_range_is_told(tmp_path):
    # Red maple's equation ends at 35 cm, and 25 years add 31.75 cm.
    file = "Id,Species,DBH (cm)\n1,Acer rubrum,3\n2,Acer rubrum,4\n3,Acer rubrum,5"
    (remark,) = estimated(PROTOCOL, RATES, tmp_path, inventory=file).remarks
    assert remark.startswith("2 trees end outside")


def test_fuel_that_outweighs_all_growth_is_told(tmp_path):
    estimate = estimated(PROTOCOL, EXAMPLE | RATES | {"trees": 10, "gallons": 1000}, tmp_path)
    assert estimate.to_operator == 0
    assert "emits more CO2 than they take up" in estimate.remarks[0]


def test_all_trees_may_die(tmp_path):
    assert estimated(PROTOCOL, EXAMPLE | {"trees": 1, "mortality_pct": 20}, tmp_path).to_operator == 0


@pytest.mark.parametrize(
    ("facts", "files", "field"),
    [
        (RATES, {}, "trees"),
        (EXAMPLE | {"trees": 20_001}, {}, "trees"),
        (EXAMPLE | {"growth_in": 0}, {}, "growth_in"),
        (RATES, {"inventory": "Species,DBH (cm),Status\nAcer rubrum,20,dead"}, "inventory"),
    ],
)
def test_bad_facts_are_named(tmp_path, facts, files, field):
    with pytest.raises(InputError) as caught:
        estimated(PROTOCOL, facts, tmp_path, **files)
    assert [problem.field for problem in caught.value.problems] == [field]


def test_a_doubt_about_the_file_stays_a_question(tmp_path):
    with pytest.raises(NeedsAnswer):
        estimated(PROTOCOL, RATES, tmp_path, inventory="Species,DBH\nAcer rubrum,20")
