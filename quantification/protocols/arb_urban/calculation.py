"""One period, from the measured trees to the claim."""

import math

from quantification import rounding
from quantification.errors import InputError
from quantification.messages import say
from quantification.protocols.arb_urban.constants import CREDITING_YEARS, VERIFICATION_YEARS
from quantification.protocols.arb_urban.crediting import credit_years
from quantification.protocols.arb_urban.emissions import emissions_by_source
from quantification.protocols.arb_urban.equations import describe_equations
from quantification.protocols.arb_urban.field_checks import check_dates, check_locations
from quantification.protocols.arb_urban.inventory import Measurement
from quantification.protocols.arb_urban.leakage import check_spending
from quantification.protocols.arb_urban.period import YearFacts
from quantification.protocols.arb_urban.pictures import pictures_of, waterfall
from quantification.protocols.arb_urban.sample import measure_sample
from quantification.protocols.arb_urban.sites import count_sites
from quantification.protocols.arb_urban.state import ArbStep, State
from quantification.protocols.arb_urban.stock import (
    initial_stock,
    measure_census,
    starting_inventory,
)
from quantification.protocols.arb_urban.tree_gain import assess_tree_gain
from quantification.protocols.base import Claim
from quantification.trace import Trace
from quantification.units import CO2_PER_CARBON


def quantify(step: ArbStep) -> Claim[State]:
    period, before = step.period, step.state
    years = _years_covered(step)
    last_crediting_year = _last_crediting_year(step, years[0].year)
    start = starting_inventory(step)
    initial_tc = initial_stock(step, start)
    now = _measure(step)
    sites = count_sites(step, now, start, years)
    change_tc = _stock_change(step.trace, now, initial_tc if before.last_year is None else before.stock_tc)
    sequestration = _sequestration(step.trace, change_tc, now.deduction_pct)
    emissions = emissions_by_source(step, sites, len(years))
    reductions = _reductions(step.trace, sequestration, math.fsum(emissions.values()))
    negative_gain, tree_gains = assess_tree_gain(step, years, sites.designated - before.sites.designated)
    budgets = check_spending(step, years)
    crediting = credit_years(step, years, reductions, negative_gain, last_crediting_year)
    account = crediting.account
    has_credits = rounding.floor(account.released) > step.credits.claimed
    state = State(
        last_year=period.year,
        last_crediting_year=last_crediting_year,
        last_year_with_credits=period.year if has_credits else before.last_year_with_credits,
        initial_stock_tc=initial_tc,
        stock_tc=now.stock_tc,
        census=period.trees,
        equations_sha256=now.inventory.carbon.table.sha256,
        sites=sites,
        tree_gains=tree_gains,
        budgets=budgets,
        account=account,
    )
    pictures = pictures_of(step, state, years[0].year, waterfall(step, change_tc, sequestration, emissions, crediting))
    stored = _stored(step.trace, state)
    return Claim(state, account.released, crediting.vintages, clause="6", stored_tco2e=stored, pictures=pictures)


def _years_covered(step: ArbStep) -> list[YearFacts]:
    period, last_year, commenced = step.period, step.state.last_year, step.project.commencement_date
    if last_year is None:
        first = commenced.year if commenced else period.year
        too_early = say("The project commenced in {first}, so this must be {first} or later.", first=first)
    else:
        first = last_year + 1
        too_early = say(
            "The last report ran to the end of {last}, so this must be {first} or later.", last=last_year, first=first
        )
    given = {"year": period.year} | {
        f"earlier_years.{at}.year": row.year for at, row in enumerate(period.earlier_years)
    }
    for name, year in given.items():
        if year < first:
            raise InputError(too_early, field=name)
    years = [period.facts_of(year) for year in range(first, period.year + 1)]
    if len(years) > VERIFICATION_YEARS:
        step.trace.finding(
            "verification-interval",
            "9.3",
            say(
                "This report covers the {count} years from {first}. Verification is due at least every six.",
                count=len(years),
                first=first,
            ),
            say("Explain the gap, and show that each year met the protocol."),
        )
    return years


def _last_crediting_year(step: ArbStep, first_year: int) -> int:
    last = step.state.last_crediting_year or first_year + CREDITING_YEARS - 1
    if source := step.period.renewal_source:
        if step.period.year < last:
            raise InputError(
                say("The crediting period runs to {last}, so it is not yet renewed.", last=last), field="renewal_source"
            )
        last += CREDITING_YEARS
        step.trace.stated(
            "crediting-period", say("Last year of renewed crediting"), str(last), "", source=source, clause="3.3"
        )
    return last


def _measure(step: ArbStep) -> Measurement:
    now = measure_sample(step) if step.period.method == "sample" else measure_census(step)
    describe_equations(step, now.inventory)
    check_locations(step, now.inventory.rows)
    check_dates(step, now.inventory.rows)
    if step.state.last_year is None and step.project.initial_stock_tc == 0:
        step.trace.finding(
            "starting-stock",
            "6.1",
            say(
                "The starting stock is 0, so all {stock_tc:,.3f} t C count as gained since commencement.",
                stock_tc=now.stock_tc,
            ),
            say("Confirm that none of these trees stood before the project."),
        )
    return now


def _stock_change(trace: Trace, now: Measurement, earlier_tc: float) -> float:
    return trace.line(
        "stock_change_tc",
        say("Change in carbon stock in this period"),
        now.stock_tc - earlier_tc,
        "t C",
        basis="period",
        formula="carbon_stock_tc − earlier_stock_tc",
        inputs={"carbon_stock_tc": now.stock_tc, "earlier_stock_tc": earlier_tc},
        clause="6.1",
    )


def _sequestration(trace: Trace, change: float, deduction_pct: float) -> float:
    return trace.figure(
        "sequestration_tco2e",
        say("CO2 taken up in this period"),
        (change - max(0.0, change) * deduction_pct / 100) * CO2_PER_CARBON,
        "t CO2e",
        basis="period",
        formula="(stock_change_tc − max(0, stock_change_tc) × deduction_pct / 100) × 3.67",
        inputs={"stock_change_tc": change, "deduction_pct": deduction_pct},
        clause="6.1",
        ruling=say("The deduction applies to gains, not to losses, and is not won back.") if deduction_pct else "",
    )


def _reductions(trace: Trace, sequestration: float, emissions: float) -> float:
    return trace.figure(
        "reductions_tco2e",
        say("Reductions in this period"),
        sequestration - emissions,
        "t CO2e",
        basis="period",
        formula="sequestration_tco2e − emissions_tco2e",
        inputs={"sequestration_tco2e": sequestration, "emissions_tco2e": emissions},
        clause="6",
    )


def _stored(trace: Trace, state: State) -> float:
    return trace.figure(
        "stored_tco2e",
        say("CO2 stored since commencement"),
        (state.stock_tc - state.initial_stock_tc) * CO2_PER_CARBON,
        "t CO2e",
        basis="to_date",
        formula="(carbon_stock_tc − initial_stock_tc) × 3.67",
        inputs={"carbon_stock_tc": state.stock_tc, "initial_stock_tc": state.initial_stock_tc},
        clause="7",
        ruling=say("Credits are retired only as far as they pass the CO2 stored since commencement."),
    )
