"""What an operator reports for a period: one measurement, and the calendar years since the last."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from quantification.protocols.arb_urban.constants import PROGRAM_AREAS
from quantification.protocols.arb_urban.emission_inputs import EquipmentUse, FuelUse, TreeWork, VehicleUse
from quantification.protocols.arb_urban.project import FIRST_YEAR, LAST_YEAR, Sites, Spending
from quantification.protocols.arb_urban.tables import CENSUS, SAMPLE, STARTING_CENSUS
from quantification.protocols.inputs import Ask, Count, FieldError, InputModel, Name, PeriodInputs, TableRef, Text

Year = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
Planted = Annotated[
    Count | None,
    Ask(
        "All trees planted in the year",
        "trees",
        "3.4.1",
        "By the whole municipality or campus, project trees included. A utility may leave this blank.",
    ),
]
Removed = Annotated[
    Count | None,
    Ask("All trees removed in the year", "trees", "3.4.1", "Counted in the same way as the trees planted."),
]
NewSites = Annotated[
    Count | None,
    Ask(
        "New project sites in the year",
        "sites",
        "3.4.1",
        "Not replacements or moved sites. If left blank, they are counted from the inventory.",
    ),
]
YearSpending = Annotated[
    Spending,
    Ask(
        "Spending on trees outside the project in the year",
        "USD",
        "5.2",
        "If left blank, the verifier takes it from the maintenance plan.",
        labels=PROGRAM_AREAS,
        item="Program area",
    ),
]
LeakageConfirmed = Annotated[
    bool,
    Ask(
        "Has the verifier confirmed leakage in the year?",
        clause="5.2",
        help="Money was moved from other trees to the project. The year's credits are lost.",
    ),
]


class YearFacts(InputModel):
    year: Annotated[Year, Ask("Year")]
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
            "Year of the measurement",
            clause="6.1",
            help="The report covers each year since the last report, or since commencement, to the end of this one.",
            section="Measurement",
        ),
    ]
    method: Annotated[
        Literal["census", "sample"],
        Ask(
            "How the trees were measured",
            clause="6.1.1",
            labels={"census": "Every tree (census)", "sample": "A stratified sample"},
        ),
    ] = "census"
    trees: Annotated[
        TableRef | None,
        Ask(
            "Tree inventory",
            clause="6.1.1",
            help="One row for each project tree, with its species, diameter and location, and height if measured.",
            table=CENSUS,
            when={"method": ("census",)},
        ),
    ] = None
    sample: Annotated[
        TableRef | None,
        Ask(
            "Sampled sites",
            clause="6.1.2",
            help="One row for each site drawn, with its stratum. Keep the empty sites, marked as vacant.",
            table=SAMPLE,
            when={"method": ("sample",)},
        ),
    ] = None
    strata: Annotated[
        dict[Name, Sites],
        Ask(
            "Tree sites in each stratum",
            "sites",
            "6.1.2",
            "All its sites, sampled or not. A stratum holds like species planted within five years.",
            item="Stratum",
            when={"method": ("sample",)},
        ),
    ] = {}
    initial_trees: Annotated[
        TableRef | None,
        Ask(
            "Tree inventory at commencement",
            clause="6.1",
            help="Every project tree that stood at commencement, as measured then.",
            table=STARTING_CENSUS,
            when={"project.initial_stock_from": ("inventory",), "state.last_year": (None,)},
        ),
    ] = None
    fuel: Annotated[
        list[FuelUse],
        Ask(
            "Fuel records",
            clause="6.2",
            help="Fuel burned to plant, care for and monitor the trees, in all the years of this report.",
            item="Fuel",
            section="Emissions",
        ),
    ] = []
    vehicles: Annotated[
        list[VehicleUse], Ask("Mileage", clause="6.2", help="For vehicles with no fuel records.", item="Vehicle")
    ] = []
    equipment: Annotated[
        list[EquipmentUse],
        Ask("Equipment hours", clause="6.3", help="For equipment with no fuel records.", item="Machine"),
    ] = []
    tree_work: Annotated[
        list[TreeWork],
        Ask(
            "Project trees pruned or removed",
            clause="Table 6.4",
            help="For work with no record of fuel or hours. Typical hours are used.",
            item="Job",
        ),
    ] = []
    trees_managed: Annotated[
        Sites | None,
        Ask("All trees that you manage", "trees", "6.2", "Project trees included. Only for rows that cover them all."),
    ] = None
    default_emissions: Annotated[
        bool,
        Ask(
            "Add the default of 4.17 kg CO2 a tree a year?",
            clause="6.4",
            help="For work whose records cannot be had, such as a contractor's.",
            when={"project.entity": ("municipality",)},
        ),
    ] = False
    sites_unreplaced: Annotated[
        Count | None,
        Ask(
            "Sites not replanted within a year of losing their tree",
            "sites",
            "7",
            "The inventories are compared as well, and the larger count stands.",
            section="Planting and maintenance",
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
            "Earlier years of this report",
            clause="3.4.1",
            help="Where the report covers several years, the same facts for each year before the measurement.",
            item="Earlier year",
        ),
    ] = []
    renewal_source: Annotated[
        Text | None,
        Ask(
            "Decision that renews the crediting period",
            clause="3.3",
            help="Only once the 25 years run out: its title and date.",
            section="Renewal",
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
                raise FieldError(f"earlier_years.{index}.year", f"Give each year before {self.year} at most once.")
            seen.add(facts.year)
        return self

    def facts_of(self, year: int) -> YearFacts:
        if year == self.year:
            return YearFacts(**{name: getattr(self, name) for name in YearFacts.model_fields})
        return next((facts for facts in self.earlier_years if facts.year == year), YearFacts(year=year))


def _require_both_counts(planted: int | None, removed: int | None) -> None:
    if (planted is None) != (removed is None):
        missing = "planted" if planted is None else "removed"
        raise FieldError(missing, "Give both the trees planted and the trees removed, even if one is 0.")
