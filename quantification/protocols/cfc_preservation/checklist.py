"""The verifier's checklist, after Table 11.2 and section 12."""

from quantification.messages import joined, listed, say
from quantification.protocols.cfc_preservation import displacement
from quantification.protocols.cfc_preservation.period import Period, State, Stock
from quantification.protocols.cfc_shared import canopy, cobenefits
from quantification.protocols.declarations import ChecklistItem as Item


def _table_items(*numbers: int) -> str:
    return joined([say("Table {number}", number="11.2"), listed(numbers)], ", ")


ELIGIBILITY = (
    Item(
        "operator",
        say(
            "The operator is who it claims to be, has signed the implementation agreement, and has filed "
            "every document."
        ),
        _table_items(1, 2, 7),
        ("implementation-agreement", "design-document"),
    ),
    Item(
        "area",
        say("The mapped area lies in or along an urban boundary, matches the zones' acres, and has enough canopy."),
        _table_items(3, 4),
        ("design-document",),
        checks=("location", "minimum-canopy"),
    ),
    Item(
        "credit-right",
        say("The operator has the right to the credits."),
        _table_items(5),
        ("ownership", "commitment"),
        checks=("credit-right",),
    ),
    Item(
        "commitment",
        say("The trees are preserved for 100 years or more, and the application came within a year of that act."),
        _table_items(6, 8, 9),
        ("commitment",),
        checks=("commitment", "commencement"),
    ),
    Item(
        "threat",
        say("Nothing protected the trees before, the land could have been developed, and that threat was real."),
        _table_items(10, 11),
        ("threat", "design-document"),
        checks=("already-protected", "developable", "threat-of-loss"),
    ),
)
STILL_ELIGIBLE = (
    Item(
        "operator",
        say("The operator and its right to the credits are unchanged, or each change is documented."),
        _table_items(1, 2, 5),
        ("project-report",),
    ),
    Item(
        "commitment",
        say("The commitment is still in force over the whole area."),
        _table_items(4, 8, 9),
        ("commitment", "project-report"),
        checks=("commitment-ended",),
    ),
    Item(
        "monitoring",
        say("Monitoring reports are up to date, and this report includes every loss and disturbance in them."),
        "7, 8",
        ("project-report",),
        ("credits_to_retire",),
        ("reversal",),
    ),
)
BY_TABLE = (
    Item(
        "stands",
        say("Each stand has the right table, an age from records or from enough cores, and that table's stock."),
        "12.1.A",
        ("stand-ages",),
        ("stand_age", "stand_tco2e_per_acre", "stand_tco2e"),
        ("stand-acres", "stand-source", "too-few-cores", "provisional-figure"),
        inputs=("method", "stands"),
    ),
    Item(
        "canopy",
        say("Canopy cover is borne out, with a standard error under 10% if sampled, and 80% of the stock is counted."),
        "12.1.A",
        ("canopy-report",),
        (*canopy.TRACE_NAMES, "project_stock_tco2e", "accounting_stock_tco2e"),
        (*canopy.CHECK_CODES, "minimum-canopy"),
        inputs=canopy.INPUT_NAMES,
    ),
)
I_TREE = Item(
    "inventory",
    say("The i-Tree inventory is of live trees of 5 inches or more, and its report gives this mean and error in CO2e."),
    "12.1.B",
    ("inventory",),
    ("accounting_stock_tco2e",),
    ("stock-source", "no-sampling-error"),
    inputs=("stock",),
)
INVENTORY = Item(
    "inventory",
    say(
        "The plots are unbiased and can be found again, their quality was checked, and the equations suit these trees."
    ),
    "12.1.C",
    ("inventory",),
    ("mean_tco2e", "standard_error_tco2e", "accounting_stock_tco2e"),
    (
        "stock-source",
        "no-sampling-error",
        "species-unknown",
        "species-codes",
        "diameter-capped",
        "dead-trees",
        "provisional-figure",
    ),
    inputs=("stock",),
)
COBENEFITS = Item(
    "cobenefits",
    say("Any co-benefits rest on the right trees and climate zone."),
    "6",
    trace=(cobenefits.FIGURE,),
    checks=cobenefits.CHECK_CODES,
)
GROWTH = Item(
    "growth",
    say("The change in stock is real growth or loss since the last measurement, and no effect of a change of method."),
    "12.3",
    trace=("stock_change_tco2e",),
    checks=("gain-from-method",),
)
UNCHANGED = Item(
    "stock",
    say("Nothing suggests that the stock has fallen since it was measured."),
    "6, 8",
    trace=("accounting_stock_tco2e",),
    checks=("stock-outdated",),
)
CREDITS = (
    Item(
        "zones",
        say("Each zone's use, acres and dwellings are what zoning allowed."),
        "12.2",
        ("threat",),
        ("share_lost", "avoided_biomass_tco2e"),
    ),
    Item(
        "soil",
        say("The impervious limits, the existing paving and the disturbed acres are right."),
        "12.4",
        ("threat", "zoning-change"),
        ("acres_kept_unpaved", "avoided_soil_tco2e"),
        ("limit-source",),
        inputs=("disturbed_soil_acres", "raised_limits"),
    ),
    Item(
        "displacement",
        say("Displacement is deducted, or the other parcels could take the development, judged by the same rules."),
        "12.5",
        ("parcels",),
        ("displaced_tco2e",),
        (displacement.CODE,),
    ),
    Item(
        "credits",
        say(
            "The request is truly dated, no more is released than the years since the first issuance allow, and the "
            "pool gets its 10%."
        ),
        "6, 12.6",
        ("project-report",),
        ("attributed_tco2e", "released_share", "entitlement_tco2e", "credits_gross", "credits_pool"),
        ("before-commencement",),
        inputs=("date",),
    ),
)


def checklist(period: Period, state: State) -> list[Item]:
    first = state.last_date is None
    stock = _stock_items(period.stock, first) if period.stock else [UNCHANGED]
    return [*(ELIGIBILITY if first else STILL_ELIGIBLE), *stock, *CREDITS]


def _stock_items(stock: Stock, first: bool) -> list[Item]:
    measured = {"gtr-table": BY_TABLE, "i-tree": (I_TREE,)}.get(stock.method, (INVENTORY,))
    return [*measured, *([] if first else [GROWTH]), COBENEFITS]
