"""The verifier's checklist, after Tables C.1 to C.3 of Appendix B."""

from dataclasses import replace

from quantification.messages import joined, listed, say
from quantification.protocols.cfc_planting import constants as c
from quantification.protocols.cfc_planting.inputs import Period, Project
from quantification.protocols.cfc_shared import canopy, cobenefits
from quantification.protocols.declarations import ChecklistItem as Item

TABLES = {"single-tree": "C.1", "clustered": "C.2", "area": "C.3"}

# Each clause is the table's item numbers.
ELIGIBILITY = (
    Item(
        "operator",
        say("The operator is who it claims to be, and its signed implementation agreement covers all 26 years."),
        listed((1, 2, 8)),
        ("implementation-agreement", "commitments", "design-update"),
    ),
    Item(
        "location",
        say("The planting lies in an eligible urban place, in the climate zone given, and its design fits the method."),
        "3",
        ("design-document", "design-update", "maps"),
        checks=("climate-zone", "spacing", "sites-too-close", "project-area", "area-too-small"),
    ),
    Item(
        "ownership",
        say("The operator owns the land or holds the right to its credits."),
        "4",
        ("ownership", "design-update"),
    ),
    Item(
        "additionality",
        say("No law requires the planting, and it goes beyond its baseline."),
        listed((5, 9, 10)),
        ("additionality", "design-document"),
    ),
    Item(
        "double-counting",
        say("No other project counts these trees, and they do no net harm."),
        "11",
        ("no-double-counting",),
    ),
)
PLANTED = Item(
    "planted",
    say("The trees were planted by the date given, as invoices, photos and a second organisation confirm."),
    listed((6, 12)),
    ("planting", "evidence", "planting-affirmation"),
    checks=("planting-date", "planted-late"),
)
PLANTING_LIST = Item(
    "planting-list",
    say("The list gives the right species, tree types, numbers and places, and leaves out removed trees."),
    "12",
    ("evidence", "maps"),
    ("type_undeducted_tco2e",),
    (
        "rows-set-aside",
        "no-tree-type",
        "tree-type-differs",
        "trees-removed",
        "sites-repeated",
        "one-tree-a-row",
        "sites-not-listed",
        "sites-not-located",
    ),
    inputs=("trees",),
)
INDICES = Item(
    "indices",
    say("The CO2 indices and the mortality deduction are the defaults, or are justified by their sources."),
    "12",
    ("design-document",),
    ("undeducted_tco2e", "original_projection_tco2e"),
    ("index-source", "deduction-source", "provisional-figure"),
)
AREA_INDEX = Item(
    "area-index",
    say("The acres match the maps, and the CO2 index comes from the right table or from comparable local stands."),
    "14",
    ("design-document", "maps"),
    ("co2_index_tco2e_per_acre", "undeducted_tco2e"),
    ("index-source", "provisional-figure"),
)
TILLAGE = Item(
    "tillage",
    say("The land was in crops for three of the ten years before planting."),
    "14",
    ("tillage",),
    ("soil_tco2e",),
)
RECENT = Item(
    "recent",
    say("The milestone has been reached, and the data is at most 12 months older than this request."),
    "12",
    ("evidence",),
    checks=("observed-on", "milestone-early"),
    inputs=("milestone", "observed_on"),
)
SAMPLE = Item(
    "sample",
    say("The sample is large enough, and was drawn at random from all the planted sites."),
    "12",
    trace=("sites_sampled",),
    checks=("sample-too-small", "sample-not-listed", "type-not-sampled", "sites-not-located", "tree-type-differs"),
    inputs=("sites", "sample"),
)
STATUS = Item(
    "status",
    say("Each sampled site's status agrees with its geocoded photo."),
    "12",
    ("evidence",),
    ("survival",),
    inputs=("sample",),
)
DIAMETERS = Item(
    "diameters",
    say("Diameters were measured at breast height, and entered correctly and in the right unit."),
    "12",
    ("evidence",),
    ("measured_kg", "expected_kg", "growth", "type_stock_tco2e"),
    ("diameter-out-of-range", "provisional-figure"),
    inputs=("sample",),
)
CANOPY = Item(
    "canopy",
    say("Leaf-on imagery bears out the cover, from random points or from a classification of reported accuracy."),
    "12",
    ("evidence",),
    canopy.TRACE_NAMES,
    (*canopy.CHECK_CODES, "canopy-below-target"),
    inputs=canopy.INPUT_NAMES,
)
PLOTS = Item(
    "plots",
    say(
        "At least 60 unbiased plots cover the area, count only species that will reach 6 inches, and use the "
        "right table."
    ),
    "14",
    ("evidence",),
    ("trees_per_acre", "stocking", "live_tree_tco2e_per_acre"),
    ("too-few-plots", "plots-not-located", "understocked", "live-tree-source", "provisional-figure"),
    inputs=("cover_from", "plots", "live_tree_carbon", "live_tree_carbon_source"),
)
CLOSING = (
    Item(
        "credits",
        say("The documents are complete, and the projection and this milestone's credits follow from them."),
        listed((7, 12)),
        ("design-document", "design-update"),
        ("sampled_tco2e", "deducted_tco2e", "projected_tco2e", "entitlement_tco2e", "credits_gross"),
    ),
    Item(
        "cobenefits",
        say("The co-benefits rest on the right trees and zone."),
        "13",
        (),
        (cobenefits.FIGURE,),
        cobenefits.CHECK_CODES,
        inputs=("price_low_usd", "price_high_usd"),
    ),
    Item(
        "pool",
        say("The reversal pool gets its 5%, and any loss of credited trees is accounted for."),
        "14",
        trace=("credits_pool", "credits_to_retire"),
        checks=("reversal", "projection-below-issued"),
    ),
)


def checklist(project: Project, period: Period) -> list[Item]:
    items = (*ELIGIBILITY, *_evidence_items(project, period), *CLOSING)
    table = say("Table {number}", number=TABLES[project.method])
    return [replace(item, clause=joined([table, item.clause], ", ")) for item in items]


def _evidence_items(project: Project, period: Period) -> list[Item]:
    if period.milestone == 0 and project.method == "area":
        return [PLANTED, AREA_INDEX, *([TILLAGE] if project.tilled_years >= c.TILLED_YEARS_FOR_SOIL else [])]
    if period.milestone == 0:
        return [PLANTED, PLANTING_LIST, INDICES]
    if project.method == "single-tree":
        return [RECENT, SAMPLE, STATUS, *([DIAMETERS] if period.milestone >= c.GROWTH_CHECK_YEAR else [])]
    return [RECENT, PLOTS if period.cover_from == "trees-per-acre" else CANOPY]
