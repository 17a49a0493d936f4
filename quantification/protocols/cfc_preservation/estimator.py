"""The public estimate: a forest in one zone, measured once, that neither grows nor is lost."""

from datetime import date
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import Field, model_validator

from quantification.errors import InputError
from quantification.forestry.forest_allometry import FOREST_EQUATIONS, FOREST_SPECIES, UNKNOWN_TREE, ForestEquations
from quantification.messages import say
from quantification.protocols.cfc_preservation import constants as c
from quantification.protocols.cfc_preservation.crediting import released_shares
from quantification.protocols.cfc_preservation.period import PLOT_TREES
from quantification.protocols.cfc_preservation.plots import count_plots
from quantification.protocols.cfc_preservation.project import RESIDENTIAL, USE_LABELS, Acres
from quantification.protocols.cfc_shared.facts import read_trees, require_asked
from quantification.protocols.estimating import Estimator, Scenario, Workshop
from quantification.protocols.inputs import SHARE, Ask, InputModel, TableRef
from quantification.reference.table import shipped
from quantification.units import CM_PER_INCH

TYPICAL, BY_TABLE, BY_PLOTS = ({"stock_from": (way,)} for way in ("typical-trees", "table", "plots"))
# The stock as a period gives it, and what was assumed of it.
Described = tuple[dict[str, Any], list[str]]


class Facts(InputModel):
    acres: Annotated[Annotated[float, Field(ge=1, le=100_000)], Ask(say("Forest to preserve"), say("acres"))]
    use: Annotated[
        Literal["residential", "non-residential", "vegetated"],
        Ask(
            say("What zoning allows there now"),
            labels={use: USE_LABELS[use] for use in ("residential", "non-residential", "vegetated")},
        ),
    ]
    dwellings: Annotated[
        Annotated[int, Field(ge=1, le=1_000_000)] | None,
        Ask(say("Dwellings allowed"), say("dwellings"), help=say("On the whole project area."), when=RESIDENTIAL),
    ] = None
    stock_from: Annotated[
        Literal["typical-trees", "table", "plots"],
        Ask(
            say("What you know of the trees"),
            labels={
                "typical-trees": say("About how many there are, and how thick"),
                "table": say("The stock per acre, from a Forest Service table"),
                "plots": say("A plot inventory, to upload"),
            },
        ),
    ] = "typical-trees"
    trees_per_acre: Annotated[
        Annotated[int, Field(ge=2, le=1000)] | None,
        Ask(
            say("Live trees per acre"),
            say("trees per acre"),
            help=say("Leave out saplings, here and in the diameter."),
            when=TYPICAL,
        ),
    ] = None
    dbh_in: Annotated[
        Annotated[float, Field(ge=2, le=60)] | None,
        Ask(say("Typical diameter"), say("inches"), help=say("Of the trunk, at breast height."), when=TYPICAL),
    ] = None
    tco2e_per_acre: Annotated[
        Annotated[float, Field(gt=0, le=10_000)] | None,
        Ask(
            say("Printed stock"),
            say("t CO2e per acre"),
            "10.1.A",
            say("Total non-soil carbon an acre in GTR NE-343, for your forest's type and age, × 3.67."),
            when=BY_TABLE,
        ),
    ] = None
    canopy: Annotated[
        Annotated[float, Field(ge=c.MINIMUM_CANOPY_DRY, le=1)] | None,
        Ask(
            say("Canopy cover"),
            SHARE,
            "1.4.C",
            say("At least 80%, or 60% where under 20 inches fall a year."),
            when=BY_TABLE,
        ),
    ] = None
    plot_acres: Annotated[
        Acres | None, Ask(say("Size of each plot"), say("acres"), help=say("A tenth of an acre is 0.1."), when=BY_PLOTS)
    ] = None
    plots: Annotated[TableRef | None, Ask(say("Plot inventory"), table=PLOT_TREES)] = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        require_asked(self, but=("plots",))
        return self


