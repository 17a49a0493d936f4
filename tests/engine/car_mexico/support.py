"""Cases with every eligibility fact given, so that a test sees only the check that it provokes."""

import csv
from datetime import date

import pytest

from quantification.errors import InputError
from quantification.protocols.car_mexico.tables import PLOTS
from tests.support.cases import explained, quantify

SOURCE = "Made up for the test"
PLOT_COLUMNS = [column.name for column in PLOTS.columns]
# With biomass = 10 × D, a tree holds D × 10 / 1000 × 0.5 × 3.67 tCO2e.
LINEAR = [{"species": genus, "a": 10, "b": 1, "source": SOURCE} for genus in ("Pinus", "Quercus")]
TONNES_PER_CM = 0.01835


def given(**fields):
    return {name: value for name, value in fields.items() if value is not None}


def area(name="a", activity="large-urban", hectares=10, baseline=1000, **facts):
    usual = {"additional": True, "baseline_source": None if baseline is None else SOURCE}
    if activity in ("restoration", "reforestation", "agroforestry", "silvopastoral"):
        usual |= {"leakage_risk": 0, "leakage_source": SOURCE}
    return given(name=name, activity=activity, hectares=hectares, baseline_tco2e=baseline, **usual | facts)


def project(*areas, start="2020-01-01", **facts):
    return {"start": start, "areas": list(areas) or [area()], **facts}


def report(**fields):
    return given(**{"deep_ripped_hectares": 0} | fields)


def stated(stock, error=4, **fields):
    usual = {"stock_source": SOURCE, "plot_count": 40, "oldest_plot_on": "2020-06-01"}
    return report(stock_tco2e=stock, sampling_error_pct=error, **usual | fields)


def period(end, a=None, contract=30, *, areas=None, **fields):
    """`end` is a year or a date, and `a` is the report of the area of that name."""
    usual = {"broadcast_fertiliser": False, "loss_cause": "unavoidable", "loss_explanation": "A fire"}
    return given(
        end=str(date(end, 12, 31)) if isinstance(end, int) else end,
        contract_years=contract,
        areas=given(a=a) | (areas or {}),
        **usual | fields,
    )


def run(facts, *periods, **options):
    """A first period has nothing to lose, so it goes without the usual cause of a loss."""
    first = {name: value for name, value in periods[0].items() if not name.startswith("loss_")}
    return explained(quantify("car-mexico-2019", facts, first, *periods[1:], **options))


def yearly(*reports, facts=None, **options):
    """Periods from 2020 on. A number is a stated stock with no deduction."""
    reports = [each if isinstance(each, dict) else stated(each) for each in reports]
    return run(facts or project(), *(period(2020 + index, each) for index, each in enumerate(reports)), **options)


def series(outcomes, name):
    return [outcome.figures[name] for outcome in outcomes]


def lines(outcome, name):
    return {line.scope: line.value for line in outcome.trace if line.name == name}


def refusal(facts, *periods, **options):
    with pytest.raises(InputError) as caught:
        run(facts, *periods, **options)
    return caught.value.problems[0]


def tree(dbh=40, species="Pinus patula", **fields):
    return {"species": species, "dbh_cm": dbh, "height_m": 20, "vigor": 1} | fields


def plot_rows(plots, day="2020-12-31"):
    """`plots` is a list of lists of trees; they are numbered from 1."""
    rows = []
    for number, trees in enumerate(plots, 1):
        place = {"plot": number, "measured_on": day, "latitude": 19 + number / 1000, "longitude": -98.5}
        rows += [place | {"tree": index} | each for index, each in enumerate(trees, 1)] or [place]
    return rows


def write(path, rows, columns=PLOT_COLUMNS):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, columns)
        writer.writeheader()
        writer.writerows(rows)
    return path.name
