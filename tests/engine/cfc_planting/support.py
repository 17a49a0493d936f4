"""Small City Forest Credits cases whose figures can be worked out on paper. Every table here is made up."""

import csv
import itertools
import json
from contextlib import contextmanager

import pytest
from hypothesis import HealthCheck, settings
from pyproj import Geod
from shapely.geometry import shape

from quantification.cases import FolderSources, load_case, run_case
from quantification.engine import Carried, protocol_state, run_period
from quantification.errors import InputError
from quantification.estimates import estimate
from quantification.pictures import UNEXPLAINED
from quantification.protocols import get_protocol
from quantification.protocols.inputs import parse
from tests.support.cases import quantify

seeded = settings(
    derandomize=True, max_examples=6, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
MADE_UP = "Made up,Made up,no"
GTR = {
    "gtr-ne-343": f"""table,forest_type,age,live_tree_tc_per_acre,total_nonsoil_tc_per_acre,source,status,provisional
X1,Made up,5,1,2,{MADE_UP}
X1,Made up,25,10,20,{MADE_UP}
X1,Made up,35,20,40,{MADE_UP}
X2,Made up,25,1,1,Made up,Made up,yes
"""
}
# Every type is 30 cm at age 14, and holds 0.001 × d² × 500 × 1.28 × 0.5 × 3.67 = 1.1744 d² kg.
GROWTH = {
    "zone-tree-types": "zone,tree_type,species,dbh_form,dbh_a,dbh_b,dbh_c,dbh_d,dbh_valid_max_cm,volume_a,volume_b,"
    "dw_density_kg_m3,source,status,provisional\n"
    + "".join(f"MidWst,{kind},Made up,lin,2,2,,,100,0.001,2,500,{MADE_UP}\n" for kind in ("BDL", "BDM", "BDS"))
}
DATED = {"climate_zone": "MidWst", "planting_date": "2000-05-01", "co2_index_source": "A local study"}
STREET = DATED | {
    "method": "single-tree",
    "planted_10_feet_apart": True,
    "co2_index_kg": {"BDL": 4000, "BDM": 2000, "BDS": 1000},
}
PARK = STREET | {"method": "clustered", "acres": 4}
FIELD = DATED | {"method": "area", "acres": 10, "co2_index_tco2e_per_acre": 100}


class Folder:
    """Writes tables into a folder, and runs cases on them."""

    def __init__(self, path, protocol):
        self.path, self.protocol = path, protocol
        self._numbers = itertools.count()

    def table(self, header, rows):
        name = f"table-{next(self._numbers)}.csv"
        with (self.path / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([header.split(","), *rows])
        return name

    def run(self, project, *periods, references=None):
        outcomes = quantify(self.protocol, project, *periods, folder=self.path, references=references)
        assert_waterfalls_add_up(outcomes)
        return outcomes

    def estimate(self, **facts):
        protocol = get_protocol(self.protocol)
        return estimate(protocol, parse(protocol.estimator.model, facts), self.path, 2030)

    def sites(self, **counts):
        """The period after planting. Sites are named BDL1, BDL2 and so on, and stand 11 m apart."""
        named = [(f"{kind}{number}", kind) for kind, count in counts.items() for number in range(1, count + 1)]
        rows = [(*site, 45 + place / 10_000, -93.25) for place, site in enumerate(named)]
        return {"milestone": 0, "trees": self.table("site_id,tree_type,latitude,longitude", rows)}

    def sample(self, milestone, **findings):
        """For each type, what its first sites hold: a status, or the diameter of a live tree in cm."""
        rows = [
            (f"{kind}{number}", found, "") if isinstance(found, str) else (f"{kind}{number}", "alive", found)
            for kind, sites in findings.items()
            for number, found in enumerate(sites, 1)
        ]
        return visit(milestone, sample=self.table("site_id,status,dbh_cm", rows))

    def plots(self, milestone, counts, **inputs):
        rows = [(number, count, 45 + number / 10_000, -93.25) for number, count in enumerate(counts, 1)]
        plots = self.table("plot,live_trees,latitude,longitude", rows)
        return visit(milestone, cover_from="trees-per-acre", plots=plots, **inputs)


def visit(milestone, **inputs):
    return {"milestone": milestone, "observed_on": f"{2000 + milestone}-07-01", **inputs}


def cover(milestone, canopy):
    return visit(milestone, canopy=canopy, canopy_source="Aerial photos")


def traced(outcome, name):
    return [line.value for line in outcome.trace if line.name == name]


def said(outcome, code):
    return " ".join(f"{check.message} {check.remedy}" for check in outcome.checks if check.code == code)


def gross(outcomes):
    return [outcome.figures["credits_gross"] for outcome in outcomes]


def breakdown(outcome, name):
    return {row[0]: row[1:] for table in outcome.breakdowns if table.name == name for row in table.rows}


def bars(outcome):
    """The waterfall's gross amount and its steps, down to the credits."""
    first, *others = outcome.pictures.waterfall
    return {flow.label: flow.tco2e for flow in (first, *itertools.takewhile(lambda flow: not flow.is_total, others))}


def scheduled(outcome):
    return {release.year: release.credits for release in outcome.pictures.schedule}


def issued_by_year(outcomes):
    return {vintage.year: vintage.gross for outcome in outcomes for vintage in outcome.vintages if vintage.gross}


def estimated(estimate):
    return {each.year: each.operator + each.pool for each in estimate.years}


def assert_waterfalls_add_up(outcomes):
    for outcome in outcomes:
        assert UNEXPLAINED not in bars(outcome)
        assert sum(bars(outcome).values()) == pytest.approx(outcome.figures["credits_gross"], abs=1e-3)


@contextmanager
def refused(field, words=""):
    with pytest.raises(InputError) as caught:
        yield caught
    assert caught.value.problems[0].field == field
    assert words in str(caught.value)


def assert_credits_are_sound(outcomes, pool_percent):
    issued = pooled = most_earned = 0
    for outcome in outcomes:
        credits = {name: outcome.figures[f"credits_{name}"] for name in ("gross", "pool", "operator", "to_retire")}
        assert all(isinstance(count, int) and count >= 0 for count in credits.values())
        assert credits["pool"] + credits["operator"] == credits["gross"]
        issued, pooled = issued + credits["gross"], pooled + credits["pool"]
        most_earned = max(most_earned, outcome.figures["entitlement_tco2e"])
        assert most_earned - 1 < issued <= most_earned + 1e-6
        assert pooled == -(-issued * pool_percent // 100)


def one_period_at_a_time(protocol, project, periods, folder):
    """As the registry does it: inputs and state are stored as JSON between periods."""
    facts, stored, outcomes = parse(protocol.project_model, project), Carried().model_dump_json(), []
    for given in periods:
        period = parse(protocol.period_model, parse(protocol.period_model, given).model_dump(mode="json"))
        outcomes.append(run_period(protocol, facts, period, Carried.model_validate_json(stored), FolderSources(folder)))
        stored = outcomes[-1].state.model_dump_json()
    return outcomes


def assert_demo_is_ready(path):
    """It has nothing to stop issuance, and each report's checklist shows its documents and every check raised."""
    case = load_case(path)
    outcomes = run_case(case, FolderSources(path.parent))
    assert len(outcomes) >= 3 and outcomes[0].figures["credits_gross"] > 0
    for period, before, outcome in zip(case.periods, [Carried(), *(o.state for o in outcomes)], outcomes, strict=False):
        assert [check for check in outcome.checks if check.level != "note"] == []
        assert outcome.provisional == []
        assert case.protocol.name_period(case.project, period).reportable_from.year < 2026
        state = protocol_state(case.protocol, before)
        items = case.protocol.checklist(case.project, period, state)
        documents = {document.key for document in case.protocol.period_documents(case.project, period, state)}
        assert 8 <= len(items) == len({item.key for item in items}) <= 16
        assert documents <= {key for item in items for key in item.documents}
        assert {check.code for check in outcome.checks} <= {code for item in items for code in item.checks}
        lines = {line.name for line in outcome.trace}
        assert all(lines & set(item.trace) for item in items if item.trace and item.key != "cobenefits")
    if case.project.acres:
        boundary = shape(json.loads(path.with_suffix(".geojson").read_text())["geometry"])
        square_m, _ = Geod(ellps="WGS84").geometry_area_perimeter(boundary)
        assert square_m / 4046.8564224 == pytest.approx(case.project.acres, rel=1e-4)
