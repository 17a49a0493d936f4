"""What a preservation project reports in a period, and what is carried to the next."""

import datetime
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quantification.intake import columns
from quantification.intake.spec import TableSpec
from quantification.messages import say
from quantification.protocols.base import Step
from quantification.protocols.cfc_preservation.project import Acres, Project
from quantification.protocols.cfc_shared.canopy import COVER_FROM_LABELS, canopy_questions
from quantification.protocols.cfc_shared.zones import TREE_TYPE_LABELS, TreeType
from quantification.protocols.inputs import (
    SHARE,
    Amount,
    Ask,
    Count,
    Day,
    FieldError,
    InputModel,
    Name,
    PeriodInputs,
    Share,
    TableRef,
    Text,
)
from quantification.records import Record

PLOT_TREES = TableSpec(
    "forest-plots",
    say("Plot inventory"),
    (
        columns.PLOT,
        columns.TREE_ID,
        columns.SPECIES,
        replace(columns.DBH, help=say("Give an empty plot one row, with the status vacant and no diameter.")),
        columns.STATUS,
    ),
    bad_rows="refuse",
    keep_empty_sites=True,
)

Age = Annotated[float, Field(ge=0, le=5000)]
METHOD_LABELS = {
    "gtr-table": say("Forest Service tables (GTR NE-343) and canopy cover"),
    "i-tree": say("An i-Tree Eco inventory"),
    "inventory": say("Another inventory, whose mean and standard error you have"),
    "plot-inventory": say("A plot inventory, to upload"),
}
BY_TABLE = {"method": ("gtr-table",)}
STATED = {"method": ("i-tree", "inventory")}
BY_PLOTS = {"method": ("plot-inventory",)}
CANOPY = canopy_questions("10.1.A", BY_TABLE)


class Stand(InputModel):
    acres: Annotated[Acres, Ask(say("Area"), say("acres"), "10.1.A")]
    table: Annotated[
        Name | None, Ask(say("GTR NE-343 table"), clause="10.1.A", help=say("Its number in Appendix B, such as B2."))
    ] = None
    age: Annotated[
        Age | None, Ask(say("Age from records"), say("years"), "10.1.A", say("Give this or the core ages."))
    ] = None
    core_ages: Annotated[
        list[Age],
        Ask(
            say("Ages of cored co-dominant trees"),
            say("years"),
            "10.1.A",
            say("30 for a single stand, else 20 each."),
            item=say("core"),
        ),
    ] = []
    tco2e_per_acre: Annotated[
        Annotated[float, Field(ge=0, le=10_000)] | None,
        Ask(
            say("Printed stock"),
            say("t CO2e per acre"),
            "12.1",
            say(
                "Total non-soil carbon an acre at that age × 3.67. Leave blank if registry staff have loaded the table."
            ),
        ),
    ] = None

    @model_validator(mode="after")
    def _can_be_valued(self) -> Self:
        if self.age is not None and self.core_ages:
            raise FieldError("age", say("Give either an age from records or core ages, not both."))
        if self.tco2e_per_acre is None and self.table is None:
            raise FieldError("tco2e_per_acre", say("Give the printed stock, or name a loaded table."))
        if self.tco2e_per_acre is None and self.age is None and not self.core_ages:
            raise FieldError("age", say("Reading the table needs the stand's age, or core ages."))
        return self


class TreeGroup(InputModel):
    tree_type: Annotated[TreeType, Ask(say("Tree type"), labels=TREE_TYPE_LABELS)]
    dbh_in: Annotated[Annotated[float, Field(gt=0, le=157)], Ask(say("Typical diameter"), say("inches"))]
    count: Annotated[Count, Ask(say("Live trees on the project area"), say("trees"))]


