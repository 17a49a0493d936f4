"""What a period's result looks like: the figures behind its charts. No credit depends on them."""

import math
from collections.abc import Sequence

from quantification.messages import Prose, say
from quantification.records import Record

# Sums of floats leave crumbs, which are no step of their own.
CRUMB_TCO2E = 1e-6


class Flow(Record):
    """One bar of the waterfall: tonnes added or taken off or, where `is_total`, the sum of all before it."""

    label: Prose
    tco2e: float
    is_total: bool = False


class StockPoint(Record):
    """The carbon in the project's trees in one year, and what it is held against."""

    year: int
    stock_tco2e: float
    baseline_tco2e: float
    is_forecast: bool = False


class Release(Record):
    """Credits, before the pool's share, that a later year brings if today's figures hold."""

    year: int
    credits: int


class Pictures(Record):
    # A protocol's flows add up to its entitlement less the credits claimed before. The engine adds the rest.
    waterfall: list[Flow] = []
    # This period's own point, and any of the start or of a forecast. A later period's point replaces its year's.
    stocks: list[StockPoint] = []
    schedule: list[Release] = []
    # What the schedule rests on, where "today's figures" would not say enough.
    schedule_assumes: Prose = ""


UNEXPLAINED = say("Not explained by the steps above")


def down_to_credits(flows: Sequence[Flow], unclaimed_tco2e: float, gross: int, pool: int) -> list[Flow]:
    """The whole waterfall. Where a protocol's flows do not add up, the gap is shown and not hidden."""
    flows = flows or [Flow(label=say("Earned and not yet credited"), tco2e=unclaimed_tco2e)]
    gap = unclaimed_tco2e - math.fsum(flow.tco2e for flow in flows)
    is_gap = abs(gap) > CRUMB_TCO2E * max(1, *(abs(flow.tco2e) / 1000 for flow in flows))
    carried = say("To be made up in later periods") if unclaimed_tco2e < 0 else say("Part of a tonne, carried forward")
    changes = [
        *flows[1:],
        Flow(label=UNEXPLAINED, tco2e=gap if is_gap else 0),
        Flow(label=carried, tco2e=gross - unclaimed_tco2e),
    ]
    to_operator = [
        Flow(label=say("Credits to the pool"), tco2e=-pool),
        Flow(label=say("Credits to the operator"), tco2e=gross - pool, is_total=True),
    ]
    return [
        Flow(label=flows[0].label, tco2e=flows[0].tco2e, is_total=True),
        *(flow for flow in changes if abs(flow.tco2e) > CRUMB_TCO2E),
        Flow(label=say("Credits for this period"), tco2e=gross, is_total=True),
        *(to_operator if pool else []),
    ]
