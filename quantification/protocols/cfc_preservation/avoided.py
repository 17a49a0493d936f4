"""Sections 10.2, 10.4 and 10.5: what development would have emitted, and how much of it is credited."""

import math
from dataclasses import dataclass

from quantification.errors import InputError
from quantification.messages import say
from quantification.protocols.cfc_preservation import constants as c
from quantification.protocols.cfc_preservation import displacement
from quantification.protocols.cfc_preservation.period import PreservationStep
from quantification.protocols.cfc_preservation.project import Zone, zone_name
from quantification.protocols.inputs import SHARE


@dataclass(frozen=True)
class Avoided:
    """In t CO2e, since the project began."""

    biomass: float
    # Before the acres reported as disturbed come off, and after.
    undisturbed_soil: float
    soil: float
    attributed: float


def avoided_emissions(
    step: PreservationStep, accounting_tco2e: float, limits: dict[int, float], disturbed_acres: float
) -> Avoided:
    biomass = _avoided_biomass(step, accounting_tco2e)
    undisturbed_soil, soil = _avoided_soil(step, limits, disturbed_acres)
    return Avoided(biomass, undisturbed_soil, soil, _attributed(step, biomass, soil))


def _avoided_biomass(step: PreservationStep, accounting_tco2e: float) -> float:
    inputs: dict[str, float] = {"accounting_stock_tco2e": accounting_tco2e, "project_acres": step.project.acres}
    cleared = []
    for number, zone in enumerate(step.project.zones, 1):
        share = _share_lost(step, number, zone)
        inputs |= {f"zone_{number}_acres": zone.acres, f"zone_{number}_share_lost": share}
        cleared.append(zone.acres * share)
    return step.trace.figure(
        "avoided_biomass_tco2e",
        say("Avoided biomass emissions, in all"),
        accounting_tco2e * math.fsum(cleared) / step.project.acres,
        "t CO2e",
        basis="to_date",
        formula=say("accounting_stock_tco2e × Σ over zones of (acres × share_lost) / project_acres"),
        inputs=inputs,
        clause="10.2",
        ruling=say("The stock is split between zones by their acres.") if len(cleared) > 1 else "",
    )


def _share_lost(step: PreservationStep, number: int, zone: Zone) -> float:
    share, formula, clause = c.MOST_BIOMASS_LOST, str(c.MOST_BIOMASS_LOST), "10.2.A"
    inputs: dict[str, object] = {"use": zone.use}
    ruling = say("A vegetated use loses its trees like any other.") if zone.use == "vegetated" else ""
    if zone.dwellings is not None:
        lots = c.ACRES_CLEARED_PER_DWELLING * zone.dwellings
        share = min(share, (lots + c.REMAINDER_LOST * (zone.acres - lots)) / zone.acres)
        formula, clause = "min(0.9, (2 × dwellings + 0.1 × (acres − 2 × dwellings)) / acres)", "10.2.B"
        inputs = {"dwellings": zone.dwellings, "acres": zone.acres}
        ruling = say("The printed formula gives acres, so it is divided by the zone's acres.")
    return step.trace.line(
        "share_lost",
        say("Share of the stock that development would remove"),
        share,
        SHARE,
        formula=formula,
        inputs=inputs,
        clause=clause,
        ruling=ruling,
        scope=zone_name(number, zone),
    )


def raised_limits(step: PreservationStep) -> dict[int, float]:
    """Zone number → its impervious limit, for all zones where it has risen up to this period."""
    limits, zones = dict(step.state.raised_limits), step.project.zones
    for index, change in enumerate(step.period.raised_limits):
        field = f"raised_limits.{index}"
        if not step.project.has_soil_credit(change.zone):
            raise InputError(
                say("The project has no zone {zone} with soil credit.", zone=change.zone), field=f"{field}.zone"
            )
        zone = zones[change.zone - 1]
        if change.impervious_limit <= (before := limits.get(change.zone, _first_limit(zone))):
            message = say("The limit was already {before:g}. Only a rise changes the soil credit.", before=before)
            raise InputError(message, field=f"{field}.impervious_limit")
        limits[change.zone] = change.impervious_limit
        label = say("{zone}: raised impervious limit", zone=zone_name(change.zone, zone))
        step.trace.stated("limit-source", label, change.impervious_limit, SHARE, source=change.source, clause="12.6")
    return limits


