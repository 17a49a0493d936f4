"""Both protocols release one total in steps. These picture what is left of it, and when that comes."""

from collections.abc import Mapping

from quantification import rounding
from quantification.credits import CreditHistory
from quantification.messages import say
from quantification.pictures import Flow, Release


def release_flows(total_tco2e: float, entitlement_tco2e: float, history: CreditHistory) -> list[Flow]:
    return [
        Flow(label=say("Not yet released"), tco2e=entitlement_tco2e - total_tco2e),
        Flow(label=say("Credited before"), tco2e=-history.issued),
        Flow(label=say("Disallowed before"), tco2e=-history.disallowed),
    ]


def schedule(entitlement_tco2e: float, history: CreditHistory, later_tco2e: Mapping[int, float]) -> list[Release]:
    """`later_tco2e` is each later year's entitlement, in order. Years that bring no whole credit are left out."""
    claimed, releases = max(history.claimed, rounding.floor(entitlement_tco2e)), []
    for year, tco2e in later_tco2e.items():
        if (credits := rounding.floor(tco2e) - claimed) > 0:
            releases.append(Release(year=year, credits=credits))
            claimed += credits
    return releases
