"""The figures behind a period's charts."""

from collections.abc import Mapping

from quantification.messages import say
from quantification.pictures import Flow, Pictures, StockPoint
from quantification.protocols.arb_urban.crediting import Crediting
from quantification.protocols.arb_urban.emissions import SOURCES
from quantification.protocols.arb_urban.state import ArbStep, State
from quantification.units import CO2_PER_CARBON

FORFEITS = {
    "crediting-period": say("Forfeited: after the crediting period"),
    "leakage-confirmed": say("Forfeited: leakage"),
    "hold-expired": say("Forfeited: held for over five years"),
}


def waterfall(
    step: ArbStep, change_tc: float, sequestration: float, emissions: Mapping[str, float], crediting: Crediting
) -> list[Flow]:
    before, after = step.state.account, crediting.account
    gross, shortfall = change_tc * CO2_PER_CARBON, after.shortfall - before.shortfall
    to_make_up = say("Loss that later growth must make up") if shortfall > 0 else say("Making up an earlier loss")
    return [
        Flow(label=say("Change in carbon stock in this period"), tco2e=gross),
        Flow(label=say("Deduction for sampling error"), tco2e=sequestration - gross),
        *(Flow(label=SOURCES[name], tco2e=-tonnes) for name, tonnes in emissions.items()),
        Flow(label=to_make_up, tco2e=shortfall),
        Flow(label=say("Tonnes held in earlier periods"), tco2e=before.waiting),
        *(Flow(label=FORFEITS[code], tco2e=-tonnes) for code, tonnes in crediting.forfeits.items()),
        Flow(label=say("Tonnes now held for a negative net tree gain"), tco2e=-sum(after.held.values())),
        Flow(label=say("Part of a tonne from earlier periods"), tco2e=before.released - step.credits.claimed),
    ]


def pictures_of(step: ArbStep, state: State, first_year: int, flows: list[Flow]) -> Pictures:
    """The starting stock is the baseline. Held tonnes may never be released, so there is no schedule."""
    year, baseline = step.period.year, state.initial_stock_tc * CO2_PER_CARBON
    stocks = [StockPoint(year=year, stock_tco2e=state.stock_tc * CO2_PER_CARBON, baseline_tco2e=baseline)]
    if step.state.last_year is None:
        # A year has one point, so a start in the year measured stands at the end of the year before.
        stocks.insert(0, StockPoint(year=min(first_year, year - 1), stock_tco2e=baseline, baseline_tco2e=baseline))
    return Pictures(waterfall=flows, stocks=stocks)
