"""What an operator reports for a period: one measurement, and the calendar years since the last."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from quantification.messages import say, say_in
from quantification.protocols.arb_urban.constants import PROGRAM_AREAS
from quantification.protocols.arb_urban.emission_inputs import EquipmentUse, FuelUse, TreeWork, VehicleUse
from quantification.protocols.arb_urban.project import FIRST_YEAR, LAST_YEAR, Sites, Spending
from quantification.protocols.arb_urban.tables import CENSUS, SAMPLE, STARTING_CENSUS
from quantification.protocols.inputs import Ask, Count, FieldError, InputModel, Name, PeriodInputs, TableRef, Text

Year = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
Planted = Annotated[
    Count | None,
    Ask(
        say("All trees planted in the year"),
        say("trees"),
        "3.4.1",
        say("By the whole municipality or campus, project trees included. A utility may leave this blank."),
    ),
]
Removed = Annotated[
    Count | None,
    Ask(
        say("All trees removed in the year"),
        say("trees"),
        "3.4.1",
        say("Counted in the same way as the trees planted."),
    ),
]
NewSites = Annotated[
    Count | None,
    Ask(
        say("New project sites in the year"),
        say("sites"),
        "3.4.1",
        say("Not replacements or moved sites. If left blank, they are counted from the inventory."),
    ),
]
YearSpending = Annotated[
    Spending,
    Ask(
        say("Spending on trees outside the project in the year"),
        "USD",
        "5.2",
        say("If left blank, the verifier takes it from the maintenance plan."),
        labels=PROGRAM_AREAS,
        item=say("Program area"),
    ),
]
LeakageConfirmed = Annotated[
    bool,
    Ask(
        say("Has the verifier confirmed leakage in the year?"),
        clause="5.2",
        help=say("Money was moved from other trees to the project. The year's credits are lost."),
    ),
]


class YearFacts(InputModel):
    year: Annotated[Year, Ask(say("Year"))]
    planted: Planted = None
    removed: Removed = None
    new_sites: NewSites = None
    spending: YearSpending = {}
    leakage_confirmed: LeakageConfirmed = False

    @model_validator(mode="after")
    def _both_counts(self) -> Self:
        _require_both_counts(self.planted, self.removed)
        return self


class Period(PeriodInputs):
    year: Annotated[
        Year,
        Ask(
            say("Year of the measurement"),
            clause="6.1",
            help=say(
                "The report covers each year since the last report, or since commencement, to the end of this one."
            ),
            section=say("Measurement"),
        ),
    ]
    method: Annotated[
        Literal["census", "sample"],
        Ask(
            say("How the trees were measured"),
            clause="6.1.1",
            labels={"census": say("Every tree (census)"), "sample": say("A stratified sample")},
        ),
    ] = "census"
    trees: Annotated[
        TableRef | None,
        Ask(
            say("Tree inventory"),
            clause="6.1.1",
            help=say("One row for each project tree, with its species, diameter and location, and height if measured."),
            table=CENSUS,
            when={"method": ("census",)},
        ),
    ] = None
    sample: Annotated[
        TableRef | None,
        Ask(
            say("Sampled sites"),
            clause="6.1.2",
            help=say("One row for each site drawn, with its stratum. Keep the empty sites, marked as vacant."),
            table=SAMPLE,
            when={"method": ("sample",)},
        ),
    ] = None
    strata: Annotated[
        dict[Name, Sites],
        Ask(
            say("Tree sites in each stratum"),
            say("sites"),
            "6.1.2",
            say("All its sites, sampled or not. A stratum holds like species planted within five years."),
            item=say("Stratum"),
            when={"method": ("sample",)},
        ),
    ] = {}
    initial_trees: Annotated[
        TableRef | None,
        Ask(
            say("Tree inventory at commencement"),
            clause="6.1",
            help=say("Every project tree that stood at commencement, as measured then."),
            table=STARTING_CENSUS,
            when={"project.initial_stock_from": ("inventory",), "state.last_year": (None,)},
        ),
    ] = None
    fuel: Annotated[
        list[FuelUse],
        Ask(
            say("Fuel records"),
            clause="6.2",
            help=say("Fuel burned to plant, care for and monitor the trees, in all the years of this report."),
            item=say("Fuel"),
            section=say("Emissions"),
        ),
    ] = []
    vehicles: Annotated[
        list[VehicleUse],
        Ask(say("Mileage"), clause="6.2", help=say("For vehicles with no fuel records."), item=say("Vehicle")),
    ] = []
    equipment: Annotated[
        list[EquipmentUse],
        Ask(say("Equipment hours"), clause="6.3", help=say("For equipment with no fuel records."), item=say("Machine")),
    ] = []
    tree_work: Annotated[
        list[TreeWork],
        Ask(
            say("Project trees pruned or removed"),
            clause=say("Table 6.4"),
            help=say("For work with no record of fuel or hours. Typical hours are used."),
            item=say_in("tree work", "Job"),
        ),
    ] = []
    trees_managed: Annotated[
        Sites | None,
        Ask(
            say("All trees that you manage"),
            say("trees"),
            "6.2",
            say("Project trees included. Only for rows that cover them all."),
        ),
    ] = None
    default_emissions: Annotated[
        bool,
        Ask(
            say("Add the default of 4.17 kg CO2 a tree a year?"),
            clause="6.4",
            help=say("For work whose records cannot be had, such as a contractor's."),
            when={"project.entity": ("municipality",)},
        ),
    ] = False
    sites_unreplaced: Annotated[
        Count | None,
        Ask(
            say("Sites not replanted within a year of losing their tree"),
            say("sites"),
            "7",
            say("The inventories are compared as well, and the larger count stands."),
            section=say("Planting and maintenance"),
        ),
    ] = None
    planted: Planted = None
    removed: Removed = None
    new_sites: NewSites = None
    spending: YearSpending = {}
    leakage_confirmed: LeakageConfirmed = False
    earlier_years: Annotated[
        list[YearFacts],
        Ask(
            say("Earlier years of this report"),
            clause="3.4.1",
            help=say("Where the report covers several years, the same facts for each year before the measurement."),
            item=say("Earlier year"),
        ),
    ] = []
    renewal_source: Annotated[
        Text | None,
        Ask(
            say("Decision that renews the crediting period"),
            clause="3.3",
            help=say("Only once the 25 years run out: its title and date."),
            section=say("Renewal"),
        ),
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _strata_imply_a_sample(cls, given: Any) -> Any:
        if isinstance(given, dict) and (given.get("strata") or given.get("sample")):
            return {"method": "sample", **given}
        return given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _require_both_counts(self.planted, self.removed)
        seen = set()
        for index, facts in enumerate(self.earlier_years):
            if facts.year >= self.year or facts.year in seen:
                raise FieldError(
                    f"earlier_years.{index}.year", say("Give each year before {year} at most once.", year=self.year)
                )
            seen.add(facts.year)
        return self

    def facts_of(self, year: int) -> YearFacts:
        if year == self.year:
            return YearFacts(**{name: getattr(self, name) for name in YearFacts.model_fields})
        return next((facts for facts in self.earlier_years if facts.year == year), YearFacts(year=year))


def _require_both_counts(planted: int | None, removed: int | None) -> None:
    if (planted is None) != (removed is None):
        missing = "planted" if planted is None else "removed"
        raise FieldError(missing, say("Give both the trees planted and the trees removed, even if one is 0."))
