"""What the verifier confirms. Our copy lacks section 8, so the items come from sections 4 to 6 and the appendices."""

from dataclasses import replace

from quantification.messages import say
from quantification.protocols.car_mexico.constants import MANAGED_FOREST, REFORESTATION, URBAN
from quantification.protocols.car_mexico.documents import (
    application_documents,
    methods_of,
    period_documents,
    prepares_sites,
)
from quantification.protocols.car_mexico.period_inputs import CANOPY_METHODS, Period
from quantification.protocols.car_mexico.project_inputs import Project
from quantification.protocols.car_mexico.site import areas_of
from quantification.protocols.car_mexico.state import AreaState, State
from quantification.protocols.declarations import ChecklistItem

AREAS = ChecklistItem(
    "areas",
    say(
        "Each new activity area has the stated boundary, size, activity and start, overlaps no other, and is "
        "additional."
    ),
    "5.2",
    documents=("project-report", "additionality", "new-areas"),
    checks=("additionality",),
    inputs=("new_areas",),
)
BASELINE = ChecklistItem(
    "baseline",
    say("Each new baseline is the stock in standing live and dead trees on the area's start date, with no deduction."),
    "5.2, B.2, C.2",
    documents=("project-report", "new-areas"),
    trace=("baseline_tco2e", "baseline_tco2e_per_hectare", "canopy_baseline_tco2e"),
    checks=("baseline-source", "baseline-dates", "inventory-deferred"),
    inputs=("baseline_points", "baseline_image_on"),
)
PRACTICES = ChecklistItem(
    "practices",
    say("No fertiliser was broadcast, and no more than 1% of any area was deep-ripped in a year."),
    say("Table 4.1"),
    checks=("fertiliser", "deep-ripping"),
    inputs=("broadcast_fertiliser", "deep_ripped_hectares"),
)
PLOT_DESIGN = ChecklistItem(
    "plot-design",
    say(
        "Each area has at least 30 marked plots, taken in order from a random 25 m grid. None was dropped or is over "
        "12 years old, and every disturbed plot was remeasured or excluded."
    ),
    "B.1.1, B.3.3",
    documents=("plot-records",),
    checks=("plot-count", "plot-age", "plot-coordinates", "plots-removed", "plots-excluded", "excluded-plots-due"),
    inputs=("plots", "plot_count", "oldest_plot_on", "excluded_plots"),
)
FIELDWORK = ChecklistItem(
    "fieldwork",
    say(
        "On plots that you chose and remeasured, the trees, species, diameters, heights, vigor and defect agree with "
        "the inventory. Red mangrove is measured 30 cm above its highest stilt root."
    ),
    say("Table B.1"),
    documents=("plot-records",),
    checks=("heights-missing", "trees-too-small", "no-defects"),
    inputs=("plots",),
)
STOCK = ChecklistItem(
    "plot-stock",
    say("The equations suit the species, and the growth from each plot's visit to the period's end is well founded."),
    "B.1.2, B.3",
    documents=("plot-records",),
    trace=("stock_tco2e", "stock_tco2e_per_hectare", "diameter_growth_cm", "height_growth_m"),
    checks=(
        "stock-source",
        "equation-source",
        "equation-changed",
        "outside-equation-range",
        "no-increments",
        "plot-data-changed",
        "plot-dates",
        "method-changed",
    ),
    inputs=("plots", "measured_on", "new_equations", "stock_tco2e", "stock_source"),
)
CONFIDENCE = ChecklistItem(
    "confidence",
    say("The sampling error is at most 20%, and the deduction follows from the right number of areas."),
    "B.1.3, B.3.4",
    documents=("aggregate",),
    trace=("sampling_error_pct", "target_error_pct", "confidence_deduction_pct", "deducted_stock_tco2e", "cured_tco2e"),
    checks=("sampling-error", "aggregate-source", "full-verification", "loss-held"),
    inputs=("verification", "sampling_error_pct", "aggregate_areas", "aggregate_source"),
)
CANOPY = ChecklistItem(
    "canopy",
    say(
        "The image is current and shows trees in leaf, the sample is unbiased and precise enough, and points that you "
        "reclassify agree with it."
    ),
    "C.1.3, C.3",
    documents=("imagery",),
    trace=("canopy_cover", "canopy_error_pct"),
    checks=("canopy-image", "canopy-precision", "canopy-precision-fell", "method-changed"),
    inputs=("canopy", "canopy_points", "image_on"),
)
RATIOS = ChecklistItem(
    "ratio-estimators",
    say("The assessment areas and their hectares match the Reserve's map, and keep the ratio estimators of the start."),
    "C.1.1, C.1.2",
    trace=("canopy_stock_tco2e",),
    checks=("assessment-areas", "ratio-source", "ratio-changed", "ratio-kept"),
)
SITE_PREPARATION = ChecklistItem(
    "site-preparation",
    say("All shrub clearing and machine work is reported, from images taken just before and after it."),
    "5.3, 5.5.1",
    documents=("imagery",),
    trace=("shrubs_before_tco2e", "shrubs_after_tco2e", "shrub_change_tco2e", "combustion_tco2e"),
    checks=("site-preparation", "canopy-precision", "ratio-source"),
    inputs=("site_prepared", "site_preparation"),
)
LEAKAGE = ChecklistItem(
    "leakage",
    say("Each area's leakage risk is the one that Figure 5.1 gives for its use at the start."),
    "5.5.2",
    documents=("leakage-assessment", "new-areas"),
    trace=("leakage_tco2e",),
    checks=("leakage-source",),
)
HARVEST = ChecklistItem(
    "harvest",
    say("Baseline and actual harvests match the official reports, cover all species, and come from within the area."),
    "5.5.3",
    documents=("harvest-history", "harvest-report"),
    trace=("baseline_harvest_tco2e", "harvest_tco2e", "harvest_surplus_tco2e", "harvest_effect_tco2e"),
    checks=("harvest-history", "harvest-source", "harvest-not-due"),
    inputs=("harvests", "harvest_tco2e", "harvest_source"),
)
FOREST_COVER = ChecklistItem(
    "forest-cover",
    say(
        "The land cover points are random and free of clear errors, and any decline in forest cover is being made good."
    ),
    say("Appendix A"),
    documents=("imagery",),
    trace=("forest_cover_start", "forest_cover_current", "forest_cover_decline"),
    checks=("forest-cover", "forest-cover-precision", "forest-cover-natural"),
    inputs=("forest_cover",),
)
LOSSES = ChecklistItem(
    "losses",
    say("Every harvest and disturbance is reflected in the inventory, and any reversal has its true cause."),
    "6.1–6.3",
    documents=("monitoring-statement", "commitment"),
    trace=("reversed_tco2e", "vintage_reversed_credits", "reversed_credits", "credits_to_retire"),
    checks=(
        "reversal",
        "loss-explanation",
        "unsecured-loss",
        "compensated-ahead",
        "loss-charged-again",
        "area-below-baseline",
        "terminated",
    ),
    inputs=("loss_cause", "loss_explanation"),
)
CONTRACT = ChecklistItem(
    "contract",
    say(
        "A signed agreement secures all the carbon for the stated years, and the period is within the crediting period."
    ),
    "5, 5.6.1",
    documents=("contract",),
    trace=("vintage_earned_credits", "verified_removals_tco2e"),
    checks=("contract-shortened", "crediting-period", "long-period"),
    inputs=("end", "contract_years", "renewal_source"),
)
CREDITS = ChecklistItem(
    "credits",
    say("Net removals, the credits and the buffer pool's 8% follow from the verified figures."),
    say("Eq. 5.1, Eq. 5.5, 6.2.4"),
    trace=("primary_tco2e", "secondary_tco2e", "removals_tco2e", "entitlement_tco2e", "credits_gross", "credits_pool"),
    checks=("carryover", "provisional-figure"),
)


