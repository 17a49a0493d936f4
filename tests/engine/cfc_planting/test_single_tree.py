"""Samples of sites. 100 large trees of 4 t and 100 small of 1 t project 500 t, or 400 t after the deduction."""

import pytest
from pytest import approx

from quantification.engine import protocol_state
from quantification.protocols.cfc_planting import PROTOCOL
from quantification.protocols.inputs import parse
from tests.engine.cfc_planting.support import GROWTH, MADE_UP, STREET, gross, refused, said, traced, visit
from tests.support.cases import codes

ALIVE = ["alive"] * 40


@pytest.fixture
def after(folder):
    """Runs the given milestones, after earlier ones in which every tree throve."""

    def run(*periods, project=STREET, references=GROWTH):
        healthy = [folder.sample(year, BDL=[30] * 40, BDS=[30] * 40) for year in (4, 6, 14)]
        earlier = [period for period in healthy if period["milestone"] < periods[0]["milestone"]]
        return folder.run(project, folder.sites(BDL=100, BDS=100), *earlier, *periods, references=references)

    return run


def designs(outcome, period):
    project, state = parse(PROTOCOL.project_model, STREET), protocol_state(PROTOCOL, outcome.state)
    return PROTOCOL.samples(project, parse(PROTOCOL.period_model, period), state)


@pytest.mark.parametrize(("sites", "size"), [(1, 1), (10, 10), (200, 66), (1000, 88), (1_000_000, 97)])
def test_sample_size_follows_cochran(folder, sites, size):
    (outcome,) = folder.run(STREET, {"milestone": 0, "trees": folder.table("tree_type,count", [("BDL", sites)])})
    assert traced(outcome, "next_sample_size") == [size]


def test_staff_may_change_the_three_figures(folder):
    table = f"sample,confidence,margin,survival,source,status,provisional\ntree sites,0.9,0.1,0.5,{MADE_UP}\n"
    planting = folder.sites(BDL=200)
    (outcome,) = folder.run(STREET, planting, references={"planting-sample-size": table})
    # 1.645² × 0.25 / 0.01 = 67.6, and 67.6 / (1 + 66.6 / 200) = 50.7.
    assert [(d.key, d.unit, d.size, d.population) for d in designs(outcome, {"milestone": 4})] == [
        ("sample", "site", 51, planting["trees"])
    ]


@pytest.mark.parametrize(("sampled", "blockers"), [(65, {"sample-too-small"}), (66, set())])
def test_a_sample_must_be_large_enough(folder, after, sampled, blockers):
    assert codes(after(folder.sample(4, BDL=["alive"] * sampled))[-1], "blocker") == blockers


def test_survival_is_by_type_and_a_replacement_is_alive(folder, after):
    large = ["alive"] * 16 + ["replaced"] * 4 + ["dead"] * 10 + ["removed"] * 10
    outcomes = after(folder.sample(4, BDL=large, BDS=ALIVE))
    assert outcomes[-1].figures["projected_tco2e"] == approx(400 * 0.5 + 100)
    assert gross(outcomes) == [40, 90]


def test_an_unsampled_type_takes_the_overall_survival(folder, after):
    outcome = after(folder.sample(4, BDL=["alive"] * 42 + ["dead"] * 28))[-1]
    assert outcome.figures["projected_tco2e"] == approx(500 * 0.6)


def test_good_survival_stops_at_the_projects_own_deduction(folder, after):
    sample = folder.sample(4, BDL=ALIVE, BDS=ALIVE)
    assert after(sample)[-1].figures["projected_tco2e"] == approx(400)
    justified = STREET | {"deduction": 0.1, "deduction_source": "City records"}
    assert after(sample, project=justified)[-1].figures["projected_tco2e"] == approx(450)


