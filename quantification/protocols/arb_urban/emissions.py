"""CO2 from the vehicles and equipment that plant and care for the trees (6.2 to 6.4)."""

import math

from quantification.errors import InputError
from quantification.messages import say
from quantification.protocols.arb_urban.constants import (
    CITY_DRIVING_SHARE,
    DBH_CLASSES,
    DEFAULT_KG_CO2_PER_TREE_YEAR,
    FUELS,
    HOURS_PER_TREE,
    MACHINES,
)
from quantification.protocols.arb_urban.emission_inputs import EquipmentUse, FuelUse, TreeWork, VehicleUse
from quantification.protocols.arb_urban.state import ArbStep, SiteCounts
from quantification.trace import Trace
from quantification.units import KG_PER_TONNE

SOURCES = {
    "vehicle_emissions_tco2e": say("Vehicle emissions in this period"),
    "equipment_emissions_tco2e": say("Equipment emissions in this period"),
    "default_emissions_tco2e": say("Emissions by the default factor in this period"),
}
TYPICAL_HOURS = {"pruning": say("typical hours of pruning"), "removal": say("typical hours of removal")}


def emissions_by_source(step: ArbStep, sites: SiteCounts, years: int) -> dict[str, float]:
    """In t CO2e, under the keys of SOURCES."""
    period, trace = step.period, step.trace
    if not (period.fuel or period.vehicles or period.equipment or period.tree_work or period.default_emissions):
        message = say("A report needs its emissions. Give fuel, mileage or equipment use.")
        if step.project.entity == "municipality":
            message = say("A report needs its emissions. Give fuel, mileage or equipment use, or use the default.")
        raise InputError(message, field="fuel")
    share = _project_share(step, sites)
    kg: dict[str, dict[str, float]] = {"vehicles": {}, "equipment": {}}
    for number, fuel in enumerate(period.fuel, 1):
        kg[fuel.used_by][f"Fuel {number}"] = _fuel_kg(trace, fuel, share, say("Fuel {number}", number=number))
    for number, vehicle in enumerate(period.vehicles, 1):
        kg["vehicles"][f"Vehicle {number}"] = _vehicle_kg(trace, vehicle, share, say("Vehicle {number}", number=number))
    for number, machine in enumerate(period.equipment, 1):
        kg["equipment"][f"Machine {number}"] = _machine_kg(trace, machine, say("Machine {number}", number=number))
    for number, job in enumerate(period.tree_work, 1):
        kg["equipment"][f"Job {number}"] = _job_kg(trace, job, say("Job {number}", number=number))
    parts = {
        "vehicle_emissions_tco2e": _subtotal(trace, "vehicle_emissions_tco2e", kg["vehicles"], "6.2"),
        "equipment_emissions_tco2e": _subtotal(trace, "equipment_emissions_tco2e", kg["equipment"], "6.3"),
    }
    if period.default_emissions:
        parts["default_emissions_tco2e"] = _default_tco2e(step, sites, years)
    total = math.fsum(parts.values())
    if total == 0 and sites.standing:
        remedy = say("Show that the trees were planted, cared for and measured without burning fuel.")
        trace.finding("no-emissions", "6.2", say("The report states no emissions at all."), remedy)
    trace.figure(
        "emissions_tco2e",
        say("Emissions in this period"),
        total,
        "t CO2e",
        basis="period",
        formula=" + ".join(parts),
        inputs=parts,
        clause="6",
    )
    return parts


def _subtotal(trace: Trace, name: str, kg: dict[str, float], clause: str) -> float:
    return trace.line(
        name,
        SOURCES[name],
        math.fsum(kg.values()) / KG_PER_TONNE,
        "t CO2e",
        basis="period",
        formula="Σ kg CO2 / 1000",
        inputs=kg,
        clause=clause,
    )


def _project_share(step: ArbStep, sites: SiteCounts) -> float:
    """The part of a prorated row that falls on the project."""
    period, managed = step.period, step.period.trees_managed
    if not any(row.prorated for row in period.fuel) and not any(row.prorated for row in period.vehicles):
        if managed is not None:
            raise InputError(say("Mark the rows that cover all these trees, or leave this out."), field="trees_managed")
        return 1.0
    if managed is None or managed < sites.designated:
        message = say(
            "To prorate, give all the trees that you manage, the project's {sites:,} sites included.",
            sites=sites.designated,
        )
        raise InputError(message, field="trees_managed")
    return step.trace.line(
        "project_share",
        say("The project's share of fuel used for all trees"),
        sites.designated / managed,
        "",
        formula="project_sites / trees_managed",
        inputs={"project_sites": sites.designated, "trees_managed": managed},
        clause="6.2",
    )


