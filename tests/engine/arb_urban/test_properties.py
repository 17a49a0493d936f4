import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from quantification.cases import FolderSources, parse_case, run_case
from quantification.engine import Carried, run_period
from tests.engine.arb_urban.support import CITY, PROTOCOL_ID, TONNE_A_CM, Town, figure, vintages
from tests.support.cases import SourcesWithTables, codes

seeded = settings(derandomize=True, max_examples=20, deadline=None)
years = st.fixed_dictionaries(
    {
        "gap": st.sampled_from([1, 1, 1, 3]),
        "growth": st.integers(-15, 25),
        "planted": st.integers(0, 100),
        "removed": st.integers(0, 60),
        "gallons": st.integers(0, 3000),
        "leakage_confirmed": st.sampled_from([False, False, False, True]),
        "sampled": st.booleans(),
    }
)
histories = st.lists(years, min_size=1, max_size=8)
trees = st.fixed_dictionaries(
    {
        "species": st.sampled_from(["Acer rubrum", "Tilia cordata", "Picea", "Washingtonia robusta", ""]),
        "dbh_cm": st.integers(30, 1200).map(lambda mm: mm / 10),
        "height_m": st.integers(3, 30),
    }
)


def case_of(town, history):
    year, dbh, periods = 2009, 50, []
    for facts in history:
        year, dbh = year + facts["gap"], max(10, dbh + facts["growth"])
        inputs = {name: facts[name] for name in ("planted", "removed", "leakage_confirmed")}
        inputs["fuel"] = [{"fuel": "diesel-2", "gallons": facts["gallons"]}]
        pair = [dbh - 4, dbh + 4]
        sampled = facts["sampled"]
        periods.append(town.sample(year, {"a": (2, pair)}, **inputs) if sampled else town.census(year, *pair, **inputs))
    case = parse_case({"protocol": PROTOCOL_ID, "project": CITY, "periods": periods})
    return case, SourcesWithTables(town.folder, {"arb-equations": TONNE_A_CM})


@seeded
@given(histories)
def test_credits_are_whole_and_never_pass_what_was_earned_or_is_stored(tmp_path_factory, history):
    outcomes = run_case(*case_of(Town(tmp_path_factory.mktemp("town")), history))
    issued = retired = earned = 0
    for facts, outcome in zip(history, outcomes, strict=True):
        figures = {line.name: line.value for line in outcome.trace}
        assert all(type(n) is int and n >= 0 for name, n in figures.items() if name.startswith("credits_"))
        assert figures["credits_pool"] == 0
        assert figures["credits_operator"] == figures["credits_gross"] == sum(vintages(outcome).values())
        issued += figures["credits_gross"]
        retired += figures["credits_to_retire"]
        earned += figures["reductions_tco2e"]
        assert issued <= figures["entitlement_tco2e"] + 1e-6
        assert issued - retired <= max(0, (figures["carbon_stock_tc"] - 100) * 3.67) + 1e-6
        if figures["credits_gross"]:
            assert issued <= earned - figures["held_tco2e"] - figures["forfeited_tco2e"] + 1e-6
        if facts["gap"] == 1 and (facts["leakage_confirmed"] or facts["planted"] < facts["removed"]):
            assert figures["credits_gross"] == 0


@seeded
@given(histories)
def test_period_by_period_equals_all_at_once(tmp_path_factory, history):
    case, sources = case_of(Town(tmp_path_factory.mktemp("town")), history)
    stored = Carried().model_dump_json()
    for period, expected in zip(case.periods, run_case(case, sources), strict=True):
        outcome = run_period(case.protocol, case.project, period, Carried.model_validate_json(stored), sources)
        assert outcome == expected
        # A database may reorder keys.
        stored = json.dumps(outcome.state.model_dump(mode="json"), sort_keys=True)


@seeded
@given(st.lists(trees, min_size=2, max_size=12), st.randoms(use_true_random=False))
def test_row_order_and_units_do_not_matter(tmp_path_factory, rows, random):
    town = Town(tmp_path_factory.mktemp("town"))
    rows = [row | {"tree_id": number, "latitude": 38 + number**2 / 10_000} for number, row in enumerate(rows)]
    imperial = [
        {name: value for name, value in row.items() if name not in ("dbh_cm", "height_m")}
        | {"dbh_in": f"{row['dbh_cm'] / 2.54:.9f}", "height_ft": f"{row['height_m'] / 0.3048:.9f}"}
        for row in rows
    ]
    project = CITY | {"initial_stock_tc": 0}
    plain, shuffled, converted = (
        town.run(project, town.census(2010, *each), equations=None)[0]
        for each in (rows, random.sample(rows, len(rows)), imperial)
    )
    assert shuffled.trace == plain.trace
    assert converted.figures == pytest.approx(plain.figures)


def test_many_small_periods_lose_no_fraction(town):
    outcomes = town.run(CITY, *(town.census(2010 + age, 100.1 + age / 10) for age in range(10)))
    assert sum(figure(outcomes, "credits_gross")) == math.floor(3.67)


def test_a_new_table_of_equations_is_a_finding(town):
    periods = [town.census(2010, 110), town.census(2011, 110)]
    case = parse_case({"protocol": PROTOCOL_ID, "project": CITY, "periods": periods})
    first, same = town.run(CITY, *periods)
    changed = run_period(case.protocol, case.project, case.periods[1], first.state, FolderSources(town.folder))
    assert ["equations-changed" in codes(outcome, "finding") for outcome in (same, changed)] == [False, True]
