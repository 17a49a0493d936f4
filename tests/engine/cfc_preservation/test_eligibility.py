from datetime import date

import pytest
from pytest import approx

from quantification.cases import FolderSources, differences, load_case, run_case
from quantification.engine import screen
from quantification.protocols.cfc_preservation import PROTOCOL
from quantification.protocols.cfc_preservation.period import State
from quantification.protocols.cfc_preservation.project import Project
from quantification.protocols.inputs import parse
from tests.engine.cfc_planting.support import assert_demo_is_ready, refused, said
from tests.engine.cfc_preservation.support import WOOD, measured, zoned
from tests.support.cases import codes
from tests.support.paths import EXAMPLES

NO_PERIMETER = {"developed_perimeter": 0.49}
SOLD = NO_PERIMETER | {"land_value_usd_per_acre": 10_001, "land_value_date": "2016-03-01"}


@pytest.mark.parametrize("name", ["60-acres", "mixed-zones"])
def test_examples(name):
    case = load_case(EXAMPLES / f"preservation-{name}.toml")
    assert all(case.expected)
    assert differences(case, run_case(case, FolderSources(EXAMPLES))) == []


@pytest.mark.parametrize("name", ["gtr-table", "i-tree", "plot-inventory"])
def test_demos(name):
    assert_demo_is_ready(EXAMPLES / "demo" / f"preservation-{name}.toml")


@pytest.mark.parametrize(
    ("change", "clause"),
    [
        ({}, None),
        ({"location": "adjoining"}, None),
        ({"location": "elsewhere"}, "1.3"),
        ({"precipitation_in": 20, "canopy": 0.8}, None),
        ({"precipitation_in": 20, "canopy": 0.79}, "1.4.C"),
        ({"precipitation_in": 19.9, "canopy": 0.6}, None),
        ({"precipitation_in": 19.9, "canopy": 0.59}, "1.4.C"),
        ({"credit_right": "none"}, "1.5"),
        ({"credit_right": "agreement"}, "1.5.C"),
        ({"credit_right": "agreement", "agreement_recorded": False}, "1.5.C"),
        ({"credit_right": "agreement", "agreement_recorded": True}, None),
        ({"credit_right": "agreement", "land": "public"}, None),
        ({"commitment_years": 99}, "4.1"),
        ({"commitment": "government-plan"}, "4.1.A"),
        ({"commitment": "government-plan", "land": "public"}, None),
        ({"previously_protected": True}, "4.2"),
        ({"non_forest_use_allowed": False}, "4.3.A"),
        ({"overlay": "prohibits"}, "4.3.A"),
        ({"overlay": "ruled-developable"}, None),
        (NO_PERIMETER, "4.3"),
        (NO_PERIMETER | {"appraised_higher_if_converted": True}, None),
        (SOLD, None),
        (SOLD | {"land_value_usd_per_acre": 10_000}, "4.3"),
        (SOLD | {"land_value_date": "2016-02-29"}, "4.3"),
        (SOLD | {"land_value_date": "2019-03-02"}, "4.3"),
        ({"application_date": "2020-03-01"}, None),
        ({"application_date": "2020-03-02"}, "5"),
        ({"application_date": "2019-02-28"}, "4.1, 5"),
        ({"commitment_date": "2017-11-01", "application_date": "2018-01-01"}, None),
        ({"commitment_date": "2017-10-31", "application_date": "2018-01-01"}, "5"),
    ],
)
def test_each_rule_blocks_at_its_edge(change, clause):
    checks = screen(PROTOCOL, parse(Project, WOOD | change))
    assert [(check.level, check.clause) for check in checks] == ([("blocker", clause)] if clause else [])
    assert all(check.remedy for check in checks)


@pytest.mark.parametrize("fact", sorted(set(WOOD) - {"zones", "climate_zone"}))
def test_a_missing_fact_is_not_shown(fact):
    (check,) = screen(PROTOCOL, parse(Project, WOOD | {fact: None}))
    assert check.level == "blocker" and check.message.startswith("Not shown")


