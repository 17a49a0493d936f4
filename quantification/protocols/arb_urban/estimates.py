"""The public estimate: trees that grow and die at the visitor's rates, with a census every year."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from quantification import rounding
from quantification.errors import InputError
from quantification.forestry.urban_allometry import EQUATIONS, GENERAL, carbon_kg, tree_carbon
from quantification.intake.limits import MAX_DBH_CM
from quantification.messages import say, say_count
from quantification.protocols.arb_urban.constants import CREDITING_YEARS, DEFAULT_KG_CO2_PER_TREE_YEAR, MONITORING_YEARS
from quantification.protocols.arb_urban.inventory import tonnes
from quantification.protocols.arb_urban.tables import CENSUS
from quantification.protocols.estimating import Estimator, Figures, Scenario, Workshop
from quantification.protocols.inputs import Ask, FieldError, InputModel, TableRef
from quantification.reference.table import shipped
from quantification.units import CM_PER_INCH

MOST_TREES = 20_000
# Its multiples' fractions fill 0 to 1 evenly, however many of them are taken.
GOLDEN_RATIO = (1 + 5**0.5) / 2


class Facts(InputModel):
    trees: Annotated[
        Annotated[int, Field(ge=1, le=MOST_TREES)] | None,
        Ask(
            say("Project trees"),
            say("trees"),
            help=say("Only trees planted for the project count. A file takes the place of this and the next two."),
        ),
    ] = None
    wood: Annotated[
        Literal["hardwood", "conifer"] | None,
        Ask(say("Kind of tree"), labels={"hardwood": say("Broadleaf"), "conifer": say("Conifer")}),
    ] = None
    dbh_in: Annotated[
        Annotated[float, Field(ge=0.25, le=40)] | None,
        Ask(say("Trunk diameter at the start"), say("inches"), help=say("At breast height, 4.5 ft above the ground.")),
    ] = None
    growth_in: Annotated[
        float,
        Field(gt=0, le=2),
        Ask(
            say("Growth in diameter"),
            say("inches a year"),
            help=say("From your own records: the diameter of a like tree, divided by its age."),
        ),
    ]
    mortality_pct: Annotated[float, Field(ge=0, le=20), Ask(say("Trees that die"), say("% a year"))]
    gallons: Annotated[
        Annotated[float, Field(ge=0, le=100_000)] | None,
        Ask(
            say("Gasoline burned to look after the trees"),
            say("US gallons a year"),
            help=say("A municipality may leave this blank, and take the protocol's default."),
        ),
    ] = None
    inventory: Annotated[
        TableRef | None,
        Ask(say("Tree inventory"), help=say("A row for each tree, with its species and diameter."), table=CENSUS),
    ] = None

    @model_validator(mode="after")
    def _has_trees(self) -> Self:
        for name in ("trees", "wood", "dbh_in"):
            if self.inventory is None and getattr(self, name) is None:
                raise FieldError(name, say("Give this, or a file."))
        return self


def scenario(facts: Facts, workshop: Workshop) -> Scenario:
    trees = _longest_lived_first(_starting_trees(facts, workshop))
    project = {
        "entity": "municipality",
        "commencement_date": date(workshop.year, 1, 1),
        "initial_stock_tc": tonnes(carbon_kg(trees)),
    }
    fuel = {"fuel": [{"fuel": "motor-gasoline", "gallons": facts.gallons}]}
    emissions = {"default_emissions": True} if facts.gallons is None else fuel
    periods = {}
    for years, year in enumerate(range(workshop.year, workshop.year + CREDITING_YEARS), 1):
        census = workshop.write_extract(f"census-{year}", CENSUS, _after(years, trees, facts))
        periods[year] = {"year": year, "trees": census, **emissions}
    remarks = partial(_remarks, _after(CREDITING_YEARS, trees, facts))
    return Scenario(project, periods, _assumptions(facts, len(trees), workshop.year), remarks)


def _starting_trees(facts: Facts, workshop: Workshop) -> pd.DataFrame:
    if facts.inventory is None:
        assert facts.trees and facts.wood and facts.dbh_in
        trees = pd.DataFrame({"species": GENERAL[facts.wood], "dbh_cm": [facts.dbh_in * CM_PER_INCH] * facts.trees})
    else:
        trees = workshop.read(facts.inventory, CENSUS)
        trees = trees[trees["status"] != "dead"]
        if trees.empty:
            raise InputError(say("The file has no live tree with a diameter."), field="inventory")
    return trees[["species", "dbh_cm"]].astype({"species": "category"}).assign(height_m=np.nan)


def _longest_lived_first(trees: pd.DataFrame) -> pd.DataFrame:
    """An order in which any first part has its share of every size, whatever the order of the file."""
    by_size = trees.assign(kg=carbon_kg(trees)).sort_values(["kg", "dbh_cm", "species"]).drop(columns="kg")
    return by_size.iloc[np.argsort((np.arange(len(trees)) * GOLDEN_RATIO + 0.5) % 1)]


def _after(years: int, trees: pd.DataFrame, facts: Facts) -> pd.DataFrame:
    alive = trees.head(int(rounding.half_up(len(trees) * (1 - facts.mortality_pct / 100) ** years)))
    return alive.assign(dbh_cm=np.minimum(alive["dbh_cm"] + years * facts.growth_in * CM_PER_INCH, MAX_DBH_CM))


def _assumptions(facts: Facts, trees: int, year: int) -> list[str]:
    equations = say("The protocol's general equation for this kind of tree gives the carbon, from the diameter.")
    if facts.inventory:
        equations = say(
            "Your file takes the place of the number, kind and diameter of trees. Dead trees are left out. Heights are "
            "not used, so palms count as 0, and an unknown species takes the lower general equation."
        )
    fuel = say("All fuel is motor gasoline, and the same amount is burned every year.")
    if facts.gallons is None:
        fuel = say(
            "Looking after each tree emits {kg} kg CO2 a year: the default, which only a municipality may use.",
            kg=DEFAULT_KG_CO2_PER_TREE_YEAR,
        )
    return [
        say_count(
            "The project starts in {year} with {count:,} live tree. Only carbon gained after that earns credits.",
            "The project starts in {year} with {count:,} live trees. Only carbon gained after that earns credits.",
            trees,
            year=year,
        ),
        say("Every tree was planted for the project. Trees that stood before it cannot be project trees."),
        equations,
        say("Every trunk thickens by the same amount in each of the {years} years.", years=CREDITING_YEARS),
        say(
            "The trees that die are whole trees of every size, and all their carbon is lost. The protocol requires "
            "their replacement, whose carbon and care are left out."
        ),
        fuel,
        say("Every tree is measured every year, so there is no deduction for sampling error."),
        say("You plant more trees than you remove each year, and spending on other trees does not fall."),
        say("In the first year, a municipality or campus gains at least as many trees as the project has."),
        say(
            "The carbon must stay for {years} years after the last credits. Losses in that time are not shown, "
            "and credits would have to be retired for them.",
            years=MONITORING_YEARS,
        ),
    ]


def _remarks(last_trees: pd.DataFrame, periods: Sequence[Figures]) -> list[str]:
    def total(name: str) -> float:
        return sum(figures[name] for figures in periods)

    remarks: list[str] = []
    if owed := int(total("credits_to_retire")):
        message = say_count(
            "Deaths overtake growth: {count:,} of these credits would have to be retired for the loss.",
            "Deaths overtake growth: {count:,} of these credits would have to be retired for the losses.",
            owed,
        )
        remarks.append(message)
    if 0 < total("sequestration_tco2e") < total("emissions_tco2e"):
        remarks.append(say("Looking after the trees emits more CO2 than they take up."))
    outside = tree_carbon(last_trees, shipped(EQUATIONS)).outside_range(last_trees["dbh_cm"].to_numpy(dtype=float))
    if outside.any():
        message = say_count(
            "{count:,} tree ends outside the diameters that its equation was fitted to, so its carbon is uncertain.",
            "{count:,} trees end outside the diameters that their equation was fitted to, so their carbon is "
            "uncertain.",
            int(outside.sum()),
        )
        remarks.append(message)
    return remarks


ESTIMATOR = Estimator(
    Facts, scenario, example={"trees": 2000, "wood": "hardwood", "dbh_in": 1.5, "growth_in": 0.5, "mortality_pct": 2}
)