def test_a_sample_that_projects_less_than_was_issued_is_a_reversal_once(folder, after):
    fifth = ["alive"] * 8 + ["dead"] * 32
    grown = [30] * 8 + ["dead"] * 32
    outcomes = after(folder.sample(6, BDL=fifth, BDS=fifth), folder.sample(14, BDL=grown, BDS=grown))
    assert gross(outcomes) == [40, 120, 0, 0]
    assert [outcome.figures["credits_to_retire"] for outcome in outcomes] == [0, 0, 160 - 100, 0]


def test_year_14_lowers_slow_types_and_does_not_lift_fast_ones(folder, after):
    # Large: (27 / 30)² = 0.81. Small: 1. Survival is full, so the deduction decides: 0.8 × (324 + 100).
    outcomes = after(folder.sample(14, BDL=[27] * 40, BDS=[60] * 40))
    assert traced(outcomes[-1], "growth") == approx([0.81, 1])
    assert outcomes[-1].figures["projected_tco2e"] == approx(339.2)
    assert gross(outcomes) == [40, 120, 120, 33]


def test_year_14_compares_co2_and_not_mean_diameter(folder, after):
    # (10² + 40²) / (2 × 30²) = 17/18, for the unsampled small trees too; 60 of 80 sites are alive.
    outcome = after(folder.sample(14, BDL=[10, 40] * 30 + ["dead"] * 20))[-1]
    assert outcome.figures["projected_tco2e"] == approx(500 * 0.75 * 17 / 18)


def test_year_14_with_no_live_tree_loses_everything(folder, after):
    outcome = after(folder.sample(14, BDL=["removed"] * 70))[-1]
    assert (outcome.figures["projected_tco2e"], outcome.figures["credits_to_retire"]) == (0, 280)


def test_year_26_trues_up_to_the_measured_stock_and_converts(folder, after):
    outcomes = after(folder.sample(26, BDL=[70] * 30 + ["dead"] * 5 + ["removed"] * 5, BDS=[20] * 40))
    # 1.1744 × (4,900 × 75 + 400 × 100) kg, with no deduction.
    assert outcomes[-1].figures["projected_tco2e"] == approx(478.568)
    assert gross(outcomes) == [40, 120, 120, 40, 158]
    assert [outcome.converts_credits for outcome in outcomes] == [False] * 4 + [True]
    assert [outcome.vintages[0].year for outcome in outcomes] == [2000, 2004, 2006, 2014, 2026]


def test_year_26_counts_no_unsampled_type_and_can_be_a_reversal(folder, after):
    outcome = after(folder.sample(26, BDL=[50] * 70))[-1]
    assert outcome.figures["projected_tco2e"] == approx(293.6)
    assert outcome.figures["credits_to_retire"] == 320 - 293
    assert "BDS" in said(outcome, "type-not-sampled")


def test_a_diameter_beyond_the_growth_data_goes_to_the_verifier(folder, after):
    outcome = after(folder.sample(26, BDL=[70] * 39 + [101], BDS=[20] * 40))[-1]
    assert codes(outcome, "finding") == {"diameter-out-of-range"}


def test_an_estimated_growth_curve_is_provisional(folder, after):
    project = STREET | {"climate_zone": "NoEast"}
    outcomes = after(folder.sample(14, BDL=[30] * 70), project=project, references={})
    assert [[row.key for row in outcome.provisional] for outcome in outcomes] == [[], [], [], ["NoEast / BDL"]]


def test_a_live_tree_needs_its_diameter_from_year_14(folder, after):
    with refused("periods.3.sample", 'row 3: Site "BDL2" has a live tree'):
        after(folder.sample(14, BDL=[30, "replaced", "dead"]))


def test_a_replacement_below_breast_height_is_alive_and_holds_next_to_nothing(folder, after):
    outcome = after(folder.sample(14, BDL=[30, 0.1] * 35))[-1]
    assert (traced(outcome, "survival")[0], traced(outcome, "growth")[0]) == (1, approx(0.5, abs=1e-5))


