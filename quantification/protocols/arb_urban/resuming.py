"""The state of a project that an earlier registry credited."""

import math

from quantification.messages import say
from quantification.protocols.arb_urban.constants import CREDITING_YEARS
from quantification.protocols.arb_urban.project import Project
from quantification.protocols.arb_urban.state import Account, State
from quantification.protocols.resuming import Past, Resumption, stated_or
from quantification.units import CO2_PER_CARBON

CRUMB_TCO2E = 1e-6
KEYS = {
    "last_year": say("Required. The last year that was reported and verified."),
    "stock_tc": say("Required. The carbon stock at the end of that year, in t C."),
    "sites.designated": say("Required. All the sites that the project has taken on."),
    "sites.standing": say("Required. The sites with a tree at the end of that year."),
    "initial_stock_tc": say("The stock at commencement, in t C. Required unless the facts state it."),
    "last_crediting_year": say("Only if the crediting period was renewed."),
    "account.reductions": say("Reductions since commencement, in t CO2e. Required if a loss has not grown back."),
    "account.forfeited": say("Tonnes that were earned but can never be credited."),
    "account.held.YEAR": say("Tonnes of that vintage that are held for a negative net tree gain."),
    "tree_gains.YEAR": say("Trees planted less trees removed, for each of the last years of the rolling average."),
}


def complete(project: Project, given: State, past: Past) -> State:
    needed = ["last_year", "stock_tc"]
    needed += ["initial_stock_tc"] if project.initial_stock_tc is None else []
    needed += ["last_crediting_year"] if project.commencement_date is None else []
    if not all([past.has(given, *needed), past.has(given.sites, "designated", "standing", under="sites.")]):
        return given
    first_year = project.commencement_date.year if project.commencement_date else 0
    _check_years(given, first_year, past)
    if given.sites.empty < 0:
        past.object("sites.standing", say("This must be less than or equal to {limit}.", limit=given.sites.designated))
    initial_tc = stated_or(given, "initial_stock_tc", project.initial_stock_tc)
    derived = {
        "initial_stock_tc": initial_tc,
        "last_crediting_year": given.last_crediting_year or first_year + CREDITING_YEARS - 1,
        "last_year_with_credits": given.last_year_with_credits or past.last_vintage,
        "account": _account(given.account, (given.stock_tc - initial_tc) * CO2_PER_CARBON, past),
    }
    return given.model_copy(update=derived)


def _check_years(given: State, first_year: int, past: Past) -> None:
    last_year = given.last_year or 0
    past.covers("last_year", last_year)
    if last_year < first_year:
        message = say("The project commenced in {first}, so this must be {first} or later.", first=first_year)
        past.object("last_year", message)
    for vintage in given.account.held:
        if not first_year <= vintage <= last_year:
            past.object(f"account.held.{vintage}", say("This vintage lies outside the years that were reported."))


def _account(given: Account, stored: float, past: Past) -> Account:
    released = past.earned(given, "released", under="account.")
    accounted = released + given.forfeited + math.fsum(given.held.values())
    reductions = stated_or(given, "reductions", accounted)
    if reductions > accounted + CRUMB_TCO2E:
        past.object(
            "account.reductions",
            say("Only {accounted:,g} t CO2e were released, held or forfeited.", accounted=accounted),
        )
    if reductions > stored + CRUMB_TCO2E:
        message = say(
            "This stock holds {stored:,.3f} t CO2e more than at commencement, less than the "
            "{reductions:,g} counted as reductions, so their growth would be credited again. Mend it or, "
            "after a loss, give account.reductions.",
            stored=stored,
            reductions=reductions,
        )
        past.object("stock_tc", message)
    return given.model_copy(update={"released": released, "reductions": reductions})


RESUMPTION = Resumption(complete, KEYS)
