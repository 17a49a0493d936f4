"""The facts of a project and of each activity area, which are fixed once accepted."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quantification.messages import say, say_in
from quantification.protocols.car_mexico.constants import (
    DISPLACING,
    MANAGED_FOREST,
    MIN_PLOTS,
    REFORESTATION,
    Activity,
)
from quantification.protocols.car_mexico.names import plain, species_key
from quantification.protocols.inputs import (
    SHARE,
    Amount,
    Ask,
    Day,
    FieldError,
    InputModel,
    Name,
    Percent,
    Positive,
    Share,
    Text,
)

ACTIVITIES = {
    "improved-forest-management": say("Improved forest management"),
    "restoration": say("Restoration"),
    "reforestation": say("Reforestation"),
    "large-urban": say("Large urban forestry"),
    "small-urban": say("Small urban forestry"),
    "agroforestry": say("Agroforestry"),
    "silvopastoral": say("Silvopastoral"),
}
ForestType = Literal["temperate", "tropical-dry", "tropical-moist", "tropical", "mangrove"]
FOREST_TYPES = {
    "temperate": say("Temperate (broadleaf trees only)"),
    "tropical-dry": say("Tropical dry"),
    "tropical-moist": say("Tropical moist"),
    "tropical": say("Any tropical forest (needs each tree's wood density)"),
    "mangrove": say("Mangrove (needs each tree's wood density)"),
}
MANAGED = {"activity": MANAGED_FOREST}
YEAR_TWICE = say("This year is listed twice.")


def refuse_repeats(values: Iterable[object], path: str, message: str) -> None:
    """`path` has {} for the row's index. Blank values may repeat."""
    seen = set()
    for index, value in enumerate(values):
        if value is not None and value in seen:
            raise FieldError(path.format(index), message)
        seen.add(value)


class Cover(InputModel):
    """The part of an activity area that lies in one assessment area."""

    assessment_area: Annotated[
        Name | None, Ask(say("Assessment area"), clause="C.1.1", help=say("Its name on the Reserve's map."))
    ] = None
    hectares: Annotated[Positive, Ask(say_in("hectares", "Area"), "ha", "C.1.1")]
    cover: Annotated[
        Share | None, Ask(say("Cover"), SHARE, "C.1.3", say("Leave blank where you upload the sample points."))
    ] = None
    standard_error_pct: Annotated[
        Percent | None,
        Ask(
            say("Standard error of the cover"),
            say("points of cover"),
            "C.1.3",
            say("For 40% ± 2%, enter 2. For trees, at most a twentieth of the cover; for shrubs, at most 5."),
        ),
    ] = None
    ratio: Annotated[
        Positive | None,
        Ask(
            say("Ratio estimator"),
            "t CO2e/ha",
            "C.1.2",
            say("Urban: per hectare of canopy. Otherwise: per 1% of cover. Leave blank to use the registry's table."),
        ),
    ] = None
    ratio_source: Annotated[Text | None, Ask(say("Source of the ratio estimator"), clause="C.1.2")] = None

    @model_validator(mode="after")
    def _has_a_ratio(self) -> Self:
        if self.ratio is None and self.assessment_area is None:
            raise FieldError(
                "ratio", say("Give the ratio estimator, or name the assessment area so that it is looked up.")
            )
        return self


def refuse_repeated_covers(covers: Sequence[Cover], field: str) -> None:
    names = (cover.assessment_area and plain(cover.assessment_area) for cover in covers)
    refuse_repeats(names, field + ".{}.assessment_area", say("This assessment area is listed twice."))