class Stock(InputModel):
    method: Annotated[
        Literal["gtr-table", "i-tree", "inventory", "plot-inventory"],
        Ask(say("How the stock was measured"), clause="10.1", labels=METHOD_LABELS),
    ]
    stands: Annotated[
        list[Stand],
        Ask(
            say("Stands"),
            clause="10.1.A",
            help=say("The whole area, by forest type and age."),
            when=BY_TABLE,
            item=say("stand"),
        ),
    ] = []
    cover_from: Annotated[
        Literal["share", "point-counts", "point-file"],
        Ask(say("How canopy cover is shown"), clause="10.1.A", labels=COVER_FROM_LABELS, when=BY_TABLE),
    ] = "share"
    canopy: Annotated[Share | None, CANOPY["canopy"]] = None
    canopy_standard_error: Annotated[Share | None, CANOPY["canopy_standard_error"]] = None
    canopy_source: Annotated[Text | None, CANOPY["canopy_source"]] = None
    tree_points: Annotated[Count | None, CANOPY["tree_points"]] = None
    total_points: Annotated[Count | None, CANOPY["total_points"]] = None
    canopy_points: Annotated[TableRef | None, CANOPY["canopy_points"]] = None

    mean_tco2e: Annotated[
        Amount | None, Ask(say("Mean stock"), "t CO2e", "10.1.B, C", say("On the whole project area."), when=STATED)
    ] = None
    standard_error_tco2e: Annotated[
        Amount | None, Ask(say("Standard error of the stock"), "t CO2e", "10.1.B, C", when=STATED)
    ] = None
    source: Annotated[
        Text | None,
        Ask(
            say("Inventory report"),
            clause="12.1",
            help=say("Its title and date, and the software's version."),
            when=STATED,
        ),
    ] = None

    plot_acres: Annotated[
        Acres | None,
        Ask(say("Size of each plot"), say("acres"), "10.1.C", say("A tenth of an acre is 0.1."), when=BY_PLOTS),
    ] = None
    plots: Annotated[TableRef | None, Ask(say("Plot inventory"), clause="10.1.C", when=BY_PLOTS, table=PLOT_TREES)] = (
        None
    )

    trees: Annotated[
        list[TreeGroup],
        Ask(
            say("Trees by type and size (optional)"),
            help=say("Used only to estimate co-benefits."),
            when={"method": ("gtr-table", "i-tree", "inventory")},
            item=say("group"),
        ),
    ] = []

    @model_validator(mode="after")
    def _fits_its_method(self) -> Self:
        needed = {"gtr-table": ("stands",), "plot-inventory": ("plot_acres",)}
        for name in needed.get(self.method, ("mean_tco2e", "standard_error_tco2e")):
            if getattr(self, name) in (None, []):
                raise FieldError(name, say("This method needs it."))
        return self


class RaisedLimit(InputModel):
    zone: Annotated[
        Annotated[int, Field(ge=1)], Ask(say("Zone"), help=say("Its number in the application, counting from 1."))
    ]
    impervious_limit: Annotated[Share, Ask(say("New limit"), SHARE, "12.6")]
    source: Annotated[Text | None, Ask(say("The rule that raised it"), clause="12.6")] = None


class Period(PeriodInputs):
    date: Annotated[
        Day,
        Ask(
            say("Date of this request for credits"),
            clause="6",
            help=say("Yearly releases count from the first issuance."),
        ),
    ]
    stock: Annotated[
        Stock | None,
        Ask(
            say("Carbon stock"),
            clause="10.1, 10.3",
            help=say("Needed in the first period. Later, only to claim growth or report a loss."),
        ),
    ] = None
    disturbed_soil_acres: Annotated[
        Amount,
        Ask(
            say("Soil disturbed since the last period"),
            say("acres"),
            "7",
            say("Ploughed or stripped of topsoil, as in your monitoring reports. Uprooted trees do not count."),
            section=say("Soil"),
        ),
    ] = 0
    raised_limits: Annotated[
        list[RaisedLimit], Ask(say("Zones where more may now be paved or built on"), clause="12.6", item=say("change"))
    ] = []


class Measurement(Record):
    method: str
    date: datetime.date
    # Before the deduction for uncertainty, and after it.
    undeducted_tco2e: float
    accounting_tco2e: float


class State(Record):
    last_date: datetime.date | None = None
    first_issued_on: datetime.date | None = None
    measurement: Measurement | None = None
    disturbed_soil_acres: Amount = 0
    # Zone number → its impervious limit, where that has risen.
    raised_limits: dict[int, Share] = {}


PreservationStep = Step[Project, Period, State]
