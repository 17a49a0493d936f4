"""What an operator reports for one period."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quantification.messages import say
from quantification.protocols.car_mexico.constants import (
    CANOPY_ALLOWED,
    MANAGED_FOREST,
    PERMANENCE_YEARS,
    REFORESTATION,
)
from quantification.protocols.car_mexico.project_inputs import (
    EQUATION_HELP,
    YEAR_TWICE,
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
    plot: Annotated[Name, Ask(say("Plot"))]
    reason: Annotated[Text | None, Ask(say("Harvest or disturbance that changed it"))] = None


class AreaReport(InputModel):
    method: Annotated[
        Method | None,
        Ask(
            say("How the stock is found"),
            clause="5.1",
            labels={
                "plots": say("A plot inventory, recorded here or uploaded"),
                "grown": say("Grow the last uploaded inventory: no plot was measured"),
                "stated": say("Enter the result of a plot inventory computed elsewhere"),
                "canopy": say("Enter the canopy cover"),
                "canopy-points": say("Upload canopy points"),
                "deferred": say("Defer the first inventory"),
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
        Ask(
            say("Plot inventory"),
            clause="B.1.1",
            help=say("Every plot, each as last measured."),
            when=UPLOADED,
            table=PLOTS,
        ),
    ] = None
    measured_on: Annotated[
        Day | None,
        Ask(say("Date of the fieldwork"), clause=say("Table B.1"), help=say("For plots with no date."), when=UPLOADED),
    ] = None
    stock_tco2e: Annotated[
        Amount | None,
        Ask(
            say("Stock in standing trees at the period's end"),
            "t CO2e",
            "B.1.2",
            say("Before any deduction."),
            when=STATED,
        ),
    ] = None
    sampling_error_pct: Annotated[
        Amount | None, Ask(say("Sampling error at 90% confidence"), say("% of the mean"), "B.1.3", when=STATED)
    ] = None
    stock_source: Annotated[
        Text | None, Ask(say("Inventory report that it comes from"), clause="B.1.2", when=STATED)
    ] = None
    plot_count: Annotated[
        Count | None, Ask(say("Plots sampled, with any excluded"), say("plots"), clause="B.1.1", when=STATED)
    ] = None
    oldest_plot_on: Annotated[Day | None, Ask(say("Date of the oldest plot data"), clause="B.1.1.1", when=STATED)] = (
        None
    )
    excluded_plots: Annotated[
        list[ExcludedPlot],
        Ask(
            say("Plots excluded until they are remeasured"),
            clause="B.3.3",
            help=say("Every plot harvested or disturbed since it was measured. At most 5%, and for one period only."),
            when={"method": ("plots", "grown", "stated", None)},
            item=say("plot"),
        ),
    ] = []
    canopy: Annotated[
        list[Cover],
        Ask(say("Tree canopy at the period's end"), clause="C.1.3", when=BY_CANOPY, item=say("assessment area")),
    ] = []
    canopy_points: Annotated[
        TableRef | None,
        Ask(
            say("Canopy points at the period's end"),
            clause="C.1.3",
            when={**BY_CANOPY, "method": ("canopy-points", None)},
            table=CANOPY_POINTS,
        ),
    ] = None
    image_on: Annotated[
        Day | None,
        Ask(
            say("Date of the image"), clause="C.1.3", help=say("In the 12 months to the period's end."), when=BY_CANOPY
        ),
    ] = None
    baseline_points: Annotated[
        TableRef | None, Ask(say("Canopy points at the start"), clause="C.2", when=CANOPY_BASELINE, table=CANOPY_POINTS)
    ] = None
    baseline_image_on: Annotated[
        Day | None,
        Ask(
            say("Date of the baseline image"),
            clause="C.2",
            help=say("Within 12 months of the start."),
            when=CANOPY_BASELINE,
        ),
    ] = None
    harvests: Annotated[
        list[Harvest],
        Ask(
            say("Harvest"),
            clause="5.5.3.2",
            help=say(
                "The last full calendar year, as reported to SEMARNAT. None is due before the area is 365 days old."
            ),
            when=MANAGED,
            item=say("harvest"),
        ),
    ] = []
    harvest_tco2e: Annotated[
        Amount | None, Ask(say("Or the harvest for this period, already converted"), "t CO2e", "5.5.3.2", when=MANAGED)
    ] = None
    harvest_source: Annotated[
        Text | None, Ask(say("Source of the converted harvest"), clause="5.5.3.2", when=MANAGED)
    ] = None
    site_prepared: Annotated[
        bool | None,
        Ask(say("Were shrubs removed or machines used to prepare the site?"), clause="5.3", when=UNPREPARED),
    ] = None
    site_preparation: Annotated[
        SitePreparation | None,
        Ask(say("Site preparation"), clause="5.3", when={**UNPREPARED, "site_prepared": (True,)}),
    ] = None
    deep_ripped_hectares: Annotated[
        Amount | None,
        Ask(
            say("Land deep-ripped in a year"),
            "ha",
            say("Table 4.1"),
            say("0 if none. For a longer period, its highest year."),
        ),
    ] = None

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        self.refuse_unasked({**dict(self), "method": self.chosen_method}, {})
        refuse_repeated_covers(self.canopy, "canopy")
        refuse_repeats((harvest.year for harvest in self.harvests), "harvests.{}.year", YEAR_TWICE)
        refuse_repeats(
            (given.plot.strip() for given in self.excluded_plots),
            "excluded_plots.{}.plot",
            say("This plot is listed twice."),
        )
        if self.harvests and self.harvest_tco2e is not None:
            raise FieldError("harvest_tco2e", say("Give the harvest either as log volumes or converted, not both."))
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
        Ask(
            say("How the points are given"), labels={"counts": say("Enter their totals"), "upload": say("Upload them")}
        ),
    ] = "counts"
    points: Annotated[
        Count | None, Ask(say("Random points in the project area"), say("points"), "A.1", when=COUNTED)
    ] = None
    forest_points: Annotated[
        Count | None, Ask(say("Of those, points in forest"), say("points"), "A.2", when=COUNTED)
    ] = None
    table: Annotated[
        TableRef | None,
        Ask(say("Land cover points"), clause="A.2", when={"method": ("upload",)}, table=LAND_COVER_POINTS),
    ] = None
    natural_loss_points: Annotated[
        Count,
        Ask(
            say("Points that have lost their forest to natural causes since the start"),
            unit=say("points"),
            clause=say("Appendix A"),
            when={"entry.moment": ("current",)},
        ),
    ] = 0

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.points is not None and (self.forest_points or 0) > self.points:
            raise FieldError(
                "forest_points", say("This cannot be more than the {points:,} points sampled.", points=self.points)
            )
        return self


class Period(PeriodInputs):
    end: Annotated[
        Day,
        Ask(
            say("Last day of the period"),
            clause="5",
            help=say("It begins the day after the last period, or on the start date."),
            section=say("Period and contract"),
        ),
    ]
    verification: Annotated[
        Literal["full", "desk"],
        Ask(
            say("Verification"),
            clause="B.3.4",
            help=say("The confidence deduction changes only at a full one."),
            labels={"full": say("Full, with a site visit"), "desk": say("Desk review")},
        ),
    ] = "full"
    contract_years: Annotated[
        float,
        Field(ge=0, le=PERMANENCE_YEARS),
        Ask(
            say("Contract left at the period's end"),
            say("years"),
            "5.6.1",
            say("Under the Project Implementation Agreement. Each year earns 1% of a credit for a tonne. 0 if none."),
        ),
    ] = 0
    renewal_source: Annotated[
        Text | None,
        Ask(
            say("Approval of a renewed crediting period"),
            clause="5",
            help=say("Only when the 30 years run out in this period."),
        ),
    ] = None
    broadcast_fertiliser: Annotated[
        bool | None, Ask(say("Was fertiliser broadcast in any activity area?"), clause=say("Table 4.1"))
    ] = None
    aggregate_areas: Annotated[
        Annotated[int, Field(ge=2, le=100_000)] | None,
        Ask(
            say("Activity areas with plots in the whole aggregate"),
            unit=say("areas"),
            clause=say("Table B.5"),
            help=say("With this project's own. Blank if it is in no aggregate."),
            section=say("Aggregate"),
        ),
    ] = None
    aggregate_source: Annotated[Text | None, Ask(say("Record of the aggregate's members"), clause="B.1.1.3")] = None
    new_areas: Annotated[
        list[AddedArea],
        Ask(
            say("Activity areas added in this period"),
            clause="5.2",
            section=say("Additions"),
            item=say("activity area"),
        ),
    ] = []
    new_equations: Annotated[
        list[Equation],
        Ask(say("Equations for further species"), clause="B.1.2", help=EQUATION_HELP, item=say("equation")),
    ] = []
    areas: Annotated[
        dict[str, AreaReport],
        Ask(say("Activity areas"), clause="5.1", section=say("Carbon stocks"), item=say("activity area")),
    ] = {}
    forest_cover: Annotated[
        dict[Literal["start", "current"], LandCover],
        Ask(
            say("Forest cover of the project area"),
            clause=say("Appendix A"),
            help=say("Needed at each full verification, unless every area is urban."),
            labels={"start": say("At the project's start"), "current": say("Now")},
            when={"verification": ("full",)},
            section=say("Forest-cover safeguard"),
            item=say("sample"),
        ),
    ] = {}
    loss_cause: Annotated[
        Literal["unavoidable", "avoidable"] | None,
        Ask(
            say("Cause of any loss"),
            clause="6.2",
            help=say("Only where credited carbon was lost. The registry rules on it."),
            labels={
                "unavoidable": say("Unavoidable: fire, pests, wind or another natural event"),
                "avoidable": say("Avoidable: harvest, clearing or negligence"),
            },
            when=LATER,
            section=say("Losses"),
        ),
    ] = None
    loss_explanation: Annotated[
        Text | None,
        Ask(
            say("What happened"),
            clause="6.2",
            when={**LATER, "loss_cause": ("unavoidable", "avoidable")},
            long_text=True,
        ),
    ] = None