class SitePreparation(InputModel):
    intensity: Annotated[
        Literal["manual", "light", "medium", "heavy"],
        Ask(
            say("Machine work"),
            clause=say("Table 5.1"),
            labels={
                "manual": say("None: cleared by hand"),
                "light": say("Light: up to 25% brush cover"),
                "medium": say("Medium: up to 50% dense brush"),
                "heavy": say("Heavy: over 50% brush, or stumps removed"),
            },
        ),
    ]
    hectares: Annotated[
        Positive | None,
        Ask(
            say("Area raked or masticated by machine"),
            "ha",
            say("Eq. 5.2"),
            when={"intensity": ("light", "medium", "heavy")},
        ),
    ] = None
    shrubs_before: Annotated[
        list[Cover],
        Ask(
            say("Shrub cover before"),
            clause="5.3",
            help=say("Leave empty if no shrubs were removed."),
            item=say("assessment area"),
        ),
    ] = []
    shrubs_after: Annotated[list[Cover], Ask(say("Shrub cover after"), clause="5.3", item=say("assessment area"))] = []
    before_image_on: Annotated[Day | None, Ask(say("Date of the image before the work"), clause="C.1.5")] = None
    after_image_on: Annotated[Day | None, Ask(say("Date of the image after the work"), clause="C.1.5")] = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.intensity != "manual" and self.hectares is None:
            raise FieldError("hectares", say("Give the area on which machines were used."))
        for field in ("shrubs_before", "shrubs_after"):
            covers = getattr(self, field)
            refuse_repeated_covers(covers, field)
            for index, cover in enumerate(covers):
                if cover.cover is None:
                    raise FieldError(f"{field}.{index}.cover", say("Give the shrub cover."))
        if _layout(self.shrubs_before) != _layout(self.shrubs_after):
            raise FieldError(
                "shrubs_after", say("List the same assessment areas, hectares and ratios before and after.")
            )
        if self.before_image_on and self.after_image_on and self.after_image_on <= self.before_image_on:
            raise FieldError("after_image_on", say("This must be later than the image before the work."))
        return self

    def exceeds(self, hectares: float) -> bool:
        largest = max(self.hectares or 0, sum(cover.hectares for cover in self.shrubs_before))
        return round(largest - hectares, 2) > 0


def _layout(covers: Sequence[Cover]) -> list[tuple[str, float, float]]:
    return sorted((plain(cover.assessment_area or ""), cover.hectares, cover.ratio or 0) for cover in covers)


class Harvest(InputModel):
    year: Annotated[int, Field(ge=1900, le=2400), Ask(say("Calendar year"))]
    conifer_m3: Annotated[Amount, Ask(say("Conifer logs in the year"), "m³", "5.5.3.1")] = 0
    hardwood_m3: Annotated[Amount, Ask(say("Hardwood logs in the year"), "m³", "5.5.3.1")] = 0