def _fuel_kg(trace: Trace, use: FuelUse, project_share: float, scope: str) -> float:
    fuel, amount, share = FUELS[use.fuel], getattr(use, use.unit), project_share if use.prorated else 1
    return trace.line(
        "fuel_kg_co2",
        say("{fuel}: emissions in this period", fuel=fuel.label),
        amount * fuel.kg_co2 * share,
        "kg CO2",
        basis="period",
        formula=f"{use.unit} × factor × share",
        inputs={use.unit: amount, "factor": fuel.kg_co2, "share": share},
        clause=say("Table 6.2"),
        scope=scope,
    )


def _vehicle_kg(trace: Trace, use: VehicleUse, project_share: float, scope: str) -> float:
    if use.city_share != CITY_DRIVING_SHARE:
        message = say(
            "{scope} has {city_share:.0%} of its miles in the city, in place of {usual:.0%}.",
            scope=scope,
            city_share=use.city_share,
            usual=CITY_DRIVING_SHARE,
        )
        trace.finding("city-share", "6.2", message, say("Show the fleet records behind that share."))
    gallons = trace.line(
        "vehicle_gallons",
        say("Fuel estimated from this period's mileage"),
        use.miles / (use.city_share * use.city_mpg + (1 - use.city_share) * use.highway_mpg),
        say("gallons"),
        basis="period",
        formula="miles / (city_share × city_mpg + (1 − city_share) × highway_mpg)",
        inputs=use.model_dump(exclude={"fuel", "prorated"}),
        clause="6.2",
        ruling=say("Miles are divided by the weighted fuel economy."),
        scope=scope,
    )
    burned = FuelUse.model_construct(fuel=use.fuel, gallons=gallons, prorated=use.prorated)
    return _fuel_kg(trace, burned, project_share, scope)


def _machine_kg(trace: Trace, use: EquipmentUse, scope: str) -> float:
    machine = MACHINES[use.type]
    if not machine.above_hp < use.hp <= machine.up_to_hp:
        trace.finding(
            "horsepower",
            say("Table 6.3"),
            say(
                "{scope} has {hp:g} hp, and the factors for its type ({machine}) are for over {above_hp:g} "
                "and up to {up_to_hp:g} hp.",
                scope=scope,
                hp=use.hp,
                machine=machine.label,
                above_hp=machine.above_hp,
                up_to_hp=machine.up_to_hp,
            ),
            say("Confirm the rating and that the factors suit it, or report its fuel instead."),
        )
    return _running_kg(trace, use.type, use.hours, use.hp, scope)


def _job_kg(trace: Trace, job: TreeWork, scope: str) -> float:
    total = 0.0
    for (machine, hp), by_class in HOURS_PER_TREE[job.activity].items():
        if hours_per_tree := by_class[DBH_CLASSES.index(job.dbh_class)]:
            hours = trace.line(
                "typical_hours",
                say(
                    "{machine} of {hp:g} hp: {hours}",
                    machine=MACHINES[machine].label,
                    hp=hp,
                    hours=TYPICAL_HOURS[job.activity],
                ),
                job.trees * hours_per_tree,
                say("hours"),
                basis="period",
                formula="trees × hours_per_tree",
                inputs={"trees": job.trees, "dbh_class": job.dbh_class, "hours_per_tree": hours_per_tree},
                clause=say("Table 6.4"),
                ruling=say(
                    "A bucket truck is an aerial lift of 43 hp and a chipper has 99 hp, with Table 6.3's factors."
                ),
                scope=scope,
            )
            total += _running_kg(trace, machine, hours, hp, scope)
    return total


def _running_kg(trace: Trace, machine_type: str, hours: float, hp: float, scope: str) -> float:
    machine = MACHINES[machine_type]
    return trace.line(
        "equipment_kg_co2",
        say("{machine}: emissions in this period", machine=machine.label),
        hours * machine.load_factor * hp * machine.kg_co2_per_hp_hour,
        "kg CO2",
        basis="period",
        formula="hours × load_factor × hp × factor",
        inputs={"hours": hours, "load_factor": machine.load_factor, "hp": hp, "factor": machine.kg_co2_per_hp_hour},
        clause="6.3",
        scope=scope,
    )


def _default_tco2e(step: ArbStep, sites: SiteCounts, years: int) -> float:
    before = step.state.sites.standing
    return step.trace.line(
        "default_emissions_tco2e",
        SOURCES["default_emissions_tco2e"],
        DEFAULT_KG_CO2_PER_TREE_YEAR * (sites.standing + (years - 1) * max(sites.standing, before)) / KG_PER_TONNE,
        "t CO2e",
        basis="period",
        formula="4.17 × (trees + (years − 1) × max(trees, trees_before)) / 1000",
        inputs={"trees": sites.standing, "trees_before": before, "years": years},
        clause="6.4",
        ruling=say("The default is added in full to any records, and years between inventories take the larger count."),
    )
