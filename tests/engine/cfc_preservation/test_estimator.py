import math
import statistics

import pytest

from quantification.protocols.cfc_preservation import PROTOCOL
from tests.engine.cfc_planting.support import estimated, refused

EXAMPLE = PROTOCOL.estimator.example
BY_TABLE = {"acres": 20, "use": "non-residential", "stock_from": "table", "tco2e_per_acre": 200, "canopy": 0.9}
BY_PLOTS = {"acres": 10, "use": "vegetated", "stock_from": "plots", "plot_acres": 0.1}


def hardwood_tco2e(inches):
    """The mixed hardwood equation of Jenkins et al. 2003."""
    return math.exp(-2.48 + 2.4835 * math.log(inches * 2.54)) * 0.5 * 3.67 / 1000


def released(biomass, soil, shares):
    totals = [0, *(math.floor((biomass * 0.712 + soil * 0.429) * share) for share in shares)]
    return {2030 + year: totals[year + 1] - totals[year] for year in range(len(shares))}


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        (EXAMPLE, released(50 * 120 * hardwood_tco2e(11) * 0.9, 25 * 120, (0.4, 0.8, 1))),
        # Five dwellings clear 10 acres and a tenth of the other 40.
        (EXAMPLE | {"dwellings": 5}, released(14 * 120 * hardwood_tco2e(11), 25 * 120, (0.4, 0.8, 1))),
        (
            EXAMPLE | {"acres": 1, "trees_per_acre": 2, "dbh_in": 60},
            released(2 * hardwood_tco2e(56 / 2.54) * 0.9, 60, (1,)),
        ),
        (BY_TABLE, released(4000 * 0.9 * 0.8 * 0.9, 18 * 120, (1,))),
        (
            BY_TABLE | {"acres": 301},
            released(301 * 200 * 0.9 * 0.8 * 0.9, 301 * 0.9 * 120, [year / 10 for year in range(1, 11)]),
        ),
    ],
)
def test_an_estimate_is_the_attributed_total_in_its_yearly_releases(folder, facts, expected):
    estimate = folder.estimate(**facts)
    assert estimated(estimate) == expected
    assert sum(year.pool for year in estimate.years) == math.ceil(sum(expected.values()) / 10)


def test_plots_count_their_mean_less_one_standard_error_in_the_unit_given(folder):
    inches = (12, 15, 20)
    file = folder.table("plot,species,dbh", [(plot, "Tree unknown", size) for plot, size in enumerate(inches, 1)])
    totals = [hardwood_tco2e(size) * 100 for size in inches]
    stock = statistics.mean(totals) - statistics.stdev(totals) / math.sqrt(3)
    estimate = folder.estimate(**BY_PLOTS, plots={"file": file, "dbh_unit": "in"})
    assert estimated(estimate) == released(stock * 0.9, 0, (1,))


@pytest.mark.parametrize(
    ("facts", "field"),
    [
        (EXAMPLE | {"acres": 100_001}, "acres"),
        (EXAMPLE | {"dwellings": None}, "dwellings"),
        (EXAMPLE | {"dbh_in": None}, "dbh_in"),
        (EXAMPLE | {"trees_per_acre": 1001}, "trees_per_acre"),
        (BY_TABLE | {"canopy": 0.5}, "canopy"),
        (BY_PLOTS, "plots"),
        (EXAMPLE | {"plots": "plots.csv"}, "stock_from"),
    ],
)
def test_a_bad_fact_is_named(folder, facts, field):
    with refused(field):
        folder.estimate(**facts)


@pytest.mark.parametrize(
    ("plots", "size", "plot_acres", "field"),
    [((1, 1), 30, 0.1, "plots"), ((1, 2), "thick", 0.1, "plots"), ((1, 2), 30, 6, "plot_acres")],
)
def test_bad_plots_are_named(folder, plots, size, plot_acres, field):
    file = folder.table("plot,species,dbh_cm", [(plot, "Quercus alba", size) for plot in plots])
    with refused(field):
        folder.estimate(**BY_PLOTS | {"plot_acres": plot_acres}, plots=file)


def test_a_file_of_endless_species_names_is_refused(folder):
    file = folder.table("plot,species,dbh_cm", [(number % 5, f"Oak {number}", 30) for number in range(2001)])
    with refused("plots", "at most 2,000 different species"):
        folder.estimate(**BY_PLOTS, plots=file)
