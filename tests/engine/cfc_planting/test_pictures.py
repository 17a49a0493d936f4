import pytest
from pytest import approx

from quantification.cases import FolderSources, load_case, run_case
from quantification.credits import CreditHistory
from quantification.engine import Carried, run_period
from quantification.messages import voice
from quantification.protocols.cfc_planting import PROTOCOL
from quantification.protocols.cfc_planting.inputs import Period, Project, State
from quantification.protocols.inputs import parse
from quantification.protocols.resuming import Past
from tests.engine.cfc_planting.support import (
    FIELD,
    GROWTH,
    GTR,
    PARK,
    STREET,
    assert_waterfalls_add_up,
    bars,
    cover,
    issued_by_year,
    scheduled,
)
from tests.support.paths import EXAMPLES

GROSS = "Projected CO2 stock at year 26, before deductions"
CASES = sorted([*EXAMPLES.rglob("planting-*.toml"), *EXAMPLES.rglob("preservation-*.toml")])


@pytest.mark.parametrize("path", CASES, ids=lambda path: str(path.relative_to(EXAMPLES)))
def test_each_example_explains_its_credits_and_says_what_each_amount_is(path):
    outcomes = run_case(load_case(path), FolderSources(path.parent))
    assert_waterfalls_add_up(outcomes)
    lines = [line for outcome in outcomes for line in outcome.trace]
    amounts = [line for line in lines if any(unit in line.unit for unit in ("CO2", "USD", "credits"))]
    assert amounts and [line.name for line in amounts if not line.basis] == []


@pytest.mark.parametrize("path", [path for path in CASES if path.parent.name == "demo"], ids=lambda path: path.stem)
def test_the_reader_s_language_changes_no_result_and_reaches_every_label(path, monkeypatch):
    class Shouting(voice.Voice):
        def text(self, template, context):
            return f"¡{template}!"

    english = run_case(load_case(path), FolderSources(path.parent))
    monkeypatch.setattr(voice, "current", Shouting)
    outcomes = run_case(load_case(path), FolderSources(path.parent))
    assert outcomes == english
    labelled = [each for outcome in outcomes for each in (*outcome.trace, *outcome.pictures.waterfall, *outcome.stated)]
    assert [each.label for each in labelled if not str(each.label).startswith("¡")] == []


def test_a_sample_shows_slow_growth_and_deaths_apart(folder):
    alive = {"BDL": ["alive"] * 10}
    periods = folder.sites(BDL=100), folder.sample(4, **alive), folder.sample(6, **alive)
    late = folder.sample(14, BDL=[27] * 7 + ["dead"] * 3) | {"credits_disallowed": 5}
    outcome = folder.run(STREET, *periods, late, references=GROWTH)[-1]
    # 400 t, × (27 / 30)² = 324, × 0.8 = 259.2, and × 0.7 in its place = 226.8. Before, 70% of 320 was claimed.
    assert bars(outcome) == approx(
        {
            GROSS: 400,
            "Growth slower than expected": -76,
            "Up-front deduction for mortality": -64.8,
            "Mortality beyond that deduction": -32.4,
            "Credited before": -219,
            "Disallowed before": -5,
            "Part of a tonne, carried forward": -0.8,
        }
    )


def test_thin_canopy_is_a_bar_of_its_own(folder):
    outcome = folder.run(PARK, folder.sites(BDL=250), cover(4, 0.014))[-1]
    # 1,000 t, less 30%, halved; 10% of 700 and 30% of 350 are released.
    assert bars(outcome) == approx(
        {
            GROSS: 1000,
            "Up-front deduction for mortality": -300,
            "Canopy below its target": -350,
            "Not yet released": -175,
            "Credited before": -70,
        }
    )


def test_plots_show_the_smaller_pool_and_the_stocking_apart(folder):
    project = {key: FIELD[key] for key in ("method", "acres", "planting_date")} | {"gtr_table": "X1"}
    steps = bars(folder.run(project, {"milestone": 0}, folder.plots(4, [3] * 60), references=GTR)[-1])
    # 20 t C an acre in all at age 25, 11 in live trees at 26, and 300 of 400 trees.
    assert steps[GROSS] == approx(734)
    assert steps["Plots count only the carbon of live trees"] == approx(403.7 - 734)
    assert steps["Fewer trees than full stocking"] == approx(-403.7 / 4)


@pytest.mark.parametrize("done", [1, 2, 3, 4, 5])
@pytest.mark.parametrize("share", [1, 0.77, 0.15, 0.05])
def test_the_schedule_is_what_later_milestones_bring_if_the_projection_holds(folder, done, share):
    held = 1 if done == 1 else share
    targets = {4: 0.028, 6: 0.115, 14: 0.46, 26: 1}
    later = [cover(year, target * held) for year, target in targets.items()]
    outcomes = folder.run(FIELD | {"acres": 10.37}, {"milestone": 0}, *later)
    assert scheduled(outcomes[done - 1]) == issued_by_year(outcomes[done:])


def test_the_stock_is_a_forecast_until_year_26(folder):
    outcomes = folder.run(FIELD, {"milestone": 0}, *(cover(year, 0.9) for year in (4, 6, 14, 26)))
    first, last = ([tuple(point.model_dump().values()) for point in outcomes[at].pictures.stocks] for at in (0, -1))
    assert first == [(2000, 0, 0, False), (2026, 1000, 0, True)]
    assert last == [(2000, 0, 0, False), (2026, 900, 0, False)]
    assert scheduled(outcomes[0]) == {2004: 300, 2006: 300, 2014: 100, 2026: 200}


def test_a_project_from_an_earlier_registry_is_pictured_too(folder):
    project, past = parse(Project, FIELD), Past(CreditHistory(claimed=400), last_vintage=2004)
    state = PROTOCOL.resumption.complete(project, State(milestone=4, planting={"index_tco2e_per_acre": 100}), past)
    carried = Carried(credits=past.credits, protocol=state.model_dump(mode="json"))
    outcome = run_period(PROTOCOL, project, parse(Period, cover(6, 0.2)), carried, FolderSources(folder.path))
    assert bars(outcome) == approx({GROSS: 1000, "Not yet released": -300, "Credited before": -400})
    assert scheduled(outcome) == {2014: 100, 2026: 200}
