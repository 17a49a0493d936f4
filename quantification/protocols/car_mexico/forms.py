"""What the period's form starts with, and which entries it shows."""

from collections.abc import Mapping
from typing import Any

from quantification.protocols.car_mexico.constants import CANOPY_ALLOWED
from quantification.protocols.car_mexico.contract import contract_left
from quantification.protocols.car_mexico.period_inputs import CANOPY_METHODS
from quantification.protocols.car_mexico.project_inputs import ActivityArea, Project
from quantification.protocols.car_mexico.safeguards import samples_due
from quantification.protocols.car_mexico.site import areas_of, entry_facts, first_day_of
from quantification.protocols.car_mexico.state import AreaState, State
from quantification.protocols.dates import last_day


def entries(project: Project, state: State, inputs: Mapping[str, Any], name: str) -> dict[str, dict[str, Any]]:
    areas: dict[str, dict[str, Any]] = {}
    for area in [*map(dict, areas_of(project, state)), *_drafted_areas(inputs)]:
        areas.setdefault(area["name"], entry_facts(area, state))
    if name == "areas":
        return areas
    activities = [facts["activity"] for facts in areas.values()]
    return {moment: {"moment": moment} for moment in samples_due(activities, state)}


def _drafted_areas(inputs: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """The new areas that have a name so far. Nothing is validated yet."""
    rows = inputs.get("new_areas")
    if not isinstance(rows, list):
        return []
    return [row for row in rows if isinstance(row, Mapping) and isinstance(row.get("name"), str) and row["name"]]


def next_period(project: Project, state: State) -> dict[str, Any]:
    end = last_day(first_day_of(project, state), 1)
    areas = {
        area.name: _next_report(area, state.areas.get(area.name, AreaState())) for area in areas_of(project, state)
    }
    inputs = {"end": end.isoformat(), "contract_years": round(contract_left(project, state, end), 2), "areas": areas}
    return inputs | ({"aggregate_areas": state.aggregate_areas} if state.aggregate_areas else {})


def _next_report(area: ActivityArea, before: AreaState) -> dict[str, Any]:
    method = before.method or ("canopy" if area.activity in CANOPY_ALLOWED else "plots")
    if method not in CANOPY_METHODS:
        return {"method": method}
    parts = (
        {"assessment_area": each.name, "hectares": each.hectares, "ratio": None if each.source is None else each.ratio}
        for each in before.canopy.estimators
    )
    return {"method": method, "canopy": [{key: value for key, value in part.items() if value} for part in parts]}
