"""The facts of a project and of each activity area, which are fixed once accepted."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quantification.protocols.car_mexico.constants import (
    DISPLACING,
    MANAGED_FOREST,
    MIN_PLOTS,
    REFORESTATION,
    Activity,
)
from quantification.protocols.car_mexico.names import plain, species_key
from quantification.protocols.inputs import (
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
    "improved-forest-management": "Improved forest management",
    "restoration": "Restoration",
    "reforestation": "Reforestation",
    "large-urban": "Large urban forestry",
    "small-urban": "Small urban forestry",
    "agroforestry": "Agroforestry",
    "silvopastoral": "Silvopastoral",
}
FOREST_TYPES = {
    "temperate": "Temperate (broadleaf trees only)",
    "tropical-dry": "Tropical dry",
    "tropical-moist": "Tropical moist",
    "tropical": "Any tropical forest (needs each tree's wood density)",
    "mangrove": "Mangrove (needs each tree's wood density)",
}
MANAGED = {"activity": MANAGED_FOREST}


def refuse_repeats(values: Iterable[object], path: str, what: str) -> None:
    """`path` has {} for the row's index. Blank values may repeat."""
    seen = set()
    for index, value in enumerate(values):
        if value is not None and value in seen:
            raise FieldError(path.format(index), f"This {what} is listed twice.")
        seen.add(value)


class Cover(InputModel):
    """The part of an activity area that lies in one assessment area."""

    assessment_area: Annotated[
        Name | None, Ask("Assessment area", clause="C.1.1", help="Its name on the Reserve's map.")
    ] = None
    hectares: Annotated[Positive, Ask("Area", "ha", "C.1.1")]
    cover: Annotated[
        Share | None, Ask("Cover", "share", "C.1.3", "Leave blank where you upload the sample points.")
    ] = None
    standard_error_pct: Annotated[
        Percent | None,
        Ask(
            "Standard error of the cover",
            "points of cover",
            "C.1.3",
            "For 40% ± 2%, enter 2. For trees, at most a twentieth of the cover; for shrubs, at most 5.",
        ),
    ] = None
    ratio: Annotated[
        Positive | None,
        Ask(
            "Ratio estimator",
            "t CO2e/ha",
            "C.1.2",
            "Urban: per hectare of canopy. Otherwise: per 1% of cover. Leave blank to use the registry's table.",
        ),
    ] = None
    ratio_source: Annotated[Text | None, Ask("Source of the ratio estimator", clause="C.1.2")] = None

    @model_validator(mode="after")
    def _has_a_ratio(self) -> Self:
        if self.ratio is None and self.assessment_area is None:
            raise FieldError("ratio", "Give the ratio estimator, or name the assessment area so that it is looked up.")
        return self


def refuse_repeated_covers(covers: Sequence[Cover], field: str) -> None:
    names = (cover.assessment_area and plain(cover.assessment_area) for cover in covers)
    refuse_repeats(names, field + ".{}.assessment_area", "assessment area")


class SitePreparation(InputModel):
    intensity: Annotated[
        Literal["manual", "light", "medium", "heavy"],
        Ask(
            "Machine work",
            clause="Table 5.1",
            labels={
                "manual": "None: cleared by hand",
                "light": "Light: up to 25% brush cover",
                "medium": "Medium: up to 50% dense brush",
                "heavy": "Heavy: over 50% brush, or stumps removed",
            },
        ),
    ]
    hectares: Annotated[
        Positive | None,
        Ask("Area raked or masticated by machine", "ha", "Eq. 5.2", when={"intensity": ("light", "medium", "heavy")}),
    ] = None
    shrubs_before: Annotated[
        list[Cover],
        Ask("Shrub cover before", clause="5.3", help="Leave empty if no shrubs were removed.", item="assessment area"),
    ] = []
    shrubs_after: Annotated[list[Cover], Ask("Shrub cover after", clause="5.3", item="assessment area")] = []
    before_image_on: Annotated[Day | None, Ask("Date of the image before the work", clause="C.1.5")] = None
    after_image_on: Annotated[Day | None, Ask("Date of the image after the work", clause="C.1.5")] = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.intensity != "manual" and self.hectares is None:
            raise FieldError("hectares", "Give the area on which machines were used.")
        for field in ("shrubs_before", "shrubs_after"):
            covers = getattr(self, field)
            refuse_repeated_covers(covers, field)
            for index, cover in enumerate(covers):
                if cover.cover is None:
                    raise FieldError(f"{field}.{index}.cover", "Give the shrub cover.")
        if _layout(self.shrubs_before) != _layout(self.shrubs_after):
            raise FieldError("shrubs_after", "List the same assessment areas, hectares and ratios before and after.")
        if self.before_image_on and self.after_image_on and self.after_image_on <= self.before_image_on:
            raise FieldError("after_image_on", "This must be later than the image before the work.")
        return self

    def exceeds(self, hectares: float) -> bool:
        largest = max(self.hectares or 0, sum(cover.hectares for cover in self.shrubs_before))
        return round(largest - hectares, 2) > 0


def _layout(covers: Sequence[Cover]) -> list[tuple[str, float, float]]:
    return sorted((plain(cover.assessment_area or ""), cover.hectares, cover.ratio or 0) for cover in covers)


