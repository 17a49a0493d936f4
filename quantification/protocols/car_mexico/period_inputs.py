"""What an operator reports for one period."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quantification.protocols.car_mexico.constants import (
    CANOPY_ALLOWED,
    MANAGED_FOREST,
    PERMANENCE_YEARS,
    REFORESTATION,
)
from quantification.protocols.car_mexico.project_inputs import (
    EQUATION_HELP,
    AddedArea,
    Cover,
    Equation,
    Harvest,
    SitePreparation,
    refuse_repeated_covers,
    refuse_repeats,
)
from quantification.protocols.car_mexico.tables import CANOPY_POINTS, LAND_COVER_POINTS, PLOTS
from quantification.protocols.inputs import (
    Amount,
    Ask,
    Count,
    Day,
    FieldError,
    InputModel,
    Name,
    PeriodInputs,
    TableRef,
    Text,
)

Method = Literal["plots", "grown", "stated", "canopy", "canopy-points", "deferred"]
CANOPY_METHODS = ("canopy", "canopy-points")

# With no method chosen, it follows from what is given, so each of these holds for None too.
UPLOADED = {"method": ("plots", None)}
STATED = {"method": ("stated", None)}
BY_CANOPY = {"method": (*CANOPY_METHODS, None), "entry.activity": CANOPY_ALLOWED}
CANOPY_BASELINE = {**BY_CANOPY, "entry.needs_baseline": (True,)}
LATER = {"state.is_first": (False,)}
MANAGED = {"entry.activity": MANAGED_FOREST}
UNPREPARED = {"entry.activity": REFORESTATION, "entry.site_preparation_reported": (False,)}


class ExcludedPlot(InputModel):
    plot: Annotated[Name, Ask("Plot")]
    reason: Annotated[Text | None, Ask("Harvest or disturbance that changed it")] = None


class AreaReport(InputModel):
    method: Annotated[
        Method | None,
        Ask(
            "How the stock is found",
            clause="5.1",
            labels={
                "plots": "Upload the plot inventory",
                "grown": "Grow the last uploaded inventory: no plot was measured",
                "stated": "Enter the result of a plot inventory computed elsewhere",
                "canopy": "Enter the canopy cover",
                "canopy-points": "Upload canopy points",
                "deferred": "Defer the first inventory",
            },
            offered={
                "grown": LATER,
                **{method: {"entry.activity": CANOPY_ALLOWED} for method in CANOPY_METHODS},
                "deferred": {"entry.activity": REFORESTATION},
            },
        ),
    ] = None
    plots: Annotated[
        TableRef | None,
        Ask("Plot inventory", clause="B.1.1", help="Every plot, each as last measured.", when=UPLOADED, table=PLOTS),
    ] = None
    measured_on: Annotated[
        Day | None, Ask("Date of the fieldwork", clause="Table B.1", help="For plots with no date.", when=UPLOADED)
    ] = None
    stock_tco2e: Annotated[
        Amount | None,
        Ask("Stock in standing trees at the period's end", "t CO2e", "B.1.2", "Before any deduction.", when=STATED),
    ] = None
    sampling_error_pct: Annotated[
        Amount | None, Ask("Sampling error at 90% confidence", "% of the mean", "B.1.3", when=STATED)
    ] = None
    stock_source: Annotated[Text | None, Ask("Inventory report that it comes from", clause="B.1.2", when=STATED)] = None
    plot_count: Annotated[
        Count | None, Ask("Plots sampled, with any excluded", "plots", clause="B.1.1", when=STATED)
    ] = None
    oldest_plot_on: Annotated[Day | None, Ask("Date of the oldest plot data", clause="B.1.1.1", when=STATED)] = None
    excluded_plots: Annotated[
        list[ExcludedPlot],
        Ask(
            "Plots excluded until they are remeasured",
            clause="B.3.3",
            help="Every plot harvested or disturbed since it was measured. At most 5%, and for one period only.",
            when={"method": ("plots", "grown", "stated", None)},
            item="plot",
        ),
    ] = []
    canopy: Annotated[
        list[Cover], Ask("Tree canopy at the period's end", clause="C.1.3", when=BY_CANOPY, item="assessment area")
    ] = []
    canopy_points: Annotated[
        TableRef | None,
        Ask(
            "Canopy points at the period's end",
            clause="C.1.3",
            when={**BY_CANOPY, "method": ("canopy-points", None)},
            table=CANOPY_POINTS,
        ),
    ] = None
    image_on: Annotated[
        Day | None,
        Ask("Date of the image", clause="C.1.3", help="In the 12 months to the period's end.", when=BY_CANOPY),
    ] = None
    baseline_points: Annotated[
        TableRef | None, Ask("Canopy points at the start", clause="C.2", when=CANOPY_BASELINE, table=CANOPY_POINTS)
    ] = None
    baseline_image_on: Annotated[
        Day | None,
        Ask("Date of the baseline image", clause="C.2", help="Within 12 months of the start.", when=CANOPY_BASELINE),
    ] = None
    harvests: Annotated[
        list[Harvest],
        Ask(
            "Harvest",
            clause="5.5.3.2",
            help="The last full calendar year, as reported to SEMARNAT. None is due before the area is 365 days old.",
            when=MANAGED,
            item="harvest",
        ),
    ] = []
    harvest_tco2e: Annotated[
        Amount | None, Ask("Or the harvest, already converted", "t CO2e", "5.5.3.2", when=MANAGED)
    ] = None
    harvest_source: Annotated[Text | None, Ask("Source of the converted harvest", clause="5.5.3.2", when=MANAGED)] = (
        None
    )
    site_prepared: Annotated[
        bool | None, Ask("Were shrubs removed or machines used to prepare the site?", clause="5.3", when=UNPREPARED)
    ] = None
    site_preparation: Annotated[
        SitePreparation | None, Ask("Site preparation", clause="5.3", when={**UNPREPARED, "site_prepared": (True,)})
    ] = None
    deep_ripped_hectares: Annotated[
        Amount | None,
        Ask("Land deep-ripped in a year", "ha", "Table 4.1", "0 if none. For a longer period, its highest year."),
    ] = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        self.refuse_unasked({**dict(self), "method": self.chosen_method}, {})
        refuse_repeated_covers(self.canopy, "canopy")
        refuse_repeats((harvest.year for harvest in self.harvests), "harvests.{}.year", "year")
        refuse_repeats((given.plot.strip() for given in self.excluded_plots), "excluded_plots.{}.plot", "plot")
        if self.harvests and self.harvest_tco2e is not None:
            raise FieldError("harvest_tco2e", "Give the harvest either as log volumes or converted, not both.")
        return self

    @property
    def chosen_method(self) -> Method | None:
        if self.method:
            return self.method
        if self.plots:
            return "plots"
        if self.stock_tco2e is not None:
            return "stated"
        if self.canopy_points:
            return "canopy-points"
        return "canopy" if self.canopy else None


COUNTED = {"method": ("counts",)}


class LandCover(InputModel):
    method: Annotated[
        Literal["counts", "upload"],
        Ask("How the points are given", labels={"counts": "Enter their totals", "upload": "Upload them"}),
    ] = "counts"
    points: Annotated[Count | None, Ask("Random points in the project area", "points", "A.1", when=COUNTED)] = None
    forest_points: Annotated[Count | None, Ask("Of those, points in forest", "points", "A.2", when=COUNTED)] = None
    table: Annotated[
        TableRef | None, Ask("Land cover points", clause="A.2", when={"method": ("upload",)}, table=LAND_COVER_POINTS)
    ] = None
    natural_loss_points: Annotated[
        Count,
        Day,
        Ask(
            "Points that have lost their forest to natural causes since the start",
            unit="points",
            clause="Appendix A",
            when={"entry.moment": ("current",)},
        ),
    ] = 0

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.points is not None and (self.forest_points or 0) > self.points:
            raise FieldError("forest_points", f"This cannot be more than the {self.points:,} points sampled.")
        return self


class Period(PeriodInputs):
    end: Annotated[
        Day,
        Ask(
            "Last day of the period",
            clause="5",
            help="It begins the day after the last period, or on the start date.",
            section="Period and contract",
        ),
    ]
    verification: Annotated[
        Literal["full", "desk"],
        Ask(
            "Verification",
            clause="B.3.4",
            help="The confidence deduction changes only at a full one.",
            labels={"full": "Full, with a site visit", "desk": "Desk"},
        ),
    ] = "full"
    contract_years: Annotated[
        float,
        Field(ge=0, le=PERMANENCE_YEARS),
        Ask(
            "Contract left at the period's end",
            "years",
            "5.6.1",
            "Under the Project Implementation Agreement. Each year earns 1% of a credit for a tonne. 0 if none.",
        ),
    ] = 0
    renewal_source: Annotated[
        Text | None,
        Ask(
            "Approval of a renewed crediting period", clause="5", help="Only when the 30 years run out in this period."
        ),
    ] = None
    broadcast_fertiliser: Annotated[
        bool | None, Ask("Was fertiliser broadcast in any activity area?", clause="Table 4.1")
    ] = None
    aggregate_areas: Annotated[
        Annotated[int, Field(ge=2, le=100_000)] | None,
        Ask(
            "Activity areas with plots in the whole aggregate",
            unit="areas",
            clause="Table B.5",
            help="With this project's own. Blank if it is in no aggregate.",
            section="Aggregate",
        ),
    ] = None
    aggregate_source: Annotated[Text | None, Ask("Record of the aggregate's members", clause="B.1.1.3")] = None
    new_areas: Annotated[
        list[AddedArea],
        Ask("Activity areas added in this period", clause="5.2", section="Additions", item="activity area"),
    ] = []
    new_equations: Annotated[
        list[Equation],
        Ask("Equations for further species", clause="B.1.2", help=EQUATION_HELP, item="equation"),
    ] = []
    areas: Annotated[
        dict[str, AreaReport], Ask("Activity areas", clause="5.1", section="Carbon stocks", item="activity area")
    ] = {}
    forest_cover: Annotated[
        dict[Literal["start", "current"], LandCover],
        Ask(
            "Forest cover of the project area",
            clause="Appendix A",
            help="Needed at each full verification, unless every area is urban.",
            labels={"start": "At the project's start", "current": "Now"},
            when={"verification": ("full",)},
            section="Forest-cover safeguard",
            item="sample",
        ),
    ] = {}
    loss_cause: Annotated[
        Literal["unavoidable", "avoidable"] | None,
        Ask(
            "Cause of any loss",
            clause="6.2",
            help="Only where credited carbon was lost. The registry rules on it.",
            labels={
                "unavoidable": "Unavoidable: fire, pests, wind or another natural event",
                "avoidable": "Avoidable: harvest, clearing or negligence",
            },
            when=LATER,
            section="Losses",
        ),
    ] = None
    loss_explanation: Annotated[
        Text | None,
        Ask("What happened", clause="6.2", when={**LATER, "loss_cause": ("unavoidable", "avoidable")}, long_text=True),
    ] = None