@pytest.mark.parametrize(
    ("second", "words"), [("BDL1", 'row 3: Site "BDL1" is in the sample twice'), ("Z9", "is not in the planting list")]
)
def test_sampled_sites_are_distinct_and_planted(folder, after, second, words):
    with refused("periods.1.sample", words):
        after(visit(4, sample=folder.table("site_id,status", [("BDL1", "alive"), (second, "alive")])))


def test_listed_sites_that_were_never_credited_enlarge_the_draw_and_count_for_nothing(folder):
    rows = [(f"BDL{n}", "Acer rubrum") for n in range(1, 201)] + [
        (f"P{n}", "Washingtonia robusta") for n in range(1, 21)
    ]
    planting = {"milestone": 0, "trees": folder.table("site_id,species", rows)}
    first, second = folder.run(STREET, planting, folder.sample(4, BDL=["alive", "dead"] * 30, P=["alive"] * 13))
    assert designs(first, {"milestone": 4})[0].size == 73  # 66 × 220 / 200
    assert (second.figures["projected_tco2e"], codes(second, "blocker")) == (approx(400), set())


class TestPlantingKnownByCounts:
    @pytest.fixture
    def counts(self, folder):
        return {"milestone": 0, "trees": folder.table("tree_type,count", [("BDL", 100), ("BDS", 100)])}

    def typed(self, folder, large):
        rows = [(f"L{n}", "alive" if n % 2 else "dead", "BDL") for n in range(large)]
        return visit(4, sample=folder.table("site_id,status,tree_type", [*rows, ("S1", "alive", "BDS")]))

    def test_a_sample_with_types_counts_but_the_verifier_must_settle_it(self, folder, counts):
        first, second = folder.run(STREET, counts, self.typed(folder, 70))
        assert designs(first, {"milestone": 4}) == []
        assert (second.figures["projected_tco2e"], codes(second, "finding")) == (approx(300), {"sample-not-listed"})

    def test_it_cannot_have_more_sites_than_were_planted_or_leave_out_types(self, folder, counts):
        with refused("periods.1.sample", "101 sites of type BDL, but 100"):
            folder.run(STREET, counts, self.typed(folder, 101))
        with refused("periods.1.sample", "tree type"):
            folder.run(STREET, counts, folder.sample(4, BDL=ALIVE))

    def test_a_later_list_of_sites_becomes_the_population_for_good(self, folder, counts):
        sites = {"sites": folder.sites(BDL=100, BDS=100)["trees"]}
        year_4, year_6 = (folder.sample(year, BDL=ALIVE, BDS=ALIVE) for year in (4, 6))
        outcomes = folder.run(STREET, counts, year_4 | sites, year_6)
        assert designs(outcomes[0], year_4 | sites)[0].population == sites["sites"]
        assert designs(outcomes[1], year_6)[0].population == sites["sites"]
        assert (gross(outcomes), outcomes[1].checks, outcomes[2].checks) == ([40, 120, 120], [], [])
        with refused("periods.2.sites", "already listed"):
            folder.run(STREET, counts, year_4 | sites, year_6 | sites)

    @pytest.mark.parametrize("stranger", [("X1", "BDL", "dead", ""), ("X1", "", "alive", "Washingtonia robusta")])
    def test_that_list_cannot_thin_the_draw_with_sites_that_do_not_count(self, folder, counts, stranger):
        rows = [(f"{kind}{number}", kind, "alive", "") for kind in ("BDL", "BDS") for number in range(1, 101)]
        sites = folder.table("site_id,tree_type,status,species", [*rows, stranger])
        with refused("periods.1.sites", 'row 202: Site "X1" does not count'):
            folder.run(STREET, counts, folder.sample(4, BDL=ALIVE, BDS=ALIVE) | {"sites": sites})

    def test_that_list_must_agree_with_the_counts(self, folder, counts):
        with refused("periods.1.sites", "100 BDL, 99 BDS"):
            folder.run(STREET, counts, folder.sample(4, BDL=ALIVE) | {"sites": folder.sites(BDL=100, BDS=99)["trees"]})
