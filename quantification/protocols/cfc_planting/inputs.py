"""What a planting project states once, what it reports at each milestone, and what is carried between them."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from quantification.messages import say
from quantification.protocols.base import Step
from quantification.protocols.cfc_planting.constants import (
    DEFAULT_DEDUCTION,
    HIGH_PRICE_USD,
    LOW_PRICE_USD,
    MILESTONES,
    milestone_name,
)
from quantification.protocols.cfc_planting.tables import PLANTING_LIST, PLOT_COUNTS, SITE_SAMPLE
from quantification.protocols.cfc_shared.canopy import COVER_FROM_LABELS, canopy_questions
from quantification.protocols.cfc_shared.gtr import TONNES_OF_CARBON
from quantification.protocols.cfc_shared.zones import TREE_TYPE_LABELS, ZONE_LABELS, ClimateZone, TreeType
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
    Positive,
    Share,
    TableRef,
    Text,
)
from quantification.records import Record

When = dict[str, tuple[Any, ...]]
PER_TREE: When = {"method": ("single-tree", "clustered")}
AREA: When = {"method": ("area",)}
LATER: When = {"milestone": MILESTONES[1:]}
SAMPLED: When = {**LATER, "project.method": ("single-tree",)}
BY_COVER: When = {**LATER, "project.method": ("clustered", "area")}
BY_PLOTS: When = {**BY_COVER, "cover_from": ("trees-per-acre",)}
CANOPY = canopy_questions("2.2.1, 2.3.2.E", BY_COVER)


# The estimator asks these too.
Method = Literal["single-tree", "clustered", "area"]
ASK_METHOD = Ask(
    say("Planting design"),
    clause="1",
    help=say("It decides how survival is followed: by visiting sampled trees, or by canopy cover."),
    labels={
        "single-tree": say("Single trees: scattered, such as along streets"),
        "clustered": say("Clustered: park-like, meant to close a canopy"),
        "area": say("Area reforestation: densely planted, on more than 5 acres"),
    },
)
ASK_ZONE = Ask(
    say("Climate zone"),
    clause=say("Part Two, 1"),
    help=say("Each is shown with its reference city."),
    labels=ZONE_LABELS,
)
ASK_AREA_INDEX = Ask(
    say("CO2 index: the stock at year 26"),
    say("t CO2e per acre"),
    "2.3.2.A, B",
    say("From local stands aged 26, or the printed GTR NE-343 total non-soil carbon at age 25 × 3.67."),
    when=AREA,
)
TilledYears = Annotated[
    Annotated[int, Field(ge=0, le=10)],
    Ask(
        say("Years in crops, of the ten before planting"),
        say("years"),
        "2.3.2.C",
        say("Three earn soil carbon."),
        when=AREA,
    ),
]


class Project(InputModel):
    method: Annotated[Method, ASK_METHOD]
    climate_zone: Annotated[ClimateZone | None, ASK_ZONE] = None
    planting_date: Annotated[
        Day | None,
        Ask(
            say("Date the last tree was planted"),
            clause=say("Table C.1, 6"),
            help=say("Years 4, 6, 14 and 26 count from this day."),
        ),
    ] = None
    planted_10_feet_apart: Annotated[
        bool | None, Ask(say("Are the trees at least 10 feet apart?"), clause="1", when=PER_TREE)
    ] = None
    acres: Annotated[
        Positive | None, Ask(say("Area planted"), say("acres"), "2.2, 2.3", when={"method": ("clustered", "area")})
    ] = None

    deduction: Annotated[
        Share | None,
        Ask(
            say("Mortality deduction"),
            SHARE,
            "2.1, 2.2",
            say("Leave blank for the default: 20% for single trees, 30% for clusters."),
            when=PER_TREE,
            section=say("Figures of your own (optional)"),
        ),
    ] = None
    deduction_source: Annotated[
        Text | None,
        Ask(
            say("Records that justify a lower deduction"),
            clause=say("Part Three, 1"),
            help=say("Mortality in earlier plantings with like species, stock, sites and care."),
            when=PER_TREE,
        ),
    ] = None
    co2_index_kg: Annotated[
        dict[TreeType, Annotated[float, Field(gt=0, le=100_000)]],
        Ask(
            say("CO2 stock of one tree at year 26"),
            "kg",
            "2.1",
            say("Leave a type blank to use the climate zone's index."),
            labels=TREE_TYPE_LABELS,
            when=PER_TREE,
            item=say("tree type"),
        ),
    ] = {}
    co2_index_tco2e_per_acre: Annotated[
        Annotated[float, Field(gt=0, le=10_000)] | None, replace(ASK_AREA_INDEX, section=say("Carbon per acre"))
    ] = None
    co2_index_source: Annotated[
        Text | None,
        Ask(
            say("Source of your CO2 index"),
            clause="2.1, 2.3.2",
            help=say("The study, or the table and age, if you gave one."),
        ),
    ] = None
    gtr_table: Annotated[
        Name | None,
        Ask(
            say("GTR NE-343 table"),
            clause="2.3.2.B",
            help=say("In place of an index: the number of a table that registry staff have loaded, such as B2."),
            when=AREA,
        ),
    ] = None
    tilled_years: TilledYears = 0
    expected_trees: Annotated[
        dict[TreeType, Count],
        Ask(
            say("Trees expected at year 26"),
            say("trees"),
            say("Part Two, 2"),
            say("On the whole area at full stocking. Used only to estimate co-benefits."),
            labels=TREE_TYPE_LABELS,
            when=AREA,
            item=say("tree type"),
        ),
    ] = {}

    @model_validator(mode="after")
    def _fits_its_method(self) -> Self:
        if self.method == "area" and self.acres is None:
            raise FieldError("acres", say("Area reforestation needs the area planted."))
        if self.method == "area" and (self.co2_index_tco2e_per_acre is None) == (self.gtr_table is None):
            raise FieldError("co2_index_tco2e_per_acre", say("Give either a CO2 index or a GTR NE-343 table."))
        return self

    @property
    def mortality_deduction(self) -> float:
        return DEFAULT_DEDUCTION.get(self.method, 0.0) if self.deduction is None else self.deduction


class LiveTreeCarbon(InputModel):
    age: Annotated[Annotated[int, Field(ge=0, le=1000)], Ask(say("Stand age"), say("years"))]
    tc_per_acre: Annotated[
        Annotated[float, Field(ge=0, le=1000)],
        Ask(say("Carbon stock of live trees"), say("t C per acre"), help=TONNES_OF_CARBON),
    ]


class Period(PeriodInputs):
    milestone: Annotated[
        Literal[0, 4, 6, 14, 26],
        Ask(say("Milestone"), clause="1", labels={milestone: milestone_name(milestone) for milestone in MILESTONES}),
    ]
    trees: Annotated[
        TableRef | None,
        Ask(
            say("Planting list"),
            clause="2.1.1.A, 2.2.1.A",
            help=say("A row for each site with its species and location, or a count for each species or tree type."),
            when={"milestone": (0,), "project.method": PER_TREE["method"]},
            table=PLANTING_LIST,
        ),
    ] = None
    observed_on: Annotated[
        Day | None,
        Ask(
            say("Date of the fieldwork or imagery"),
            clause=say("Appendix B, 2"),
            help=say("The earliest, if there were several. It may be up to 12 months before the milestone."),
            when=LATER,
        ),
    ] = None
    sample: Annotated[
        TableRef | None,
        Ask(
            say("Sample of tree sites"),
            clause=say("{first} to {last}", first="2.1.1.B", last="E"),
            help=say("Each sampled site's status and, at years 14 and 26, the diameter of its live tree."),
            when=SAMPLED,
            table=SITE_SAMPLE,
        ),
    ] = None
    sites: Annotated[
        TableRef | None,
        Ask(
            say("List of sites (optional)"),
            clause="2.1.1.B",
            help=say("Only if the planting list gave counts: the same planting site by site, to draw the sample from."),
            when=SAMPLED,
            table=PLANTING_LIST,
        ),
    ] = None

    cover_from: Annotated[
        Literal["share", "point-counts", "point-file", "trees-per-acre"],
        Ask(
            say("How progress is shown"),
            clause="2.2.1, 2.3.2.E",
            labels={**COVER_FROM_LABELS, "trees-per-acre": say("Trees counted on 60 plots")},
            offered={"trees-per-acre": {"project.method": ("area",)}},
            when=BY_COVER,
            section=say("Canopy or stocking"),
        ),
    ] = "share"
    canopy: Annotated[Share | None, CANOPY["canopy"]] = None
    canopy_standard_error: Annotated[Share | None, CANOPY["canopy_standard_error"]] = None
    canopy_source: Annotated[Text | None, CANOPY["canopy_source"]] = None
    tree_points: Annotated[Count | None, CANOPY["tree_points"]] = None
    total_points: Annotated[Count | None, CANOPY["total_points"]] = None
    canopy_points: Annotated[TableRef | None, CANOPY["canopy_points"]] = None
    plots: Annotated[
        TableRef | None, Ask(say("Plot counts"), clause="2.3.2.E.ii", when=BY_PLOTS, table=PLOT_COUNTS)
    ] = None
    live_tree_carbon: Annotated[
        list[LiveTreeCarbon],
        Ask(
            say("Live tree carbon in GTR NE-343"),
            clause="2.3.2.E.ii",
            help=say("The printed rows on either side of age 26. Leave empty if the project names a loaded table."),
            when=BY_PLOTS,
            item=say("table row"),
        ),
    ] = []
    live_tree_carbon_source: Annotated[
        Text | None, Ask(say("Table that these rows come from"), clause="2.3.2.E.ii", when=BY_PLOTS)
    ] = None

    price_low_usd: Annotated[
        Amount,
        Ask(
            say("Low price"),
            say("USD per t CO2e"),
            say("Part Three, Table 5"),
            section=say("Prices, for planning only"),
        ),
    ] = LOW_PRICE_USD
    price_high_usd: Annotated[Amount, Ask(say("High price"), say("USD per t CO2e"), say("Part Three, Table 5"))] = (
        HIGH_PRICE_USD
    )

    @model_validator(mode="after")
    def _fits_its_milestone(self) -> Self:
        if self.price_low_usd > self.price_high_usd:
            raise FieldError("price_low_usd", say("The low price cannot be above the high price."))
        if len({row.age for row in self.live_tree_carbon}) < len(self.live_tree_carbon):
            raise FieldError("live_tree_carbon", say("Give each age once."))
        return self


class Planting(Record):
    """What was fixed after planting. Later changes to the indices do not reach it."""

    # Tree type → sites planted, and → kg CO2 a tree. Both are empty for area reforestation.
    sites: dict[str, int] = {}
    index_kg: dict[str, float] = {}
    # Area reforestation only.
    index_tco2e_per_acre: float = 0
    soil_tco2e: float = 0


class SitePopulation(Record):
    """What the next sample is drawn from, and how large it must be."""

    # None while the planting is known only by counts.
    site_list: TableRef | None = None
    sample_size: int = 0
    # Larger than `sample_size` where the list also has sites that were not credited.
    draw_size: int = 0


class State(Record):
    milestone: int | None = None
    planting: Planting = Planting()
    population: SitePopulation = SitePopulation()
    earned_tco2e: float = 0

    @property
    def next_milestone(self) -> int | None:
        return next((later for later in MILESTONES if self.milestone is None or later > self.milestone), None)


PlantingStep = Step[Project, Period, State]
