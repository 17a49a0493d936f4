"""One activity area during one period: its facts, its report, and the state that it carries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from quantification.errors import InputError
from quantification.messages import joined, say
from quantification.protocols.car_mexico.names import listing, plain
from quantification.protocols.car_mexico.period_inputs import AreaReport, Period
from quantification.protocols.car_mexico.project_inputs import ActivityArea, AddedArea, Project
from quantification.protocols.car_mexico.state import AreaState, MexicoStep, State
from quantification.protocols.dates import DAY
from quantification.trace import N, Trace, Value


class AreaTrace:
    """The trace, with the area's name on every line and check."""

    def __init__(self, trace: Trace, name: str) -> None:
        self._trace = trace
        self._name = name

    def line(self, name: str, label: str, value: N, unit: str, *, part: str = "", **working: Any) -> N:
        """`part` names an assessment area, vintage or class of trees within the area."""
        scope = joined([self._name, part], ", ") if part else self._name
        return self._trace.line(name, label, value, unit, scope=scope, **working)

    def blocker(self, code: str, clause: str, message: str, remedy: str) -> None:
        self._trace.blocker(code, clause, self._about(message), remedy)

    def finding(self, code: str, clause: str, message: str, remedy: str) -> None:
        self._trace.finding(code, clause, self._about(message), remedy)

    def note(self, code: str, clause: str, message: str) -> None:
        self._trace.note(code, clause, self._about(message))

    def not_shown(self, code: str, clause: str, what: str, remedy: str) -> None:
        self._trace.not_shown(code, clause, self._named(what), remedy)

    def stated(self, code: str, label: str, value: Value, unit: str, *, source: str | None, clause: str) -> None:
        self._trace.stated(code, self._named(label), value, unit, source=source, clause=clause)

    def breakdown(self, name: str, title: str, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        self._trace.breakdown(f"{name}:{self._name}", self._named(title), columns, rows)

    def _about(self, message: str) -> str:
        return joined([self._name, message], ": ")

    def _named(self, text: str) -> str:
        return say("{text} ({area})", text=text, area=self._name)


@dataclass
class Site:
    step: MexicoStep
    area: ActivityArea
    report: AreaReport
    trace: AreaTrace
    # The area's own start, and its first day in this period.
    start: date
    first_day: date
    before: AreaState
    after: AreaState

    @property
    def end(self) -> date:
        return self.step.period.end

    @property
    def is_new(self) -> bool:
        return self.before.method is None

    @property
    def needs_baseline(self) -> bool:
        return entry_facts(dict(self.area), self.step.state)["needs_baseline"]

    def carry(self, **fields: Any) -> None:
        self.after = self.after.model_copy(update=fields)

    def error(self, field: str, message: str, **place: Any) -> InputError:
        return InputError(message, field=field, **place).under(f"areas.{self.area.name}")


@dataclass(frozen=True)
class Stock:
    """Only plot inventories have a sampling error, and only an area's first inventory gives a baseline."""

    tco2e: float
    sampling_error_pct: float | None = None
    baseline_tco2e: float | None = None


def first_day_of(project: Project, state: State) -> date:
    return state.end + DAY if state.end else project.start


def areas_of(project: Project, state: State, period: Period | None = None) -> list[ActivityArea]:
    return [*project.areas, *state.added_areas, *(period.new_areas if period else [])]


def start_of(area: ActivityArea, project: Project) -> date:
    return area.start if isinstance(area, AddedArea) and area.start else project.start


def entry_facts(area: Mapping[str, Any], state: State) -> dict[str, Any]:
    """What decides which of an area's fields are asked. `area` may be a half-filled row of the form."""
    before = state.areas.get(area["name"], AreaState())
    return {
        "activity": area.get("activity"),
        "needs_baseline": area.get("baseline_tco2e") is None and before.baseline_tco2e is None,
        "site_preparation_reported": bool(area.get("site_preparation")) or before.site_preparation_counted,
    }


def admit_new_areas(step: MexicoStep) -> list[AddedArea]:
    """The areas added in this period, each with its start date."""
    first_day, end = first_day_of(step.project, step.state), step.period.end
    taken = {plain(area.name) for area in areas_of(step.project, step.state)}
    admitted = []
    for index, area in enumerate(step.period.new_areas):
        if plain(area.name) in taken:
            raise InputError(say("The project already has an area of this name."), field=f"new_areas.{index}.name")
        if area.start and not first_day <= area.start <= end:
            message = say(
                "A new area must start within this period, from {first_day} to {end}.", first_day=first_day, end=end
            )
            raise InputError(message, field=f"new_areas.{index}.start")
        taken.add(plain(area.name))
        admitted.append(area.model_copy(update={"start": area.start or first_day}))
    return admitted


def sites_of(step: MexicoStep, areas: Sequence[ActivityArea]) -> list[Site]:
    names = [area.name for area in areas]
    for name in step.period.areas:
        if name not in names:
            message = say("The project has no activity area of this name. It has: {names}.", names=listing(names))
            raise InputError(message, field=f"areas.{name}")
    return [_site(step, area) for area in areas]


def _site(step: MexicoStep, area: ActivityArea) -> Site:
    path = f"areas.{area.name}"
    report = step.period.areas.get(area.name)
    if report is None or report.chosen_method is None:
        raise InputError(say("Every area is reported in every period: give its plots, stock or canopy."), field=path)
    start, before = start_of(area, step.project), step.state.areas.get(area.name, AreaState())
    first_day = max(start, first_day_of(step.project, step.state))
    return Site(step, area, report, AreaTrace(step.trace, area.name), start, first_day, before, before)