def checklist(project: Project, period: Period, state: State) -> list[ChecklistItem]:
    areas, methods, full = areas_of(project, state, period), methods_of(period), period.verification == "full"
    new_areas = [area for area in areas if area.name not in state.areas]
    by_plots, by_canopy = bool(methods & {"plots", "grown", "stated"}), bool(methods & set(CANOPY_METHODS))
    needed = {
        AREAS: bool(new_areas),
        BASELINE: any(state.areas.get(area.name, AreaState()).baseline_tco2e is None for area in areas),
        PRACTICES: True,
        PLOT_DESIGN: by_plots,
        FIELDWORK: by_plots and full,
        STOCK: by_plots,
        CONFIDENCE: by_plots,
        CANOPY: by_canopy,
        RATIOS: by_canopy,
        SITE_PREPARATION: any(area.activity in REFORESTATION for area in new_areas)
        or prepares_sites(project, period, state),
        LEAKAGE: any(area.leakage_risk is not None for area in new_areas),
        HARVEST: any(area.activity in MANAGED_FOREST for area in areas),
        FOREST_COVER: state.forest_cover.periods_left is not None
        or (full and any(area.activity not in URBAN for area in areas)),
        LOSSES: True,
        CONTRACT: True,
        CREDITS: True,
    }
    supplied = {each.key for each in [*application_documents(project), *period_documents(project, period, state)]}
    return [
        replace(item, documents=tuple(key for key in item.documents if key in supplied))
        for item, applies in needed.items()
        if applies
    ]