class ActivityArea(InputModel):
    name: Annotated[Name, Ask(say("Name"), help=say("Give its boundary the same name."))]
    activity: Annotated[Activity, Ask(say("Activity"), clause="5.1", labels=ACTIVITIES)]
    hectares: Annotated[Positive, Ask(say_in("hectares", "Area"), "ha")]
    additional: Annotated[
        bool | None, Ask(say("Does the area pass the legal and performance tests of additionality?"), clause="5.2, B.2")
    ] = None
    baseline_tco2e: Annotated[
        Amount | None,
        Ask(
            say("Baseline: stock in standing trees at the start"),
            "t CO2e",
            "5.2",
            say(
                "Leave blank to have it computed from the plots or canopy points that you upload with the first report."
            ),
        ),
    ] = None
    baseline_source: Annotated[Text | None, Ask(say("Document that this baseline comes from"), clause="5.2")] = None
    forest_type: Annotated[
        ForestType | None,
        Ask(
            say("Forest type"),
            clause="B.1.2",
            help=say("For plots: chooses the equation for species that have none of their own."),
            labels=FOREST_TYPES,
        ),
    ] = None
    plots_to_draw: Annotated[
        int,
        Field(ge=MIN_PLOTS, le=5000),
        Ask(
            say("Plot locations to draw"),
            unit=say("plots"),
            clause="B.1.1.1",
            help=say(
                "For plots: measure at least 30, in the order drawn. Allow spares, as later plots use the same list."
            ),
        ),
    ] = 100
    leakage_risk: Annotated[
        Share | None,
        Ask(
            say("Leakage risk"),
            SHARE,
            "5.5.2",
            say("The risk that crops or grazing move elsewhere, from Figure 5.1. It holds for the project's life."),
            when={"activity": DISPLACING},
        ),
    ] = None
    leakage_source: Annotated[
        Text | None,
        Ask(say("Source of the leakage risk"), clause="5.5.2", when={"activity": DISPLACING}),
    ] = None
    harvest_history: Annotated[
        list[Harvest],
        Ask(
            say("Harvests before the start"),
            clause="5.5.3.1",
            help=say("The six full calendar years before the start, or all that have records. Enter 0 for no harvest."),
            when=MANAGED,
            item=say("harvest"),
        ),
    ] = []
    baseline_harvest_tco2e: Annotated[
        Amount | None,
        Ask(say("Or the average harvest, already converted"), say("t CO2e a year"), "5.5.3.1", when=MANAGED),
    ] = None
    baseline_harvest_source: Annotated[
        Text | None, Ask(say("Source of the converted average"), clause="5.5.3.1", when=MANAGED)
    ] = None
    site_preparation: Annotated[
        SitePreparation | None,
        Ask(
            say("Site preparation"),
            clause="5.3",
            help=say("If it is not yet done, leave this empty and give it in the first report."),
            when={"activity": REFORESTATION},
        ),
    ] = None

    @model_validator(mode="after")
    def _fits_its_activity(self) -> Self:
        if "." in self.name or not plain(self.name):
            raise FieldError("name", say("An area's name needs a letter or digit, and cannot contain a full stop."))
        if self.activity in DISPLACING and self.leakage_risk is None:
            raise FieldError("leakage_risk", say("This activity needs its leakage risk (5.5.2), even if that is 0."))
        if self.activity in MANAGED_FOREST and bool(self.harvest_history) == (self.baseline_harvest_tco2e is not None):
            raise FieldError(
                "harvest_history", say("Give either the harvests before the start or their converted average.")
            )
        refuse_repeats((harvest.year for harvest in self.harvest_history), "harvest_history.{}.year", YEAR_TWICE)
        if self.site_preparation and self.site_preparation.exceeds(self.hectares):
            raise FieldError(
                "site_preparation", say("This covers more than the area's {hectares:g} ha.", hectares=self.hectares)
            )
        return self


class AddedArea(ActivityArea):
    start: Annotated[
        Day | None,
        Ask(say("Start date"), clause="5.2", help=say("Within this period. Blank is the period's first day.")),
    ] = None


class Equation(InputModel):
    species: Annotated[Name, Ask(say("Species or genus"))]
    a: Annotated[float, Field(gt=0, le=1000), Ask(say("Factor a"))]
    b: Annotated[float, Field(gt=0, le=5), Ask(say("Diameter exponent b"))]
    c: Annotated[
        float, Field(ge=0, le=3), Ask(say("Height exponent c"), help=say("0 if the equation uses no height."))
    ] = 0
    source: Annotated[Text | None, Ask(say("Source"), clause="B.1.2")] = None


EQUATION_HELP = say("Dry biomass in kg = a × diameter (cm)^b × height (m)^c. Other species use the registry's table.")


class Project(InputModel):
    start: Annotated[Day, Ask(say("Start date"), clause="5.2", help=say("The baseline is the stock on this day."))]
    areas: Annotated[
        list[ActivityArea],
        Field(min_length=1),
        Ask(
            say("Activity areas"),
            clause="5",
            help=say("More can be added with a later report."),
            item=say("activity area"),
        ),
    ]
    equations: Annotated[
        list[Equation],
        Ask(say("The project's own biomass equations"), clause="B.1.2", help=EQUATION_HELP, item=say("equation")),
    ] = []

    @model_validator(mode="after")
    def _has_no_repeats(self) -> Self:
        refuse_repeats((plain(area.name) for area in self.areas), "areas.{}.name", say("This name is listed twice."))
        refuse_repeats(
            (species_key(given.species) for given in self.equations),
            "equations.{}.species",
            say("This species is listed twice."),
        )
        return self