class TestDisplacement:
    ZONES = (
        {"use": "residential", "acres": 4, "dwellings": 8},
        {"use": "non-residential", "acres": 4, "buildable_sq_ft": 50_000},
        {"use": "vegetated", "acres": 2},
    )
    PARCELS = (
        {
            "name": "A",
            "use": "residential",
            "acres": 1,
            "tree_cover": 0.7,
            "existing_dwellings": 1,
            "added_dwellings": 8,
        },
        {
            "name": "B",
            "use": "non-residential",
            "acres": 2,
            "tree_cover": 0.4,
            "existing_sq_ft": 1,
            "added_sq_ft": 50_000,
        },
        {"name": "C", "use": "vegetated", "acres": 2, "tree_cover": 0},
    )

    def run(self, folder, index=0, zones=ZONES, **change):
        parcels = [{"in_same_urban_area": True} | parcel for parcel in self.PARCELS]
        parcels[index] |= change
        project = zoned(*zones, displacement_sites_identified=True, displacement_parcels=parcels)
        return folder.run(project, measured(1100))[0]

    def test_enough_parcels_at_30_percent_cover_waive_the_deduction(self, folder):
        outcome = self.run(folder)
        assert (outcome.figures["attributed_tco2e"], codes(outcome, "blocker")) == (approx(900 + 5.6 * 120), set())

    @pytest.mark.parametrize(
        ("index", "change", "words"),
        [
            (0, {"tree_cover": 0.71}, "30.2% tree cover"),
            (0, {"added_dwellings": 7}, "7 dwellings, of 8"),
            (0, {"existing_dwellings": 0}, "no dwelling yet"),
            (0, {"in_same_urban_area": False}, "urban area"),
            (1, {"added_sq_ft": 49_999}, "49,999 sq ft, of 50,000"),
            (1, {"existing_sq_ft": 0}, "no floor space yet"),
            (1, {"use": "farmland"}, "zoned for a use"),
            (2, {"tree_cover": 0.01, "acres": 20}, "must have none"),
            (2, {"acres": 1.5}, "1.5 acres, of 2"),
            (0, {"zones": (ZONES[0], ZONES[1] | {"buildable_sq_ft": None}, ZONES[2])}, "does not give the floor space"),
        ],
    )
    def test_parcels_that_fail_bear_the_deduction(self, folder, index, change, words):
        outcome = self.run(folder, index, **change)
        assert words in said(outcome, "displacement-parcels")
        assert outcome.figures["attributed_tco2e"] == approx(900 * 0.712 + 672 * 0.429)

    def test_a_claim_without_parcels_is_not_shown(self, folder):
        (outcome,) = folder.run(WOOD | {"displacement_sites_identified": True}, measured(1100))
        assert codes(outcome, "blocker") == {"displacement-parcels"}

    def test_a_parcel_counts_once(self, folder):
        with refused("project.displacement_parcels.1.name"):
            self.run(folder, 1, name="a")


@pytest.mark.parametrize(
    ("zone", "field"),
    [
        ({"use": "non-residential", "acres": -1}, "acres"),
        ({"use": "residential", "acres": 1}, "dwellings"),
        ({"use": "farmland", "acres": 1}, "impervious_limit"),
        ({"use": "non-residential", "acres": 1, "impervious_limit": 35}, "impervious_limit"),
        ({"use": "non-residential", "acres": 1, "dwellings": 3}, "dwellings"),
        ({"use": "vegetated", "acres": 1, "impervious_limit": 0.5}, "impervious_limit"),
        ({"use": "non-residential", "acres": 1, "existing_impervious_acres": 2}, "existing_impervious_acres"),
    ],
)
def test_a_bad_zone_names_its_field(folder, zone, field):
    with refused(f"project.zones.0.{field}"):
        folder.run(zoned(zone), measured(1100))


def test_duties_run_every_three_years_to_the_end_of_the_commitment():
    duties = PROTOCOL.deadlines(parse(Project, WOOD), State(), date(2019, 7, 1))
    monitoring = [duty for duty in duties if duty.kind == "monitoring"]
    assert [duty.due for duty in monitoring] == [date(year, 7, 1) for year in range(2022, 2119, 3)]
    assert any("topsoil" in question for question in monitoring[0].content)
    assert {duty.due for duty in duties if duty.kind == "document"} == {date(2020, 1, 1)}
    assert (duties[-1].key, duties[-1].due) == ("final-report", date(2119, 3, 1))
