"""Secondary effects of harvesting less than before, in improved forest management (5.5.3)."""

import math
from collections.abc import Sequence

from quantification.messages import say
from quantification.protocols.car_mexico.constants import (
    CARBON_SHARE,
    CONIFER_TONNES_PER_M3,
    HARDWOOD_TONNES_PER_M3,
    HARVEST_LEAKAGE,
    HARVEST_MIN_DAYS,
    LOG_SHARE_OF_TREE,
    MANAGED_FOREST,
)
from quantification.protocols.car_mexico.names import listing
from quantification.protocols.car_mexico.project_inputs import Harvest
from quantification.protocols.car_mexico.site import Site
from quantification.protocols.dates import DAY
from quantification.trace import Basis
from quantification.units import CO2_PER_CARBON


def harvest_effect(site: Site) -> float:
    if site.area.activity not in MANAGED_FOREST:
        return 0.0
    years = _years_due(site)
    if not years:
        if site.report.harvests or site.report.harvest_tco2e is not None:
            message = say(
                "No harvest is due: the area is under 365 days old, or no calendar year ended in this period."
            )
            raise site.error("harvests" if site.report.harvests else "harvest_tco2e", message)
        site.trace.note("harvest-not-due", "5.5.3.2", say("no full year of harvest is compared in this period."))
        return 0.0
    actual, baseline, before = _actual(site, years), _baseline(site), site.before.harvest_surplus_tco2e
    surplus = site.trace.line(
        "harvest_surplus_tco2e",
        say("Harvest above the baseline since the start"),
        before + actual - baseline * len(years),
        "t CO2e",
        basis="to_date",
        formula="surplus_before + harvest − baseline_harvest × years",
        inputs={"surplus_before": before, "harvest": actual, "baseline_harvest": baseline, "years": len(years)},
        clause=say("Eq. 5.4"),
        ruling=say("Each calendar year counts once, in the period in which it ends."),
    )
    site.carry(harvest_surplus_tco2e=surplus)
    return site.trace.line(
        "harvest_effect_tco2e",
        say("Secondary effect of the harvest in this period"),
        min(0.0, HARVEST_LEAKAGE * surplus) - min(0.0, HARVEST_LEAKAGE * before),
        "t CO2e",
        basis="period",
        formula=f"min(0, {HARVEST_LEAKAGE} × surplus) − min(0, {HARVEST_LEAKAGE} × surplus_before)",
        inputs={"surplus": surplus, "surplus_before": before},
        clause=say("Eq. 5.4"),
        ruling=say("A period's effect is the change in a running total that is never positive."),
    )


def _years_due(site: Site) -> list[int]:
    """The calendar years that end within this period."""
    if (site.end + DAY - site.start).days < HARVEST_MIN_DAYS:
        return []
    return list(range(site.first_day.year, (site.end + DAY).year))


def _actual(site: Site, years: list[int]) -> float:
    report = site.report
    if report.harvest_tco2e is not None:
        label = say("Harvest of {years}", years=listing(years))
        site.trace.stated(
            "harvest-source", label, report.harvest_tco2e, "t CO2e", source=report.harvest_source, clause="5.5.3.2"
        )
        return report.harvest_tco2e
    if sorted(harvest.year for harvest in report.harvests) != years:
        raise site.error(
            "harvests", say("This period needs the harvest of {years}, even if it was 0.", years=listing(years))
        )
    return _convert(site, "harvest_tco2e", say("Harvest of {years}", years=listing(years)), report.harvests, "period")


def _baseline(site: Site) -> float:
    if site.area.baseline_harvest_tco2e is not None:
        return site.area.baseline_harvest_tco2e
    history = site.area.harvest_history
    return _convert(site, "baseline_harvest_tco2e", say("Baseline harvest in a year"), history, "yearly")


def _convert(site: Site, name: str, label: str, harvests: Sequence[Harvest], basis: Basis) -> float:
    averaged_over = len(harvests) if basis == "yearly" else 1
    conifer = math.fsum(harvest.conifer_m3 for harvest in harvests) / averaged_over
    hardwood = math.fsum(harvest.hardwood_m3 for harvest in harvests) / averaged_over
    biomass = (conifer * CONIFER_TONNES_PER_M3 + hardwood * HARDWOOD_TONNES_PER_M3) / LOG_SHARE_OF_TREE
    return site.trace.line(
        name,
        label,
        biomass * CARBON_SHARE * CO2_PER_CARBON,
        "t CO2e",
        basis=basis,
        formula=f"(conifer_m3 × {CONIFER_TONNES_PER_M3} + hardwood_m3 × {HARDWOOD_TONNES_PER_M3}) / "
        f"{LOG_SHARE_OF_TREE} × {CARBON_SHARE} × {CO2_PER_CARBON}",
        inputs={"conifer_m3": conifer, "hardwood_m3": hardwood},
        clause="5.5.3.1",
    )
