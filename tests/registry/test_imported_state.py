"""No tonne is credited again. Each example moves in after each of its periods, and must earn what it would have."""

from dataclasses import replace
from datetime import date

import pytest

from quantification.cases import FolderSources, load_case, run_case
from quantification.engine import run_period
from registry.imports.planning import Plan
from registry.imports.reading import Tables
from tests.support.cases import explained
from tests.support.moving_in import CREDIT_COLUMNS, KEY_COLUMNS, PROJECT_COLUMNS, as_csv_files, key_rows
from tests.support.paths import EXAMPLES

# The totals that an import works out from the ranges, and the tables that it cannot bring.
TOTALS = ("account.released", "account.reductions", "earned_tco2e", "entitlement_tco2e")
TABLES = ("census.", "site_list.", "uploads.")
CASES = ["urban-census", "preservation-60-acres", "planting-clustered", "planting-area", "mexico-table-5-5"]


def move_in(folder, case, outcomes, changes=None, leave_out=TOTALS + TABLES):
    """(carried state, problems). `changes` gives other values to keys of the State sheet."""
    carried, first, credits = outcomes[-1].state, 1, []
    for vintage in (vintage for outcome in outcomes for vintage in outcome.vintages if vintage.gross):
        credits.append(["P", "OLD", first, first + vintage.gross - 1, vintage.year, "held", "Operator"])
        first += vintage.gross
    state = [row for row in key_rows("P", carried.protocol) if not any(part in row[1] for part in leave_out)]
    project = ["P", "A project", case.protocol.id, case.protocol.countries[0], "Operator", "2020-01-01", 1]
    sheets = {
        "Organisations": [["Name", "Kind"], ["Operator", "operator"]],
        "Projects": [[*PROJECT_COLUMNS, "Credits made good"], [*project, carried.credits.compensated]],
        "Facts": [KEY_COLUMNS, *key_rows("P", case.project.model_dump(mode="json", exclude_unset=True))],
        "State": [KEY_COLUMNS, *([row[0], row[1], (changes or {}).get(row[1], row[2])] for row in state)],
        "Credits": [CREDIT_COLUMNS, *credits],
    }
    tables = Tables()
    for file in as_csv_files(sheets):
        (folder / file.name).write_bytes(file.read())
        tables.read(folder / file.name, file.name)
    plan = Plan(tables)
    # Worked examples leave out the facts of eligibility, which are not what is tested here.
    return plan.projects[0].carried, [str(each) for each in tables.problems if "On the Facts sheet" not in each.message]


def history_of(name):
    case = load_case(path := EXAMPLES / f"{name}.toml")
    if name.startswith("planting"):
        # Without a date, a planting's vintages are no years.
        case = replace(case, project=case.project.model_copy(update={"planting_date": date(1995, 4, 1)}))
    return case, FolderSources(path.parent), run_case(case, FolderSources(path.parent))


def credits_after(case, sources, carried, periods):
    earned = []
    for period in periods:
        outcome = run_period(case.protocol, case.project, period, carried, sources)
        explained([outcome])
        earned.append((outcome.figures["credits_gross"], outcome.figures["credits_to_retire"]))
        carried = outcome.state
    return earned


@pytest.fixture(autouse=True)
def every_vintage_is_past(monkeypatch):
    monkeypatch.setattr("registry.imports.planning.timezone.localdate", lambda: date(2200, 1, 1))


@pytest.mark.parametrize("name", [*CASES, "mexico-reversal", "mexico-reforestation", "mexico-canopy", "urban-sample"])
def test_a_project_that_moves_in_earns_what_it_would_have_and_never_more(tmp_path, name):
    case, sources, outcomes = history_of(name)
    unbroken = [(each.figures["credits_gross"], each.figures["credits_to_retire"]) for each in outcomes]
    for moved in range(1, len(outcomes) + 1):
        exact, problems = move_in(tmp_path, case, outcomes[:moved], leave_out=TABLES)
        assert problems == []
        assert credits_after(case, sources, exact, case.periods[moved:]) == unbroken[moved:]

        whole_credits, problems = move_in(tmp_path, case, outcomes[:moved])
        if any(lost for _, lost in unbroken[:moved]) and problems:
            assert "after a loss, give account.reductions" in problems[0]
            continue
        assert problems == []
        later = sum(gross for gross, _ in credits_after(case, sources, whole_credits, case.periods[moved:]))
        assert 0 <= sum(gross for gross, _ in unbroken[moved:]) - later <= 1


@pytest.mark.parametrize("name", CASES)
def test_credits_without_their_state_are_refused(tmp_path, name):
    case, _, outcomes = history_of(name)
    assert "This is required" in move_in(tmp_path, case, outcomes[:2], leave_out=[""])[1][0]


@pytest.mark.parametrize("name", [case for case in CASES if not case.startswith("preservation")])
def test_a_state_that_is_ahead_of_its_ranges_is_refused(tmp_path, name):
    case, _, outcomes = history_of(name)
    without_ranges = [outcome.model_copy(update={"vintages": []}) for outcome in outcomes[:2]]
    assert "the serial ranges" in " ".join(move_in(tmp_path, case, without_ranges, leave_out=TABLES)[1])


@pytest.mark.parametrize(
    ("name", "moved", "key", "value", "words"),
    [
        ("urban-census", 1, "stock_tc", 0, "credited again"),
        ("planting-clustered", 2, "milestone", 0, "at most"),
        ("planting-clustered", 4, "milestone", 6, "later than this allows"),
        ("mexico-table-5-5", 2, ".deducted_tco2e", 0, "credited again"),
        ("mexico-table-5-5", 2, ".layers.1.share", 0, "tonnes × shares"),
        ("mexico-table-5-5", 2, ".method", "", "required"),
        ("preservation-60-acres", 1, "first_issued_on", "", "required"),
    ],
)
def test_an_understated_state_is_refused(tmp_path, name, moved, key, value, words):
    case, _, outcomes = history_of(name)
    key = f"areas.{case.project.areas[0].name}{key}" if key.startswith(".") else key
    assert words in " ".join(move_in(tmp_path, case, outcomes[:moved], {key: value})[1])
