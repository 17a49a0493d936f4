"""An area's net removals in one period (Eq. 5.1)."""

import math
from dataclasses import dataclass

from quantification import rounding
from quantification.messages import say
from quantification.protocols.car_mexico.harvest import harvest_effect
from quantification.protocols.car_mexico.site import Site, Stock
from quantification.protocols.car_mexico.site_preparation import site_preparation_effects


@dataclass(frozen=True)
class Removals:
    deducted_stock: float
    primary: float
    shrub_change: float
    combustion: float
    leakage: float
    harvest: float
    secondary: float
    net: float
    # Tonnes of a held loss that a smaller deduction gives back.
    cured: float
    # The net figure is a loss that the previous deduction would not have shown.
    only_apparent: bool


def net_removals(site: Site, stock: Stock, deduction_pct: float) -> Removals:
    deducted = site.trace.line(
        "deducted_stock_tco2e",
        say("Stock after the confidence deduction"),
        stock.tco2e * (1 - deduction_pct / 100),
        "t CO2e",
        basis="stock",
        formula="stock × (1 − deduction_pct / 100)",
        inputs={"stock": stock.tco2e, "deduction_pct": deduction_pct},
        clause=say("Eq. 5.1"),
    )
    site.carry(deducted_tco2e=deducted, deduction_pct=deduction_pct)
    # What this period's deduction takes from the stock, beyond what the last one would have.
    newly_withheld = stock.tco2e * (deduction_pct - site.before.deduction_pct) / 100
    primary, cured = _primary_effect(site, stock, deducted), _cured(site, -newly_withheld)
    shrubs, combustion = site_preparation_effects(site)
    leakage, harvest = _trace_leakage(site, primary, cured), harvest_effect(site)
    secondary = site.trace.line(
        "secondary_tco2e",
        say("Secondary effects in this period"),
        combustion + leakage + harvest,
        "t CO2e",
        basis="period",
        formula="combustion + leakage + harvest_effect",
        inputs={"combustion": combustion, "leakage": leakage, "harvest_effect": harvest},
        clause="5.5",
    )
    carryover = site.before.carryover_tco2e
    net = site.trace.line(
        "removals_tco2e",
        say("Net removals in this period"),
        primary + shrubs + secondary + carryover - cured,
        "t CO2e",
        basis="period",
        formula="primary + shrub_change + secondary + carryover − cured",
        inputs={
            "primary": primary,
            "shrub_change": shrubs,
            "secondary": secondary,
            "carryover": carryover,
            "cured": cured,
        },
        clause=say("Eq. 5.1"),
        ruling=say("Each area keeps its own carry-over, which its removals include."),
    )
    unchanged = net + newly_withheld - leakage + _leakage(site, primary + newly_withheld)
    only_apparent = newly_withheld > 0 and round(unchanged, rounding.SAFE_DECIMALS) >= 0
    return Removals(deducted, primary, shrubs, combustion, leakage, harvest, secondary, net, cured, only_apparent)


def _primary_effect(site: Site, stock: Stock, deducted: float) -> float:
    before, baseline, baseline_before = (
        site.before.deducted_tco2e,
        stock.baseline_tco2e or 0,
        site.before.baseline_tco2e or 0,
    )
    return site.trace.line(
        "primary_tco2e",
        say("Primary effect in this period"),
        (deducted - before) - (baseline - baseline_before),
        "t CO2e",
        basis="period",
        formula="(deducted_stock − deducted_stock_before) − (baseline − baseline_before)",
        inputs={
            "deducted_stock": deducted,
            "deducted_stock_before": before,
            "baseline": baseline,
            "baseline_before": baseline_before,
        },
        clause=say("Eq. 5.1"),
    )


def _cured(site: Site, released: float) -> float:
    if not site.before.held:
        return 0.0
    held = math.fsum(layer.tonnes for loss in site.before.held for layer in loss.layers)
    return site.trace.line(
        "cured_tco2e",
        say("Held loss cured in this period"),
        min(held, max(0.0, released)),
        "t CO2e",
        basis="period",
        formula="min(held, max(0, released_by_smaller_deduction))",
        inputs={"held": held, "released_by_smaller_deduction": released},
        clause="B.1.3",
        ruling=say("Only a smaller deduction cures a held loss; the tonnes go back to their own vintages."),
    )


def _leakage(site: Site, gain: float) -> float:
    return min(0.0, -gain * (site.area.leakage_risk or 0))


def _trace_leakage(site: Site, primary: float, cured: float) -> float:
    if site.area.leakage_risk is None:
        return 0.0
    return site.trace.line(
        "leakage_tco2e",
        say("Leakage to crops and grazing elsewhere in this period"),
        _leakage(site, primary - cured),
        "t CO2e",
        basis="period",
        formula="min(0, −(primary − cured) × leakage_risk)",
        inputs={"primary": primary, "cured": cured, "leakage_risk": site.area.leakage_risk},
        clause=say("Eq. 5.3"),
        ruling=say("The printed sign could never deduct, so the risk is taken off each gain."),
    )