def scenario(facts: Facts, workshop: Workshop) -> Scenario:
    if facts.plots and facts.stock_from != "plots":
        raise InputError(say("To use your file, choose the plot inventory here."), field="stock_from")
    describe = {"typical-trees": _typical_trees, "table": _table, "plots": _plots}[facts.stock_from]
    stock, assumed_of_stock = describe(facts, workshop)
    years = range(workshop.year, workshop.year + len(released_shares(facts.acres)))
    periods: dict[int, dict[str, Any]] = {year: {"date": date(year, 1, 1)} for year in years}
    periods[workshop.year]["stock"] = stock
    assumptions = [
        say(
            "The land is eligible and is preserved for 100 years. Its first credits are issued in {year}, "
            "and the rest as early as the protocol allows.",
            year=workshop.year,
        ),
        *assumed_of_stock,
        say("The stock neither grows nor is lost. Growth that you measure later would earn more."),
        _assumed_of_soil(facts.use),
        say(
            "No other parcels could take the development, so {biomass:.1%} of the biomass credits "
            "and {soil:.1%} of the soil credits are deducted.",
            biomass=c.DISPLACED_BIOMASS,
            soil=c.DISPLACED_SOIL,
        ),
    ]
    return Scenario({"zones": [facts.model_dump(include={"use", "acres", "dwellings"})]}, periods, assumptions)


def _typical_trees(facts: Facts, workshop: Workshop) -> Described:
    """Two like plots, each of one tree and its share of an acre."""
    assert facts.trees_per_acre
    forest = ForestEquations(shipped(FOREST_EQUATIONS), shipped(FOREST_SPECIES))
    equation = forest.equation_of(forest.species_row(UNKNOWN_TREE)[0])
    plots = workshop.write("plots", pd.DataFrame({"plot": [1, 2], "species": UNKNOWN_TREE, "dbh_in": facts.dbh_in}))
    return {"method": "plot-inventory", "plot_acres": 1 / facts.trees_per_acre, "plots": plots}, [
        say(
            "Every tree has the typical diameter, and its stock above ground comes from the equation for unidentified "
            "trees. That is valid up to {inches:.0f} inches, and a larger tree counts as that size.",
            inches=equation["d_max_cm"] / CM_PER_INCH,
        ),
        say("Nothing is deducted for sampling error. A real inventory counts its mean less one standard error."),
    ]


def _table(facts: Facts, workshop: Workshop) -> Described:
    stand = facts.model_dump(include={"acres", "tco2e_per_acre"})
    return {"method": "gtr-table", "stands": [stand], "canopy": facts.canopy}, [
        say(
            "The forest is one stand. Its printed stock is multiplied by the canopy cover, and "
            "{share:.0%} of that counts.",
            share=c.GTR_FACTOR,
        )
    ]


def _plots(facts: Facts, workshop: Workshop) -> Described:
    assert facts.plot_acres
    if facts.plots is None:
        raise InputError(say("Choose the file of your plots."), field="plots")
    rows = read_trees(workshop, facts.plots, PLOT_TREES, "plots")
    count = count_plots(rows, facts.plot_acres, facts.acres, facts.plots.file)
    stock = {"method": "plot-inventory", "plot_acres": facts.plot_acres, "plots": facts.plots.model_dump(mode="json")}
    return stock, [
        say(
            "Your {count:,} plots are an unbiased sample of the forest. The stock is their mean less one standard "
            "error, of live trees and above ground.",
            count=count,
        ),
        say(
            "A tree of unknown species takes the equation for unidentified trees, and one larger than its equation "
            "is valid for counts as its largest size."
        ),
    ]


def _assumed_of_soil(use: str) -> str:
    if use == "vegetated":
        return say("This use would pave nothing, so it earns no soil credit.")
    return say(
        "Nothing is paved yet, and development could pave {share:.0%} of the land. "
        "Each acre saved from paving keeps {tonnes} t CO2e in its soil.",
        share=c.IMPERVIOUS_RESIDENTIAL if use == "residential" else c.IMPERVIOUS_NON_RESIDENTIAL,
        tonnes=c.SOIL_TCO2E_PER_ACRE,
    )


EXAMPLE = {"acres": 50, "use": "residential", "dwellings": 40, "trees_per_acre": 120, "dbh_in": 11}
ESTIMATOR = Estimator(Facts, scenario, EXAMPLE)
