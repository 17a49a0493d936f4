"""The figures behind a period's charts."""

import math
from collections.abc import Callable, Sequence
from itertools import count

from quantification import rounding
from quantification.messages import say
from quantification.pictures import Flow, Pictures, Release, StockPoint
from quantification.protocols.car_mexico.contract import crediting_end
from quantification.protocols.car_mexico.results import AreaResult
from quantification.protocols.car_mexico.state import MexicoStep, State
from quantification.protocols.car_mexico.vintages import share_on
from quantification.protocols.dates import DAY, last_day


def _withheld_before(area: AreaResult) -> float:
    before = area.site.before
    return before.deducted_tco2e * before.deduction_pct / (100 - before.deduction_pct)


def _primary_flows(areas: Sequence[AreaResult]) -> list[Flow]:
    primary = math.fsum(area.removals.primary for area in areas)
    # A deduction of 100% leaves no record of the stock, so growth cannot be told from the change in the deduction.
    if any(area.site.before.deduction_pct == 100 for area in areas):
        return [Flow(label=say("Change in carbon stock after the confidence deduction"), tco2e=primary)]
    withheld = math.fsum(area.stock.tco2e - area.removals.deducted_stock - _withheld_before(area) for area in areas)
    return [
        Flow(label=say("Change in carbon stock in this period"), tco2e=primary + withheld),
        Flow(label=say("Change in the confidence deduction"), tco2e=-withheld),
    ]


def _taken_from_vintages(area: AreaResult) -> float:
    return area.site.after.carryover_tco2e - min(0.0, area.removals.net)


# The bars after the primary effect: each one's label, and an area's part of it.
BARS: tuple[tuple[str, Callable[[AreaResult], float]], ...] = (
    (say("Shrubs lost to site preparation"), lambda area: area.removals.shrub_change),
    (say("Fuel burnt in site preparation"), lambda area: area.removals.combustion),
    (say("Leakage to crops and grazing elsewhere"), lambda area: area.removals.leakage),
    (say("Secondary effect of the harvest"), lambda area: area.removals.harvest),
    (say("Shortfall from earlier periods"), lambda area: area.site.before.carryover_tco2e),
    (say("Held loss cured, and returned to its vintages"), lambda area: -area.removals.cured),
    (say("Loss taken from earlier vintages"), _taken_from_vintages),
    (say("Shortfall carried to the next period"), lambda area: -area.site.after.carryover_tco2e),
    (
        say("Left to earn in later years, at 1% a year"),
        lambda area: area.settlement.earned_by_new - max(0.0, area.removals.net),
    ),
    (say("Earned by earlier vintages for longer storage"), lambda area: area.settlement.earned_by_earlier),
)


def pictures_of(step: MexicoStep, state: State, areas: Sequence[AreaResult], *, terminated: bool) -> Pictures:
    waterfall = _primary_flows(areas)
    waterfall += [Flow(label=label, tco2e=math.fsum(map(part_of, areas))) for label, part_of in BARS]
    fraction = step.state.entitlement_tco2e - step.credits.claimed
    waterfall.append(Flow(label=say("Part of a tonne from earlier periods"), tco2e=fraction))
    return Pictures(
        waterfall=waterfall,
        stocks=_stocks(step, areas),
        schedule=[] if terminated else _schedule(step, state),
        schedule_assumes=_assumed(state.contract_years),
    )


def _stocks(step: MexicoStep, areas: Sequence[AreaResult]) -> list[StockPoint]:
    """Before the confidence deduction. An area whose inventory is deferred has no stock or baseline yet."""
    measured = [area for area in areas if area.stock.baseline_tco2e is not None]
    if not measured:
        return []
    year, start = step.period.end.year, step.project.start
    stock = math.fsum(area.stock.tco2e for area in measured)
    points = [StockPoint(year=year, stock_tco2e=stock, baseline_tco2e=_baseline(measured))]
    original = [area for area in measured if area.site.start == start]
    if original and all(area.site.before.baseline_tco2e is None for area in areas):
        # A year has one point, so a start in the year measured stands at the end of the year before.
        baseline = _baseline(original)
        points.insert(0, StockPoint(year=min(start.year, year - 1), stock_tco2e=baseline, baseline_tco2e=baseline))
    return points


def _baseline(areas: Sequence[AreaResult]) -> float:
    return math.fsum(area.stock.baseline_tco2e or 0 for area in areas)


def _schedule(step: MexicoStep, state: State) -> list[Release]:
    """What the stored tonnes earn in each year left of the crediting period. An area with a held loss is left out."""
    layers = [layer for area in state.areas.values() if not area.held for layer in area.layers]
    expiry, claimed = crediting_end(step.project, state.renewals), rounding.floor(state.entitlement_tco2e)
    releases = []
    for years in count(1):
        if (end := last_day(step.period.end + DAY, years)) > expiry:
            break
        gained = math.fsum(each.tonnes * (share_on(each, end, state.contract_years) - each.share) for each in layers)
        if credits := rounding.floor(state.entitlement_tco2e + gained) - claimed:
            releases.append(Release(year=end.year, credits=credits))
            claimed += credits
    return releases


def _assumed(contract_years: float) -> str:
    if not contract_years:
        return say("Those still to come assume an unchanged stock, to the end of the crediting period.")
    return say(
        "Those still to come assume an unchanged stock, and a contract that is extended by a year every year. "
        "Without that, these tonnes earn no more until the contract ends."
    )
