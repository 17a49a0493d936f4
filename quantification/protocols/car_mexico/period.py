"""One reporting period: each area through the six steps of section 5, then the project's totals."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from quantification.messages import say
from quantification.protocols.base import Claim
from quantification.protocols.car_mexico import confidence, reversals, safeguards, terms
from quantification.protocols.car_mexico.equations import own_equations
from quantification.protocols.car_mexico.removals import Removals, net_removals
from quantification.protocols.car_mexico.screening import screen_areas, screen_equations
from quantification.protocols.car_mexico.site import Site, Stock, admit_new_areas, sites_of
from quantification.protocols.car_mexico.state import MexicoStep, State
from quantification.protocols.car_mexico.stocks import measure
from quantification.protocols.car_mexico.vintages import Settlement, settle, uncredited
from quantification.trace import Basis


@dataclass(frozen=True)
class AreaResult:
    site: Site
    stock: Stock
    removals: Removals
    settlement: Settlement


class Total(NamedTuple):
    name: str
    label: str
    basis: Basis
    clause: str
    part_of: Callable[[AreaResult], float]


TOTALS = (
    Total("stock_tco2e", say("Stock in trees at the period's end"), "stock", "5.1", lambda area: area.stock.tco2e),
    Total(
        "deducted_stock_tco2e",
        say("Stock after confidence deductions"),
        "stock",
        "B.1.3",
        lambda area: area.removals.deducted_stock,
    ),
    Total("baseline_tco2e", say("Baseline stock"), "stock", "5.2", lambda area: area.stock.baseline_tco2e or 0.0),
    Total("primary_tco2e", say("Primary effect in this period"), "period", "5.4", lambda area: area.removals.primary),
    Total(
        "shrub_change_tco2e",
        say("Change in shrubs in this period"),
        "period",
        "5.3",
        lambda area: area.removals.shrub_change,
    ),
    Total(
        "secondary_tco2e",
        say("Secondary effects in this period"),
        "period",
        "5.5",
        lambda area: area.removals.secondary,
    ),
    Total(
        "removals_tco2e",
        say("Net removals in this period, with the carry-over"),
        "period",
        say("Eq. 5.1"),
        lambda area: area.removals.net,
    ),
    Total(
        "carryover_tco2e",
        say("Shortfall carried to the next period"),
        "to_date",
        say("Eq. 5.1"),
        lambda area: area.site.after.carryover_tco2e,
    ),
    Total(
        "reversed_tco2e",
        say("Stored tonnes reversed in this period"),
        "period",
        "6.1",
        lambda area: area.settlement.reversed_tco2e,
    ),
    Total(
        "verified_removals_tco2e",
        say("Stock of verified removals not yet credited"),
        "stock",
        "5.6.1",
        lambda area: uncredited(area.site.after.layers),
    ),
)


def quantify_period(step: MexicoStep) -> Claim[State]:
    terms.check_dates(step)
    terms.check_contract(step)
    added_areas = [*step.state.added_areas, *admit_new_areas(step)]
    screen_areas(step.project, added_areas, step.trace)
    added_equations = own_equations(step)[len(step.project.equations) :]
    screen_equations(added_equations, step.trace)
    sites = sites_of(step, [*step.project.areas, *added_areas])
    safeguards.check_practices(step, sites)
    results, terminated = _quantify_areas(step, sites)
    _trace_totals(step, results)
    entitlement, vintages = _trace_entitlement(step, results)
    state = State(
        end=step.period.end,
        contract_years=step.period.contract_years,
        renewals=terms.count_renewals(step),
        aggregate_areas=step.period.aggregate_areas,
        added_areas=added_areas,
        added_equations=added_equations,
        areas={site.area.name: site.after for site in sites},
        forest_cover=safeguards.check_forest_cover(step, sites),
        entitlement_tco2e=entitlement,
        reversed_credits=reversals.reversed_so_far(step, [result.settlement for result in results]),
    )
    return Claim(
        state,
        entitlement,
        vintages,
        say("Eq. 5.5"),
        reversed_credits=state.reversed_credits,
        terminates_project=terminated,
    )


def _quantify_areas(step: MexicoStep, sites: Sequence[Site]) -> tuple[list[AreaResult], bool]:
    stocks = {site.area.name: measure(site) for site in sites}
    sampled = sum(stock.sampling_error_pct is not None for stock in stocks.values())
    pooled = confidence.count_pooled_areas(step, sampled)
    terminated = reversals.check_termination(step, stocks)
    results = []
    for site in sites:
        stock = stocks[site.area.name]
        removals = net_removals(site, stock, confidence.deduction_pct(site, stock, pooled))
        results.append(AreaResult(site, stock, removals, settle(site, removals, terminated=terminated)))
    return results, terminated


def _trace_totals(step: MexicoStep, results: Sequence[AreaResult]) -> None:
    formula = say("sum of the areas")
    for name, label, basis, clause, part_of in TOTALS:
        parts = {result.site.area.name: part_of(result) for result in results}
        total = math.fsum(parts.values())
        step.trace.figure(name, label, total, "t CO2e", basis=basis, formula=formula, inputs=parts, clause=clause)
    errors = {
        result.site.area.name: error for result in results if (error := result.stock.sampling_error_pct) is not None
    }
    if errors:
        label, largest = say("Largest sampling error at 90% confidence"), max(errors.values())
        formula = say("largest of the areas")
        step.trace.figure("sampling_error_pct", label, largest, "%", formula=formula, inputs=errors, clause="B.1.3")


def _trace_entitlement(step: MexicoStep, results: Sequence[AreaResult]) -> tuple[float, dict[int, float]]:
    earned = defaultdict(list)
    for result in results:
        for year, credits in result.settlement.earned:
            earned[year].append(credits)
    vintages = {year: math.fsum(earned[year]) for year in sorted(earned)}
    before, now = step.state.entitlement_tco2e, math.fsum(vintages.values())
    entitlement = step.trace.figure(
        "entitlement_tco2e",
        say("Tonne-year credits earned since the start"),
        before + now,
        "t CO2e",
        basis="to_date",
        formula="earned_before + earned_now",
        inputs={"earned_before": before, "earned_now": now},
        clause=say("Eq. 5.5"),
        ruling=say(
            "An area earns nothing in a period of loss, and what its lost tonnes had earned stays in the total."
        ),
    )
    return entitlement, vintages
