"""What a verifier confirms."""

from quantification.messages import say
from quantification.protocols.arb_urban.period import Period
from quantification.protocols.arb_urban.project import Project
from quantification.protocols.arb_urban.state import State
from quantification.protocols.declarations import ChecklistItem

ELIGIBILITY = ChecklistItem(
    "eligibility",
    say(
        "The operator has the authority to run the project, which commenced on the date given, is not required by law "
        "and lies outside large natural forests."
    ),
    "2, 3.1–3.4",
    documents=("listing", "eligibility-attestation"),
    trace=("expected_net_tree_gain",),
    checks=("commencement", "required-by-law", "natural-forest", "expected-tree-gain"),
)
STARTING_STOCK = ChecklistItem(
    "starting-stock",
    say("The starting stock includes every project tree that stood at commencement."),
    "6.1",
    documents=("starting-stock",),
    trace=("initial_stock_tc", "initial_in_doubt_tc"),
    checks=("starting-stock", "initial-in-doubt"),
    inputs=("initial_trees",),
)
MONITORING_PLAN = ChecklistItem(
    "monitoring-plan",
    say(
        "The monitoring plan is sound and detailed enough to verify against: methods, tools, tolerances, and a "
        "smallest measured diameter of 7.6 cm or less."
    ),
    say("8.2, 10.1, Table A.2"),
    documents=("initial-monitoring-plan", "monitoring-plan"),
)
SITES = ChecklistItem(
    "sites",
    say(
        "The sites are project plantings in developed land within the boundary, no more than were listed, each with a "
        "recorded location and on average 5 m or more apart."
    ),
    "2.1, 3.1, 4",
    documents=("listing",),
    trace=("project_sites", "sites_planted_pct", "mean_spacing_m"),
    checks=("planned-sites", "no-location", "same-spot", "spacing-unknown", "spacing", "planting-dates"),
    inputs=("trees", "sample"),
)
MEASUREMENTS = ChecklistItem(
    "measurements",
    say(
        "On a site visit, species, diameters and heights agree with the inventory, which was taken in the "
        "year reported."
    ),
    "6.1.1, 7, A.2.3",
    documents=("monitoring-plan",),
    trace=("carbon_stock_tc",),
    checks=("rows-set-aside", "measurement-dates"),
    inputs=("year", "method", "trees", "sample"),
)
SAMPLING = ChecklistItem(
    "sampling",
    say(
        "Sites were drawn at random within strata of like species and age, each stratum has the sites stated, and "
        "empty sites were kept in the sample."
    ),
    "6.1.2, A.3",
    documents=("monitoring-plan",),
    trace=("stratum_stock_tc", "stratum_standard_error_tc", "sampling_error_pct", "deduction_pct"),
    checks=("strata", "sampling-error"),
    inputs=("sample", "strata"),
)
EQUATIONS = ChecklistItem(
    "equations",
    say("Each tree has the right equation, and the change in stock comes from the trees themselves."),
    say("Appendix B"),
    trace=("stock_change_tc", "outside_range_tc", "unknown_species_tc", "palms_without_height_tc"),
    checks=("outside-range", "unknown-species", "palms-without-height", "equation-switched", "equations-changed"),
)
EMISSIONS = ChecklistItem(
    "emissions",
    say(
        "Emissions cover all planting, care and monitoring in every year, and agree with the records. The default "
        "factor stands only for records that a municipality cannot get."
    ),
    "6.2–6.4",
    documents=("emission-records",),
    trace=(
        "project_share",
        "vehicle_emissions_tco2e",
        "equipment_emissions_tco2e",
        "default_emissions_tco2e",
        "emissions_tco2e",
    ),
    checks=("no-emissions", "city-share", "horsepower"),
    inputs=("fuel", "vehicles", "equipment", "tree_work", "trees_managed", "default_emissions"),
)
TREE_GAIN = ChecklistItem(
    "tree-gain",
    say(
        "The trees planted and removed each year agree with the records of the whole municipality or campus, and new "
        "project sites stay within the gain."
    ),
    "3.4.1",
    documents=("maintenance-plan",),
    trace=("tree_gain_in_year", "net_tree_gain", "new_sites", "new_sites_allowed", "held_tco2e"),
    checks=("tree-gain", "new-sites", "credits-held", "hold-expired"),
    inputs=("planted", "removed", "new_sites"),
)
LEAKAGE = ChecklistItem(
    "leakage",
    say("The maintenance plan is complete, and any fall of over 10% in spending on other trees is explained."),
    "5.2, 8.1",
    documents=("initial-maintenance-plan", "maintenance-plan"),
    trace=("spending_fall_pct",),
    checks=("leakage", "leakage-confirmed", "spending-untested"),
    inputs=("spending", "leakage_confirmed"),
)
PERMANENCE = ChecklistItem(
    "permanence",
    say(
        "Dead trees were measured before removal and replaced within a year, and the carbon stored still covers the "
        "credits issued."
    ),
    "7",
    documents=("maintenance-plan",),
    trace=("sites_unreplaced", "stored_tco2e", "credits_to_retire"),
    checks=("unreplaced-trees", "empty-sites", "reversal"),
    inputs=("sites_unreplaced",),
)
VINTAGES = ChecklistItem(
    "vintages",
    say("Each year claimed lies in the crediting period, was reported, met the law, and has the right reductions."),
    "3.3, 3.5, 9, 10",
    documents=("report-attestation", "renewal"),
    trace=("sequestration_tco2e", "reductions_tco2e", "forfeited_tco2e", "entitlement_tco2e", "credits_gross"),
    checks=("crediting-period", "verification-interval"),
    inputs=("year", "renewal_source"),
)


def checklist(project: Project, period: Period, state: State) -> list[ChecklistItem]:
    return [
        *([ELIGIBILITY, STARTING_STOCK] if state.last_year is None else []),
        MONITORING_PLAN,
        SITES,
        MEASUREMENTS,
        *([SAMPLING] if period.method == "sample" else []),
        EQUATIONS,
        EMISSIONS,
        *([TREE_GAIN] if project.must_gain_trees else []),
        LEAKAGE,
        PERMANENCE,
        VINTAGES,
    ]
