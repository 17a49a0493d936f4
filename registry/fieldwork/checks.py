"""What the registry says of a report's samples when it is submitted."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pandas as pd

from quantification.messages import joined, listed, say
from quantification.trace import Check, Level
from registry.fieldwork import photos, readings, tables
from registry.fieldwork.models import Entry, Sample, Site
from registry.fieldwork.plans import Plan, on_record, plans_of
from registry.fieldwork.selectors import standing_entries, was_approved
from registry.reporting.models import Period, Run
from registry.reporting.sources import load_extract

# How far a plot's stated centre may be from the drawn one: past the first is a finding, past the second a blocker.
SHIFTED_M, ELSEWHERE_M = 10, 50
SHOWN = 8


def sample_checks(period: Period, run: Run, **_: Any) -> list[Check]:
    extracts = dict(run.uploads.values_list("slot", "extract"))
    plans = [plan for plan in plans_of(period, run) if extracts.get(plan.slot.name)]
    found = [check for plan in plans for check in _of_plan(plan, extracts[plan.slot.name] or "")]
    answered = {plan.sample for plan in plans}
    for sample in on_record(period.project).exclude(method=Sample.Method.ROW):
        if sample not in answered and not was_approved(sample):
            found.append(_unused(sample, has_table=sample.slot in extracts))
    return found


def _check(level: Level, code: str, about: Any, message: str, remedy: str = "") -> Check:
    message = joined([about.title, message], ": ")
    return Check(level=level, code=code, clause=about.clause, message=message, remedy=remedy)


def _listing(items: Sequence[str], between: str = ", ") -> str:
    shown = joined(items[:SHOWN], between)
    return say("{items} and {count:,} more", items=shown, count=len(items) - SHOWN) if len(items) > SHOWN else shown


def _unused(sample: Sample, *, has_table: bool) -> Check:
    day = sample.created_at.date()
    if sample.is_set_aside:
        reason = sample.set_aside.reason
        message = say(
            "registry staff set aside the sample drawn on {day}. Their reason: {reason}", day=day, reason=reason
        )
        remedy = say("Judge whether its results were known by then.")
        return _check("finding", "sample-set-aside", sample, message, remedy)
    if has_table:
        return _population_changed(sample)
    message = say("this report does not use the sample drawn on {day}.", day=day)
    remedy = say("Establish why, and whether it had been visited.")
    return _check("finding", "sample-abandoned", sample, message, remedy)


def _population_changed(sample: Sample) -> Check:
    if sample.is_spatial:
        message = say("the boundary is no longer the one that the sample was drawn from.")
    else:
        message = say("the list of sites is no longer the one that the sample was drawn from.")
    remedy = say("Put it back, or ask registry staff to set the sample aside.")
    return _check("blocker", "sample-population-changed", sample, message, remedy)


def _never_drawn(plan: Plan) -> Check:
    if plan.design.unit == "site":
        remedy = say("Have the sample drawn on the period's page, and visit those sites.")
        return _check("blocker", "sample-not-drawn", plan.design, say("the registry did not draw this sample."), remedy)
    message = say("the registry did not draw these plots, so nothing here shows that they were placed at random.")
    remedy = say(
        "If they were laid out before the project was registered, show the verifier how. Otherwise have them drawn."
    )
    return _check("finding", "sample-not-drawn", plan.design, message, remedy)


def _of_plan(plan: Plan, extract: str) -> Iterator[Check]:
    if (sample := plan.sample) is None:
        yield _never_drawn(plan)
        return
    if plan.source != sample.source_id and not was_approved(sample):
        yield _population_changed(sample)
        return
    rows, sites = load_extract(extract).counted(), list(sample.sites.all())
    names = rows[tables.id_column(sample.spec).name].astype(str)
    # The registry numbers its plots, and a crew may write 1 as 01.
    rows = rows.set_index(names.str.replace(r"^0+(?=\d)", "", regex=True) if sample.is_spatial else names)
    yield from _membership(plan, sample, sites, set(rows.index))
    visited = [site for site in sites if site.name in rows.index]
    if sample.is_spatial:
        yield from _positions(sample, visited, rows)
    if sample.has_many_lines:
        yield from _blank_plots(sample, rows)
    yield from _against_entries(sample, visited, rows)
    if len(sites) > sample.first_size and not sample.is_permanent:
        message = say(
            "the operator extended the sample from {first_size:,} to {count:,}.",
            first_size=sample.first_size,
            count=len(sites),
        )
        yield _check("note", "sample-extended", sample, message)


def _membership(plan: Plan, sample: Sample, sites: list[Site], given: set[str]) -> Iterator[Check]:
    if strangers := given - {site.name for site in sites}:
        message = say("the table has places that were not drawn: {strangers}.", strangers=_listing(sorted(strangers)))
        remedy = say("Report the drawn ones, under their names.")
        yield _check("blocker", "sample-not-the-drawn", sample, message, remedy)
    due = sites
    if sample.is_permanent:
        due = sites[: max((site.position for site in sites if site.name in given), default=0)]
    if missing := [site.name for site in due if site.name not in given and site.name not in plan.design.excused]:
        if sample.is_permanent:
            remedy = say("Report each one, even if it has no tree, in the order drawn.")
        else:
            remedy = say("Report each one, even if it has no tree.")
        message = say("the table lacks drawn places: {missing}.", missing=_listing(missing))
        yield _check("blocker", "sample-incomplete", sample, message, remedy)


def _positions(sample: Sample, sites: list[Site], rows: pd.DataFrame) -> Iterator[Check]:
    by_name, furthest = {site.name: site for site in sites}, dict[str, float]()
    for name, latitude, longitude in set(rows[list(tables.PLACE)].dropna().itertuples()):
        if name in by_name:
            furthest[name] = max(furthest.get(name, 0), photos.metres_from(by_name[name], latitude, longitude))
    go_back = say("Measure the drawn places, or ask registry staff to set the sample aside.")
    bands: list[tuple[Level, str, float, float, str]] = [
        ("blocker", "sample-plots-elsewhere", ELSEWHERE_M, math.inf, go_back),
        ("finding", "sample-plots-shifted", SHIFTED_M, ELSEWHERE_M, say("Establish why each was moved.")),
    ]
    for level, code, low, high, remedy in bands:
        if names := [name for name in by_name if low < furthest.get(name, 0) <= high]:
            off = _listing([say("{plot} ({metres:,.0f} m)", plot=name, metres=furthest[name]) for name in names])
            message = say("these plots are over {limit:g} m from where they were drawn: {plots}.", limit=low, plots=off)
            yield _check(level, code, sample, message, remedy)


def _blank_plots(sample: Sample, rows: pd.DataFrame) -> Iterator[Check]:
    """A spare plot left in the workbook would count as a plot with no trees."""
    said = [c.name for c in sample.spec.columns if c != tables.id_column(sample.spec) and c.kind not in tables.PLACE]
    filled = rows[said].notna().any(axis=1).groupby(level=0, sort=False).any()
    if blank := list(filled.index[~filled]):
        message = say("these plots have no date and no tree, and count as empty: {blank}.", blank=_listing(blank))
        remedy = say("Delete the rows of plots that were not visited, and date those that were.")
        yield _check("finding", "sample-blank-plots", sample, message, remedy)


def _against_entries(sample: Sample, sites: list[Site], rows: pd.DataFrame) -> Iterator[Check]:
    standing = standing_entries(sample)
    entered = [(site, standing[site.id]) for site in sites if site.id in standing]
    changed = [site.name for site, lines in entered if _differs(sample, lines, rows.loc[[site.name]])]
    if changed:
        message = say("the table differs from what the crew entered at: {changed}.", changed=_listing(changed))
        remedy = say("Send the entries again, or explain why.")
        yield _check("finding", "sample-entries-differ", sample, message, remedy)
    pictured = [(site, entry) for site, lines in entered for entry in lines if entry.photo]
    if odd := [joined([site, listed(entry.departures)], ", ") for site, entry in pictured if entry.departures]:
        message = say("photos do not fit their site or date: {odd}.", odd=_listing(odd, "; "))
        yield _check("finding", "photo-departs", sample, message, say("Compare them on the sample's page."))
    if bare := [site.name for site, e in pictured if e.photo and None in (e.photo.latitude, e.photo.taken_on)]:
        message = say(
            "photos without a recorded place or date could not be fully compared: {bare}.", bare=_listing(bare)
        )
        yield _check("note", "photo-unchecked", sample, message)


def _differs(sample: Sample, lines: list[Entry], rows: pd.DataFrame) -> bool:
    names = [column.name for column in tables.measured_columns(sample.spec)]

    def comparable(records: Iterable[Any]) -> list[list[str]]:
        cells = ([tables.plain(record[name]) for name in names] for record in records)
        return sorted([f"{cell:.2f}" if isinstance(cell, int | float) else str(cell) for cell in row] for row in cells)

    return comparable(readings.as_row(sample, line.values) for line in lines) != comparable(rows.to_dict("records"))