def _first_limit(zone: Zone) -> float:
    if zone.impervious_limit is not None:
        return zone.impervious_limit
    return c.IMPERVIOUS_RESIDENTIAL if zone.use == "residential" else c.IMPERVIOUS_NON_RESIDENTIAL


def _avoided_soil(step: PreservationStep, limits: dict[int, float], disturbed_acres: float) -> tuple[float, float]:
    if disturbed_acres > step.project.acres + c.ACRE_TOLERANCE:
        message = say(
            "That makes {disturbed_acres:g} acres disturbed in all, on a project of {acres:g}.",
            disturbed_acres=disturbed_acres,
            acres=step.project.acres,
        )
        raise InputError(message, field="disturbed_soil_acres")
    unpaved = {
        f"zone_{number}_acres": _acres_kept_unpaved(step, number, zone, limits.get(number, _first_limit(zone)))
        for number, zone in enumerate(step.project.zones, 1)
    }
    acres = math.fsum(unpaved.values())
    soil = step.trace.figure(
        "avoided_soil_tco2e",
        say("Avoided soil emissions, in all"),
        max(0.0, acres - disturbed_acres) * c.SOIL_TCO2E_PER_ACRE,
        "t CO2e",
        basis="to_date",
        formula=say(
            "max(0, Σ over zones of acres kept unpaved − disturbed_acres) × {factor}",
            factor=c.SOIL_TCO2E_PER_ACRE,
        ),
        inputs={**unpaved, "disturbed_acres": disturbed_acres},
        clause="10.4",
        ruling=say("Acres reported as disturbed come off the credited area.") if disturbed_acres else "",
    )
    return acres * c.SOIL_TCO2E_PER_ACRE, soil


def _acres_kept_unpaved(step: PreservationStep, number: int, zone: Zone, limit: float) -> float:
    inputs: dict[str, object] = {"use": zone.use}
    acres, formula, clause, ruling = 0.0, "0", "10.4.C", ""
    if zone.use != "vegetated":
        existing = zone.existing_impervious_acres
        cap = min(limit, c.IMPERVIOUS_RESIDENTIAL) if zone.use == "residential" else c.IMPERVIOUS_NON_RESIDENTIAL
        acres = max(0.0, min(zone.acres * limit - existing, (zone.acres - existing) * cap))
        formula = "max(0, min(acres × limit − existing_acres, (acres − existing_acres) × share_in_12_4))"
        inputs = {"acres": zone.acres, "limit": limit, "existing_acres": existing, "share_in_12_4": cap}
        clause, ruling = "10.4, 12.4", say("Sections 10.4 and 12.4 differ, and the lower is credited.")
    return step.trace.line(
        "acres_kept_unpaved",
        say("Impervious surface avoided"),
        acres,
        say("acres"),
        formula=formula,
        inputs=inputs,
        clause=clause,
        ruling=ruling,
        scope=zone_name(number, zone),
    )


def _attributed(step: PreservationStep, biomass_tco2e: float, soil_tco2e: float) -> float:
    deducted = displacement.is_deducted(step.project)
    biomass_share, soil_share = (c.DISPLACED_BIOMASS, c.DISPLACED_SOIL) if deducted else (0, 0)
    avoided = {"avoided_biomass_tco2e": biomass_tco2e, "avoided_soil_tco2e": soil_tco2e}
    displaced = step.trace.line(
        "displaced_tco2e",
        say("Emissions from displaced development, in all"),
        biomass_tco2e * biomass_share + soil_tco2e * soil_share,
        "t CO2e",
        basis="to_date",
        formula="avoided_biomass_tco2e × biomass_share + avoided_soil_tco2e × soil_share",
        inputs={**avoided, "biomass_share": biomass_share, "soil_share": soil_share, "other_parcels": not deducted},
        clause="10.5",
    )
    return step.trace.figure(
        "attributed_tco2e",
        say("Attributed to the project, in all"),
        biomass_tco2e + soil_tco2e - displaced,
        "t CO2e",
        basis="to_date",
        formula="avoided_biomass_tco2e + avoided_soil_tco2e − displaced_tco2e",
        inputs={**avoided, "displaced_tco2e": displaced},
        clause="12.6",
    )
