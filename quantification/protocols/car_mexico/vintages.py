"""Tonne-year accounting: what an area's vintages earn, and what their loss costs (5.6, 6.1, 6.2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from quantification.messages import say
from quantification.protocols.car_mexico.constants import GRACE_YEARS, PERMANENCE_YEARS
from quantification.protocols.car_mexico.removals import Removals
from quantification.protocols.car_mexico.site import Site
from quantification.protocols.car_mexico.state import HeldLoss, Layer
from quantification.protocols.dates import DAY, last_day, years_covered

# A gram: anything less is the residue of float arithmetic, not a gain or a loss.
NEGLIGIBLE = 1e-6


@dataclass
class Settlement:
    # (vintage year, credits newly earned)
    earned: list[tuple[int, float]] = field(default_factory=list)
    # The same credits, split between this period's vintage and those before it.
    earned_by_new: float = 0
    earned_by_earlier: float = 0
    reversed_tco2e: float = 0
    reversed_credits: float = 0


def settle(site: Site, removals: Removals, *, terminated: bool) -> Settlement:
    settlement, secured_years = Settlement(), site.step.state.contract_years
    layers, held = _cure(site.before.layers, site.before.held, removals.cured)
    lost: list[Layer] = []
    shortfall = 0.0
    if removals.net > NEGLIGIBLE:
        layers = [*layers, Layer(first_day=site.first_day, year=site.end.year, tonnes=removals.net)]
    elif removals.net < -NEGLIGIBLE:
        layers, lost = _take_newest(layers, -removals.net)
        shortfall = min(0.0, removals.net + _tonnes(lost))
    if terminated:
        layers, lost = [], _merged([*layers, *lost])
    elif lost and removals.only_apparent:
        due = last_day(site.end + DAY, GRACE_YEARS)
        held, lost = [*held, HeldLoss(layers=lost, contract_years=secured_years, due=due)], []
    _reverse(site, lost, secured_years, settlement)
    held = _expire(site, held, settlement, terminated=terminated)
    if not (settlement.reversed_tco2e or held):
        layers = [_earn(site, layer, settlement) for layer in layers]
    site.carry(layers=layers, held=held, carryover_tco2e=shortfall if shortfall < -NEGLIGIBLE else 0.0)
    _report(site)
    return settlement


def _tonnes(layers: Sequence[Layer]) -> float:
    return math.fsum(layer.tonnes for layer in layers)


def _take_newest(layers: Sequence[Layer], tonnes: float) -> tuple[list[Layer], list[Layer]]:
    """What is left and what was taken, each oldest first."""
    left: list[Layer] = []
    taken: list[Layer] = []
    for layer in reversed(layers):
        part = min(layer.tonnes, tonnes)
        tonnes -= part
        for pile, amount in ((taken, part), (left, layer.tonnes - part)):
            if amount > NEGLIGIBLE:
                pile.insert(0, layer.model_copy(update={"tonnes": amount}))
    return left, taken


def _merged(layers: Sequence[Layer]) -> list[Layer]:
    """Parts of one vintage have the same share, since an area earns nothing while any part is held."""
    by_day: dict[date, Layer] = {}
    for layer in sorted(layers, key=lambda layer: layer.first_day):
        other = by_day.get(layer.first_day)
        by_day[layer.first_day] = layer.model_copy(update={"tonnes": layer.tonnes + other.tonnes}) if other else layer
    return list(by_day.values())


def _cure(layers: Sequence[Layer], held: Sequence[HeldLoss], tonnes: float) -> tuple[list[Layer], list[HeldLoss]]:
    """Undoes the latest held loss first."""
    restored, still_held = list(layers), []
    for loss in reversed(held):
        cured = min(tonnes, _tonnes(loss.layers))
        tonnes -= cured
        back, uncured = _take_newest(loss.layers, _tonnes(loss.layers) - cured)
        restored += back
        if uncured:
            still_held.append(loss.model_copy(update={"layers": uncured}))
    return _merged(restored), still_held[::-1]


def _expire(site: Site, held: Sequence[HeldLoss], settlement: Settlement, *, terminated: bool) -> list[HeldLoss]:
    still_held = []
    for loss in held:
        if terminated or loss.due <= site.end:
            _reverse(site, loss.layers, loss.contract_years, settlement)
        else:
            still_held.append(loss)
    return still_held


def _name(layer: Layer) -> str:
    return say("vintage {year}, from {first_day}", year=layer.year, first_day=layer.first_day)


def _reverse(site: Site, lost: Sequence[Layer], secured_years: float, settlement: Settlement) -> None:
    for layer in reversed(lost):
        settlement.reversed_tco2e += layer.tonnes
        settlement.reversed_credits += site.trace.line(
            "vintage_reversed_credits",
            say("Credits reversed in this period"),
            layer.tonnes * min(secured_years / PERMANENCE_YEARS, layer.share),
            say("credits"),
            basis="period",
            formula=f"tonnes_lost × min(secured_years / {PERMANENCE_YEARS}, share_earned)",
            inputs={"tonnes_lost": layer.tonnes, "secured_years": secured_years, "share_earned": layer.share},
            clause=say("6.1, Eq. 6.6.1"),
            ruling=say(
                "The newest vintage goes first, secured by the contract years left when the loss's period began."
            ),
            part=_name(layer),
        )


def share_on(layer: Layer, end: date, contract_years: float) -> float:
    """The part of a credit that each of its tonnes has earned by `end`."""
    return max(layer.share, min(1.0, (years_covered(layer.first_day, end) + contract_years) / PERMANENCE_YEARS))


def _earn(site: Site, layer: Layer, settlement: Settlement) -> Layer:
    years, contract = years_covered(layer.first_day, site.end), site.step.period.contract_years
    share = share_on(layer, site.end, contract)
    earned = site.trace.line(
        "vintage_earned_credits",
        say("Credits earned in this period"),
        layer.tonnes * (share - layer.share),
        say("credits"),
        basis="period",
        formula=f"tonnes × max(0, min(1, (years_held + contract_years) / {PERMANENCE_YEARS}) − share_before)",
        inputs={"tonnes": layer.tonnes, "years_held": years, "contract_years": contract, "share_before": layer.share},
        clause=say("Eq. 5.5"),
        ruling=say("Years run from the first day of the vintage's period, and an earned share never falls."),
        part=_name(layer),
    )
    settlement.earned.append((layer.year, earned))
    if layer.first_day == site.first_day:
        settlement.earned_by_new += earned
    else:
        settlement.earned_by_earlier += earned
    return layer.model_copy(update={"share": share})


def _report(site: Site) -> None:
    state = site.after
    for loss in state.held:
        site.trace.finding(
            "loss-held",
            "B.1.3",
            say(
                "a larger confidence deduction has taken {tonnes:,.1f} t CO2e from earlier vintages. The "
                "area earns nothing while that is held.",
                tonnes=_tonnes(loss.layers),
            ),
            say("Restore the sampling error at a full verification by {due}, or it becomes a reversal.", due=loss.due),
        )
    if state.carryover_tco2e:
        message = say(
            "{tonnes:,.1f} t CO2e must be made up before the area has new removals.",
            tonnes=-state.carryover_tco2e,
        )
        site.trace.note("carryover", say("Eq. 5.1"), message)
    if state.layers:
        rows = [[each.year, each.first_day, each.tonnes, each.share, uncredited([each])] for each in state.layers]
        columns = [
            say("Vintage"),
            say("Stored since"),
            say("Stock still stored (t CO2e)"),
            say("Share earned to date"),
            say("Stock not yet credited (t CO2e)"),
        ]
        site.trace.breakdown("vintages", say("Stored tonnes by vintage"), columns, rows)


def uncredited(layers: Sequence[Layer]) -> float:
    return math.fsum(layer.tonnes * (1 - layer.share) for layer in layers)
