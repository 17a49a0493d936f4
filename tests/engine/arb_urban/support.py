"""Small ARB projects whose stocks can be read off the page."""

import csv
import itertools

from quantification.reference.table import SHIPPED
from tests.support.cases import explained, quantify

PROTOCOL_ID = "arb-urban-2010"
HEADER = (SHIPPED / "arb-equations.csv").read_text().splitlines()[0]
# 1562.5 × 1.28 × 0.5 = 1,000, so that every tree holds one tonne of carbon for each centimetre of diameter.
TONNE_A_CM = f"""{HEADER}
General Broadleaf,dbh,,B.1,hardwood,1562.5,1,,,dry_weight_kg,1,,,,Made up,Made up,no
General Conifer,dbh,,B.1,conifer,1562.5,1,,,dry_weight_kg,1,,,,Made up,Made up,no
"""
UTILITY = {
    "entity": "utility",
    "commencement_date": "2010-03-01",
    "planned_sites": 1000,
    "required_by_law": False,
    "natural_forest": False,
    "initial_stock_tc": 100,
    "initial_stock_source": "Planting records",
}
CITY = UTILITY | {
    "entity": "municipality",
    "baseline_planted": 100,
    "baseline_removed": 120,
    "expected_sites_per_year": 50,
}
NO_FUEL = {"fuel": [{"fuel": "motor-gasoline", "gallons": 0}]}
GAIN = {"planted": 500, "removed": 100}
SMALL_LOSS = {"planted": 100, "removed": 101}


def without(facts, *names):
    return {name: value for name, value in facts.items() if name not in names}


def check(outcome, code):
    (found,) = (check for check in outcome.checks if check.code == code)
    return found


def line(outcome, name):
    (found,) = (line for line in outcome.trace if line.name == name)
    return found


def figure(outcomes, name):
    return [line(outcome, name).value for outcome in outcomes]


def vintages(outcome):
    return {vintage.year: vintage.gross for vintage in outcome.vintages}


class Town:
    """Writes inventories into a folder, and runs cases on them."""

    def __init__(self, folder):
        self.folder = folder
        self._numbers = itertools.count()

    def table(self, trees):
        """A tree is a diameter in cm, or a dict of columns. Ids count from 1, and trees stand 11 m apart."""
        rows = [
            {"tree_id": number, "species": "Ginkgo biloba", "latitude": 38 + number / 10_000, "longitude": -121.5}
            | (tree if isinstance(tree, dict) else {"dbh_cm": tree})
            for number, tree in enumerate(trees, 1)
        ]
        name = f"table-{next(self._numbers)}.csv"
        with (self.folder / name).open("w", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
            writer.writeheader()
            writer.writerows(rows)
        return name

    def census(self, year, *trees, **inputs):
        return {"year": year, "trees": self.table(trees), **NO_FUEL, **inputs}

    def sample(self, year, strata, **inputs):
        """`strata` maps a name to its number of sites and its sampled trees."""
        rows = [
            {"stratum": name} | (tree if isinstance(tree, dict) else {"dbh_cm": tree})
            for name, (_, trees) in strata.items()
            for tree in trees
        ]
        sites = {name: count for name, (count, _) in strata.items()}
        return {"year": year, "sample": self.table(rows), "strata": sites, **NO_FUEL, **inputs}

    def run(self, project, *periods, equations=TONNE_A_CM):
        references = {"arb-equations": equations} if equations else None
        return explained(quantify(PROTOCOL_ID, project, *periods, folder=self.folder, references=references))
