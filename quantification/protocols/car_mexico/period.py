"""One reporting period: each area through the six steps of section 5, then the project's totals."""

import math
from collections import defaultdict
from collections.abc import Sequence

from quantification.messages import say
from quantification.protocols.base import Claim
from quantification.protocols.car_mexico import confidence, contract, reversals, safeguards
from quantification.protocols.car_mexico.equations import own_equations
from quantification.protocols.car_mexico.pictures import pictures_of
from quantification.protocols.car_mexico.removals import net_removals
from quantification.protocols.car_mexico.results import AreaResult, trace_totals
from quantification.protocols.car_mexico.screening import screen_areas, screen_equations
from quantification.protocols.car_mexico.site import Site, admit_new_areas, sites_of
from quantification.protocols.car_mexico.state import MexicoStep, State
from quantification.protocols.car_mexico.stocks import measure
from quantification.protocols.car_mexico.vintages import settle


def quantify_period(step: MexicoStep) -> Claim[State]:
    contract.check_dates(step)
    contract.check_contract(step)
    added_areas = [*step.state.added_areas, *admit_new_areas(step)]
    screen_areas(step.project, added_areas, step.trace)
    added_equations = own_equations(step)[len(step.project.equations) :]
    screen_equations(added_equations, step.trace)
    sites = sites_of(step, [*step.project.areas, *added_areas])
    safeguards.check_practices(step, sites)
    results, terminated = _quantify_areas(step, sites)
    trace_totals(step, results)
    entitlement, vintages = _trace_entitlement(step, results)
    state = State(
        end=step.period.end,
        contract_years=step.period.contract_years,
        renewals=contract.count_renewals(step),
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
        pictures=pictures_of(step, state, results, terminated=terminated),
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
