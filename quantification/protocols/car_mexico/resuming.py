"""The state of a project that an earlier registry credited."""

import math
from collections.abc import Sequence
from datetime import date

from quantification.messages import say
from quantification.protocols.car_mexico.period_inputs import CANOPY_METHODS
from quantification.protocols.car_mexico.project_inputs import ActivityArea, Project
from quantification.protocols.car_mexico.site import areas_of, start_of
from quantification.protocols.car_mexico.state import AreaState, Layer, State
from quantification.protocols.resuming import Past, Resumption, stated_or

# Typed figures are rounded.
SLACK_TCO2E = 0.5
KEYS = {
    "end": say("Required. The last day of the last verified period."),
    "contract_years": say("Required. The years that the contract had left on that day."),
    "areas.NAME.method": say("Required for each area: plots, grown, stated, canopy, canopy-points or deferred."),
    "areas.NAME.deducted_tco2e": say(
        "Required unless deferred. The stock on that day, after the confidence deduction."
    ),
    "areas.NAME.deduction_pct": say("Required unless deferred. That deduction, in per cent."),
    "areas.NAME.baseline_tco2e": say("Required unless deferred, or stated in the facts."),
    "areas.NAME.carryover_tco2e": say("A shortfall that is still to be made up, as a negative number."),
    "areas.NAME.harvest_surplus_tco2e": say("The running total of actual less baseline harvest."),
    "areas.NAME.layers.1.year": say("Each vintage that is still stored, numbered from the oldest: its year."),
    "areas.NAME.layers.1.first_day": say("The first day of the period that added it."),
    "areas.NAME.layers.1.tonnes": say("Its tonnes that are still stored."),
    "areas.NAME.layers.1.share": say("The part of a credit that each of them has earned, from 0 to 1."),
    "areas.NAME.canopy.estimators.1.hectares": say(
        "For canopy cover, each assessment area as first reported: its size."
    ),
    "areas.NAME.canopy.estimators.1.ratio": say("Its ratio, in t CO2e a hectare, which binds later periods."),
    "areas.NAME.canopy.estimators.1.name": say("Its name, if it has one."),
    "areas.NAME.canopy.estimators.1.source": say("The ratio's source, unless that is the reference table."),
    "reversed_credits": say("Credits reversed so far, if that is not the number made good."),
    "renewals": say("How many times the crediting period was renewed."),
}


def complete(project: Project, given: State, past: Past) -> State:
    past.has(given, "end", "contract_years")
    known = {area.name: area for area in areas_of(project, given)}
    if given.end:
        past.covers("end", given.end.year)
        for name, area in known.items():
            layers = given.areas.get(name, AreaState()).layers
            _check_layers(layers, start_of(area, project), given.end, f"areas.{name}.layers.", past)
    for name in given.areas.keys() - known.keys():
        past.object(
            f"areas.{name}", say("The project has no area of this name. It has: {known}.", known=", ".join(known))
        )
    derived = {
        "areas": {name: _area(area, given.areas.get(name, AreaState()), past) for name, area in known.items()},
        "entitlement_tco2e": past.earned(given, "entitlement_tco2e"),
        "reversed_credits": stated_or(given, "reversed_credits", float(past.credits.compensated)),
    }
    state = given.model_copy(update=derived)
    if not past.problems:
        _check_shares(state, past)
    return state


def _area(area: ActivityArea, given: AreaState, past: Past) -> AreaState:
    here = f"areas.{area.name}."
    if not past.has(given, "method", under=here):
        return given
    if given.method == "deferred":
        # With a baseline already counted, the first inventory would be credited whole.
        for key in ("baseline_tco2e", "deducted_tco2e", "layers"):
            if getattr(given, key) != getattr(AreaState(), key):
                past.object(here + key, say("Leave this out while the area's inventory is deferred."))
        return given
    baseline = stated_or(given, "baseline_tco2e", area.baseline_tco2e)
    needed = ["deducted_tco2e", "deduction_pct", *(["baseline_tco2e"] if baseline is None else [])]
    if not past.has(given, *needed, under=here):
        return given
    if given.method in CANOPY_METHODS:
        # Without the first ratios, a higher one would be credited as growth.
        past.has(given.canopy, "estimators", under=f"{here}canopy.")
    _check_stock(given, given.deducted_tco2e - baseline, here, past)
    # Site preparation comes before an area's first inventory.
    counted = stated_or(given, "site_preparation_counted", bool(area.site_preparation))
    return given.model_copy(update={"baseline_tco2e": baseline, "site_preparation_counted": counted})


def _check_stock(given: AreaState, gained: float, here: str, past: Past) -> None:
    stored = math.fsum(layer.tonnes for layer in given.layers)
    if stored > max(0.0, gained) + SLACK_TCO2E:
        message = say(
            "This is {gained:,g} t CO2e above the baseline, but the vintages hold {stored:,g}. "
            "The difference would be credited again.",
            gained=gained,
            stored=stored,
        )
        past.object(f"{here}deducted_tco2e", message)
    elif given.carryover_tco2e > gained + SLACK_TCO2E:
        message = say(
            "The deducted stock is {tonnes:,.1f} t CO2e below the baseline. Give at least that shortfall, "
            "as a negative number, or growth up to the baseline would be credited.",
            tonnes=-gained,
        )
        past.object(f"{here}carryover_tco2e", message)


def _check_layers(layers: Sequence[Layer], start: date, end: date, here: str, past: Past) -> None:
    """A vintage that is dated too early would earn for years in which it was not stored."""
    outside = say("This vintage lies outside the years that were reported.")
    for index, layer in enumerate(layers):
        past.has(layer, "share", under=f"{here}{index}.")
        if not start <= layer.first_day <= end:
            past.object(f"{here}{index}.first_day", outside)
        if not start.year <= layer.year <= end.year:
            past.object(f"{here}{index}.year", outside)


def _check_shares(state: State, past: Past) -> None:
    """Until tonnes are lost, the vintages account for every credit. One that is left out would earn again."""
    layers = [layer for area in state.areas.values() for layer in area.layers]
    layers += [layer for area in state.areas.values() for loss in area.held for layer in loss.layers]
    earned, total = math.fsum(layer.tonnes * layer.share for layer in layers), state.entitlement_tco2e
    if earned > total + 1 + SLACK_TCO2E or (earned < total - SLACK_TCO2E and not state.reversed_credits):
        past.object(
            "areas",
            say(
                "The vintages' tonnes × shares come to {earned:,.1f} credits, but {total:,g} were earned.",
                earned=earned,
                total=total,
            ),
        )


RESUMPTION = Resumption(complete, KEYS)
