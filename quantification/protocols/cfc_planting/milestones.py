"""One milestone: from the planting and this milestone's evidence to the tonnes earned so far."""

from quantification import rounding
from quantification.messages import say
from quantification.pictures import Pictures, StockPoint
from quantification.protocols.base import Claim
from quantification.protocols.cfc_planting import constants as c
from quantification.protocols.cfc_planting import cover, eligibility, planning, projection, single_tree, site_sample
from quantification.protocols.cfc_planting.inputs import Planting, PlantingStep, SitePopulation, State
from quantification.protocols.cfc_planting.planting_list import read_new_list
from quantification.protocols.cfc_planting.projection import Projection
from quantification.protocols.cfc_shared import release


def quantify(step: PlantingStep) -> Claim[State]:
    eligibility.check_sequence(step)
    milestone = step.period.milestone
    planting, population, projected = _later_milestone(step) if milestone else _after_planting(step)
    planning.trace_ranges(step, projected)
    planning.trace_cobenefits(step, projected)
    entitlement = _entitlement(step, projected.tco2e)
    _check_shortfall(step, projected)
    earned = max(entitlement, step.state.earned_tco2e)
    return Claim(
        state=State(milestone=milestone, planting=planting, population=population, earned_tco2e=earned),
        entitlement_tco2e=entitlement,
        vintages={_year_of(step, milestone): 1},
        clause="1",
        stored_tco2e=projected.tco2e if projected.shows_losses else None,
        converts_credits=milestone == c.FINAL_YEAR,
        pictures=_pictures(step, projected, entitlement, earned),
    )


def _year_of(step: PlantingStep, milestone: int) -> int:
    day = eligibility.milestone_date(step.project, milestone)
    return day.year if day else milestone


def _after_planting(step: PlantingStep) -> tuple[Planting, SitePopulation, Projection]:
    population = SitePopulation()
    if step.project.method == "area":
        planting = projection.plant_area(step)
    else:
        listed = read_new_list(step, step.period.trees, "trees")
        planting = projection.plant_trees(step, listed.sites_by_type())
        projection.keep_site_results(step, listed, planting)
        if step.project.method == "single-tree":
            population = site_sample.size_next_sample(step, sum(planting.sites.values()), listed)
    original = projection.trace_original(step, planting, projection.trace_undeducted(step, planting))
    inputs = {"original_projection_tco2e": original.tco2e}
    projection.trace_projected(step, original.tco2e, formula="original_projection_tco2e", inputs=inputs)
    return planting, population, original


def _later_milestone(step: PlantingStep) -> tuple[Planting, SitePopulation, Projection]:
    planting = step.state.planting
    eligibility.check_observation_date(step)
    undeducted = projection.trace_undeducted(step, planting)
    if step.project.method != "single-tree":
        progress = cover.project_from_plots if step.period.cover_from == "trees-per-acre" else cover.project_from_canopy
        return planting, SitePopulation(), progress(step, projection.trace_original(step, planting, undeducted))
    listed = site_sample.read_site_list(step)
    sample = site_sample.read_sample(step, listed)
    if step.period.milestone == c.FINAL_YEAR:
        return planting, SitePopulation(), single_tree.measure_stock(step, sample)
    projected = single_tree.project_from_sample(step, sample)
    return planting, site_sample.size_next_sample(step, sum(planting.sites.values()), listed), projected


def _earned_by(milestone: int, earned_before: float, projected: float) -> float:
    if milestone == c.FINAL_YEAR:
        return projected
    return min(earned_before + c.TRANCHES[milestone] * projected, projected)


def _entitlement(step: PlantingStep, projected: float) -> float:
    inputs = {"projected_tco2e": projected}
    if tranche := c.TRANCHES.get(step.period.milestone):
        formula = "min(earned_before_tco2e + tranche × projected_tco2e, projected_tco2e)"
        inputs |= {"earned_before_tco2e": step.state.earned_tco2e, "tranche": tranche}
        ruling = say("Each tranche applies to the projection at its own milestone, and the total never passes that.")
    else:
        formula, ruling = "projected_tco2e", say("Year 26 brings the total to that year's stock.")
    return step.trace.figure(
        "entitlement_tco2e",
        say("Earned so far"),
        _earned_by(step.period.milestone, step.state.earned_tco2e, projected),
        "t CO2e",
        basis="to_date",
        formula=formula,
        inputs=inputs,
        clause="1",
        ruling=ruling,
    )


def _check_shortfall(step: PlantingStep, projected: Projection) -> None:
    if not projected.shows_losses and rounding.floor(projected.tco2e) < step.credits.standing:
        step.trace.finding(
            "projection-below-issued",
            c.milestone_clause(step.project.method, step.period.milestone),
            say(
                "This canopy projects {tco2e:,.1f} t CO2e, below the {standing:,} credits issued.",
                tco2e=projected.tco2e,
                standing=step.credits.standing,
            ),
            say("Establish whether the trees are only slow, or were lost. A loss must be reported as a reversal."),
        )


def _pictures(step: PlantingStep, projected: Projection, entitlement: float, earned: float) -> Pictures:
    later = {}
    for milestone in c.MILESTONES:
        if milestone > step.period.milestone:
            earned = later[_year_of(step, milestone)] = _earned_by(milestone, earned, projected.tco2e)
    # The protocol counts from bare ground, and gives no stock for the years between.
    start = StockPoint(year=_year_of(step, 0), stock_tco2e=0, baseline_tco2e=0)
    end = StockPoint(
        year=_year_of(step, c.FINAL_YEAR), stock_tco2e=projected.tco2e, baseline_tco2e=0, is_forecast=bool(later)
    )
    return Pictures(
        waterfall=[*projected.flows, *release.release_flows(projected.tco2e, entitlement, step.credits)],
        stocks=[start, end],
        schedule=release.schedule(entitlement, step.credits, later),
    )