class Harvest(InputModel):
    year: Annotated[int, Field(ge=1900, le=2400), Ask("Calendar year")]
    conifer_m3: Annotated[Amount, Ask("Conifer logs", "m³", "5.5.3.1")] = 0
    hardwood_m3: Annotated[Amount, Ask("Hardwood logs", "m³", "5.5.3.1")] = 0


class ActivityArea(InputModel):
    name: Annotated[Name, Ask("Name", help="Give its boundary the same name.")]
    activity: Annotated[Activity, Ask("Activity", clause="5.1", labels=ACTIVITIES)]
    hectares: Annotated[Positive, Ask("Area", "ha")]
    additional: Annotated[
        bool | None, Ask("Does the area pass the legal and performance tests of additionality?", clause="5.2, B.2")
    ] = None
    baseline_tco2e: Annotated[
        Amount | None,
        Ask(
            "Baseline: stock in standing trees at the start",
            "t CO2e",
            "5.2",
            "Leave blank to have it computed from the plots or canopy points that you upload with the first report.",
        ),
    ] = None
    baseline_source: Annotated[Text | None, Ask("Document that this baseline comes from", clause="5.2")] = None
    forest_type: Annotated[
        Literal["temperate", "tropical-dry", "tropical-moist", "tropical", "mangrove"] | None,
        Ask(
            "Forest type",
            clause="B.1.2",
            help="For plots: chooses the equation for species that have none of their own.",
            labels=FOREST_TYPES,
        ),
    ] = None
    plots_to_draw: Annotated[
        int,
        Field(ge=MIN_PLOTS, le=5000),
        Ask(
            "Plot locations to draw",
            unit="plots",
            clause="B.1.1.1",
            help="For plots: measure at least 30, in the order drawn. Allow spares, as later plots use the same list.",
        ),
    ] = 100
    leakage_risk: Annotated[
        Share | None,
        Ask(
            "Leakage risk",
            "share",
            "5.5.2",
            "The risk that crops or grazing move elsewhere, from Figure 5.1. It holds for the project's life.",
            when={"activity": DISPLACING},
        ),
    ] = None
    leakage_source: Annotated[
        Text | None, Ask("Assessment that the leakage risk comes from", clause="5.5.2", when={"activity": DISPLACING})
    ] = None
    harvest_history: Annotated[
        list[Harvest],
        Ask(
            "Harvests before the start",
            clause="5.5.3.1",
            help="The six full calendar years before the start, or all that have records. Enter 0 for no harvest.",
            when=MANAGED,
            item="harvest",
        ),
    ] = []
    baseline_harvest_tco2e: Annotated[
        Amount | None,
        Ask("Or the average harvest, already converted", "t CO2e a year", "5.5.3.1", when=MANAGED),
    ] = None
    baseline_harvest_source: Annotated[
        Text | None, Ask("Source of the converted average", clause="5.5.3.1", when=MANAGED)
    ] = None
    site_preparation: Annotated[
        SitePreparation | None,
        Ask(
            "Site preparation",
            clause="5.3",
            help="If it is not yet done, leave this empty and give it in the first report.",
            when={"activity": REFORESTATION},
        ),
    ] = None

    @model_validator(mode="after")
    def _fits_its_activity(self) -> Self:
        if "." in self.name or not plain(self.name):
            raise FieldError("name", "An area's name needs a letter or digit, and cannot contain a full stop.")
        if self.activity in DISPLACING and self.leakage_risk is None:
            raise FieldError("leakage_risk", "This activity needs its leakage risk (5.5.2), even if that is 0.")
        if self.activity in MANAGED_FOREST and bool(self.harvest_history) == (self.baseline_harvest_tco2e is not None):
            raise FieldError("harvest_history", "Give either the harvests before the start or their converted average.")
        refuse_repeats((harvest.year for harvest in self.harvest_history), "harvest_history.{}.year", "year")
        if self.site_preparation and self.site_preparation.exceeds(self.hectares):
            raise FieldError("site_preparation", f"This covers more than the area's {self.hectares:g} ha.")
        return self


class AddedArea(ActivityArea):
    start: Annotated[
        Day | None, Ask("Start date", clause="5.2", help="Within this period. Blank is the period's first day.")
    ] = None


class Equation(InputModel):
    species: Annotated[Name, Ask("Species or genus")]
    a: Annotated[float, Field(gt=0, le=1000), Ask("Factor a")]
    b: Annotated[float, Field(gt=0, le=5), Ask("Diameter exponent b")]
    c: Annotated[float, Field(ge=0, le=3), Ask("Height exponent c", help="0 if the equation uses no height.")] = 0
    source: Annotated[Text | None, Ask("Source", clause="B.1.2")] = None


EQUATION_HELP = "Dry biomass in kg = a × diameter (cm)^b × height (m)^c. Other species use the registry's table."


class Project(InputModel):
    start: Annotated[Day, Ask("Start date", clause="5.2", help="The baseline is the stock on this day.")]
    areas: Annotated[
        list[ActivityArea],
        Field(min_length=1),
        Ask("Activity areas", clause="5", help="More can be added with a later report.", item="activity area"),
    ]
    equations: Annotated[
        list[Equation], Ask("The project's own biomass equations", clause="B.1.2", help=EQUATION_HELP, item="equation")
    ] = []

    @model_validator(mode="after")
    def _has_no_repeats(self) -> Self:
        refuse_repeats((plain(area.name) for area in self.areas), "areas.{}.name", "name")
        refuse_repeats((species_key(given.species) for given in self.equations), "equations.{}.species", "species")
        return self
