"""Tree sites from one inventory to the next: new ones, and those left without a live tree (2.1, 7)."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from quantification.forestry.ids import Ids, number_ids
from quantification.messages import joined, say
from quantification.protocols.arb_urban.inventory import Inventory, Measurement, weigh
from quantification.protocols.arb_urban.period import YearFacts
from quantification.protocols.arb_urban.state import ArbStep, SiteCounts
from quantification.protocols.arb_urban.tables import CENSUS

_COMPARED = ["tree_id", "species", "dbh_cm", "height_m", "status"]


@dataclass(frozen=True)
class Changes:
    """What ids show between two censuses."""

    arrived: int
    still_dead: int
    other_equation: int


def count_sites(step: ArbStep, now: Measurement, start: Inventory | None, years: list[YearFacts]) -> SiteCounts:
    before = step.state.sites
    stated = sum(facts.new_sites or 0 for facts in years)
    new = step.trace.line(
        "new_sites",
        say("New project sites in this period"),
        max(stated, now.sites - before.designated),
        say("sites"),
        basis="period",
        formula="max(stated, sites_in_inventory − sites_before)",
        inputs={"stated": stated, "sites_in_inventory": now.sites, "sites_before": before.designated},
        clause="3.4.1",
        ruling=say("Every site of the first report is new. A tree that makes up for a lost one is not."),
    )
    sites = SiteCounts(designated=before.designated + new, standing=now.standing, dead=now.dead)
    _check_planned(step, sites, new)
    changes = _compare(_last_census(step) or start, now.inventory)
    if start and (added := changes.arrived if changes else now.sites - len(start.rows)) > 0:
        message = say(
            "Trees that the inventory at commencement lacks, and that count wholly as growth: {added:,}.", added=added
        )
        step.trace.finding("starting-stock", "6.1", message, say("Confirm that they were planted after commencement."))
    if changes and changes.other_equation:
        step.trace.finding(
            "equation-switched",
            "B.1",
            say(
                "Trees whose equation differs from the last inventory's: {count:,}. Their species "
                "changed, or a height was added or dropped.",
                count=changes.other_equation,
            ),
            say("Confirm that they were replaced, or that the switch is not credited as growth."),
        )
    _check_replacement(step, sites, changes if step.period.method == "census" else None)
    return sites


def _check_planned(step: ArbStep, sites: SiteCounts, new: int) -> None:
    step.trace.line(
        "project_sites",
        say("Project sites so far"),
        sites.designated,
        say("sites"),
        basis="to_date",
        formula="sites_before + new_sites",
        inputs={"sites_before": step.state.sites.designated, "new_sites": new},
        clause="2.1",
    )
    if (planned := step.project.planned_sites) is None:
        return
    step.trace.line(
        "sites_planted_pct",
        say("Planned sites that now have a tree"),
        100 * sites.standing / planned,
        "%",
        formula="100 × trees_standing / planned_sites",
        inputs={"trees_standing": sites.standing, "planned_sites": planned},
        clause="8.1",
    )
    if sites.designated > planned:
        message = say(
            "The project has {designated:,} sites, more than the {planned:,} that it was listed with.",
            designated=sites.designated,
            planned=planned,
        )
        step.trace.blocker("planned-sites", "2.1", message, say("List the further sites as a second project."))


def _last_census(step: ArbStep) -> Inventory | None:
    return weigh(step, step.earlier_table(step.state.census, CENSUS, _COMPARED)) if step.state.census else None


def _compare(before: Inventory | None, now: Inventory) -> Changes | None:
    """None where either inventory lacks ids."""
    if before is None or before.rows["tree_id"].isna().all() or now.rows["tree_id"].isna().all():
        return None
    ids = number_ids(_id_column(now), _id_column(before))
    known = ids.among(ids.before)[ids.now]
    return Changes(
        arrived=int(((ids.now > 0) & ~known).sum()),
        still_dead=int(ids.among(ids.before[before.is_dead])[ids.now[now.is_dead]].sum()),
        other_equation=int((known & now.is_standing & ~_has_same_equation(before, now, ids)).sum()),
    )


def _id_column(inventory: Inventory) -> pa.ChunkedArray:
    return pa.table({"id": inventory.rows["tree_id"]})["id"].cast(pa.large_string())


def _has_same_equation(before: Inventory, now: Inventory, ids: Ids) -> np.ndarray:
    """A look-up by id. Only ids that the last inventory repeats need the far slower search among pairs."""
    # The smaller the array, the more of it stays in the cache.
    last = np.zeros(ids.size, np.min_scalar_type(-len(now.carbon.table.rows) - 1))
    last[ids.before] = before.carbon.equation
    same = last[ids.now] == now.carbon.equation
    if ids.repeat_in(ids.before):
        repeated = ids.uses(ids.before) > 1
        these, those = repeated[ids.now], repeated[ids.before]
        width = len(now.carbon.table.rows) + 1
        pairs = ids.before[those].astype(np.int64) * width + before.carbon.equation[those]
        same[these] = np.isin(ids.now[these].astype(np.int64) * width + now.carbon.equation[these], pairs)
    return same


def _check_replacement(step: ArbStep, sites: SiteCounts, changes: Changes | None) -> None:
    before = step.state.sites
    replanted = max(0, changes.arrived - (sites.designated - before.designated)) if changes else 0
    still_dead = min(before.dead, changes.still_dead if changes else sites.dead)
    stated = step.period.sites_unreplaced or 0
    overdue = step.trace.line(
        "sites_unreplaced",
        say("Sites without a live tree for over a year"),
        max(stated, min(sites.empty, max(0, before.empty - replanted)) + still_dead),
        say("sites"),
        formula="max(stated, min(empty_now, max(0, empty_before − replanted)) + still_dead)",
        inputs={
            "stated": stated,
            "empty_now": sites.empty,
            "empty_before": before.empty,
            "replanted": replanted,
            "still_dead": still_dead,
        },
        clause="7",
        ruling=say("A site is overdue when two reports running show no live tree on it or in its place."),
    )
    if overdue:
        message = say("Sites whose dead or removed tree was not replaced within a year: {overdue:,}.", overdue=overdue)
        step.trace.finding(
            "unreplaced-trees", "7", message, say("Replant them or other sites, and show when it was done.")
        )
    if (recent := sites.empty + sites.dead - overdue) > 0:
        _report_recent_losses(step, recent)


def _report_recent_losses(step: ArbStep, sites: int) -> None:
    message = say("Sites that have lost their tree since the last report: {sites:,}.", sites=sites)
    last_year = step.state.last_year
    if last_year is not None and step.period.year - last_year > 1 and step.period.sites_unreplaced is None:
        remedy = say("State how many have been without a tree for over a year.")
        step.trace.finding("unreplaced-trees", "7", joined([message, say("The inventories do not show when.")]), remedy)
    else:
        step.trace.note(
            "empty-sites", "7", joined([message, say("Each must be replanted within a year of the removal.")])
        )
