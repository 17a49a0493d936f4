"""The public estimate: one activity area that grows at the visitor's rate, or as the cores of their plots say."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Annotated, Any, Self

import pandas as pd
from pydantic import Field, model_validator

from quantification import rounding
from quantification.errors import InputError
from quantification.messages import say
from quantification.protocols.car_mexico.constants import (
    DISPLACING,
    MANAGED_FOREST,
    MAX_ERROR_PCT,
    MIN_PLOTS,
    PERMANENCE_YEARS,
    REFORESTATION,
    Activity,
)
from quantification.protocols.car_mexico.equations import NO_SPECIES, listed_row, rows_by_key
from quantification.protocols.car_mexico.names import listing
from quantification.protocols.car_mexico.plots import read_inventory
from quantification.protocols.car_mexico.project_inputs import ACTIVITIES, FOREST_TYPES, ForestType
from quantification.protocols.car_mexico.state import Upload
from quantification.protocols.car_mexico.tables import EQUATIONS, PLOTS
from quantification.protocols.estimating import Estimator, Figures, Scenario, Workshop
from quantification.protocols.inputs import SHARE, Ask, FieldError, InputModel, Share, TableRef
from quantification.reference.table import shipped

YEARS = 20
# Within the 12 years for which a plot's measurements may be grown on.
YEARS_FROM_PLOTS = 10
AREA = "estimate"


class Facts(InputModel):
    activity: Annotated[Activity, Ask(say("Activity"), labels=ACTIVITIES)]
    leakage_risk: Annotated[
        Share | None,
        Ask(
            say("Leakage risk"),
            SHARE,
            help=say("The risk that crops or grazing move elsewhere, from the protocol's Figure 5.1. 0 if none."),
            when={"activity": DISPLACING},
        ),
    ] = None
    hectares: Annotated[float, Field(gt=0, le=100_000), Ask(say("Size of the area"), "ha")]
    contract_years: Annotated[
        float,
        Field(ge=0, le=PERMANENCE_YEARS),
        Ask(
            say("Contract to keep the carbon"),
            say("years"),
            help=say("Each year earns 1% of a credit for a tonne. 0 if none."),
        ),
    ]
    stock_tco2e_per_ha: Annotated[
        Annotated[float, Field(ge=0, le=3000)] | None,
        Ask(
            say("Stock in trees today"),
            "t CO2e/ha",
            help=say("0 for bare land. A file takes the place of this and the next two."),
        ),
    ] = None
    growth_tco2e_per_ha: Annotated[
        Annotated[float, Field(gt=0, le=100)] | None,
        Ask(
            say("Growth of the stock"),
            say("t CO2e/ha a year"),
            help=say("After deaths and harvests. From your management plan or a local study."),
        ),
    ] = None
    sampling_error_pct: Annotated[
        Annotated[float, Field(ge=0, le=MAX_ERROR_PCT)] | None,
        Ask(
            say("Sampling error that you expect"),
            say("% of the mean"),
            help=say("Each point above 5 takes 1% off the whole stock. More plots lower it."),
        ),
    ] = None
    forest_type: Annotated[
        ForestType | None,
        Ask(
            say("Forest type"),
            help=say("Only with a file: chooses the equation for species that have none of their own."),
            labels=FOREST_TYPES,
        ),
    ] = None
    plots: Annotated[
        TableRef | None,
        Ask(
            say("Plot inventory"),
            help=say("A row for each tree: plot, species, diameter, height and vigor, and the increment where cored."),
            table=PLOTS,
        ),
    ] = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.activity in DISPLACING and self.leakage_risk is None:
            raise FieldError("leakage_risk", say("This is required."))
        for name in ("stock_tco2e_per_ha", "growth_tco2e_per_ha", "sampling_error_pct"):
            if self.plots is None and getattr(self, name) is None:
                raise FieldError(name, say("Give this, or a file."))
        return self


def scenario(facts: Facts, workshop: Workshop) -> Scenario:
    start = date(workshop.year, 1, 1)
    area = {"name": AREA, **facts.model_dump(include={"activity", "hectares", "leakage_risk", "forest_type"})}
    plot_count = None
    if facts.plots:
        rows = workshop.read(facts.plots, PLOTS).assign(measured_on=pd.Timestamp(start))
        plot_count, reports = rows["plot"].nunique(), _grown_reports(facts.plots, rows, facts.forest_type, workshop)
    else:
        area["baseline_tco2e"], reports = _stock_after(0, facts), _stated_reports(facts)
    if facts.activity in MANAGED_FOREST:
        # Only the difference between the two harvests counts.
        area["baseline_harvest_tco2e"] = 0
        reports = [report | {"harvest_tco2e": 0} for report in reports]
    periods = {
        year: {"end": date(year, 12, 31), "contract_years": facts.contract_years, "areas": {AREA: report}}
        for year, report in enumerate(reports, start.year)
    }
    return Scenario(
        {"start": start, "areas": [area]},
        periods,
        _assumptions(facts, start.year),
        partial(_remarks, facts.hectares, plot_count),
    )


def _stock_after(years: int, facts: Facts) -> float:
    return facts.hectares * ((facts.stock_tco2e_per_ha or 0) + years * (facts.growth_tco2e_per_ha or 0))


def _stated_reports(facts: Facts) -> list[dict[str, Any]]:
    return [
        {"stock_tco2e": _stock_after(years, facts), "sampling_error_pct": facts.sampling_error_pct}
        for years in range(1, YEARS + 1)
    ]


def _grown_reports(
    plots: TableRef, rows: pd.DataFrame, forest_type: str | None, workshop: Workshop
) -> list[dict[str, Any]]:
    try:
        inventory = read_inventory(rows, Upload(table=plots, measured_on=None))
    except InputError as error:
        raise error.under("plots") from None
    if inventory.trees["increment_mm"].isna().all():
        message = say(
            "The file shows no growth: no tree has a radial increment from a core. Add that column, or give the "
            "stock and its growth in place of the file."
        )
        raise InputError(message, field="plots")
    _require_equations(inventory.trees["species"], forest_type)
    return [{"plots": workshop.write_extract("plots", PLOTS, rows)}, *[{"method": "grown"}] * (YEARS_FROM_PLOTS - 1)]


def _require_equations(species: pd.Series, forest_type: str | None) -> None:
    rows = rows_by_key(shipped(EQUATIONS))
    names = species.astype("string").fillna(NO_SPECIES).unique()
    if missing := [name for name in names if listed_row(rows, name, forest_type) is None]:
        message = say(
            "There is no biomass equation for: {missing}. A forest type gives one to all but conifers; for those, "
            "correct the name or use a like genus.",
            missing=listing(missing),
        )
        raise InputError(message, field="forest_type")


def _assumptions(facts: Facts, year: int) -> list[str]:
    assumed: list[str] = [
        say(
            "The project starts in {year} with one activity area, is in no aggregate, and is verified every year. "
            "The stock at the start is its baseline.",
            year=year,
        )
    ]
    if facts.plots:
        assumed += [
            say("Your file takes the place of the stock, its growth and its error, as if measured at the start."),
            say(
                "Trees grow for {years} years as their cores say; a class with no increment keeps its size. None dies, "
                "is cut or grows in, so real credits may be much lower.",
                years=YEARS_FROM_PLOTS,
            ),
        ]
    else:
        assumed.append(
            say("The stock gains the same amount in each of {years} years, and keeps its sampling error.", years=YEARS)
        )
    if facts.contract_years:
        assumed.append(say("The contract is extended by a year every year, as in the protocol's Table 5.5."))
    if facts.activity in MANAGED_FOREST:
        assumed.append(say("The harvest stays as it was before the project. Harvesting less would bring a deduction."))
    if facts.activity in REFORESTATION:
        assumed.append(say("No shrubs are cleared and no machines prepare the site. Either would bring a deduction."))
    return assumed


def _remarks(hectares: float, plot_count: int | None, periods: Sequence[Figures]) -> list[str]:
    first = periods[0]
    remarks: list[str] = []
    if plot_count:
        stock, error = first["baseline_tco2e"] / hectares, first["sampling_error_pct"]
        message = say(
            "Your plots give a stock of {stock:,.1f} t CO2e/ha, with a sampling error of {error:.1f}%.",
            stock=stock,
            error=error,
        )
        remarks.append(message)
    if any(round(each["sampling_error_pct"], rounding.SAFE_DECIMALS) > MAX_ERROR_PCT for each in periods):
        remarks.append(say("With an error above {most}% a year earns nothing. Add plots.", most=MAX_ERROR_PCT))
    elif first["carryover_tco2e"]:
        remarks.append(say("The confidence deduction comes off the whole stock, so growth must first make it up."))
    if plot_count and plot_count < MIN_PLOTS:
        message = say(
            "A real report needs at least {least} plots, and your file has {plots}.", least=MIN_PLOTS, plots=plot_count
        )
        remarks.append(message)
    if any(each["credits_to_retire"] for each in periods):
        remarks.append(say("The sampling error rises, so some of these credits would have to be retired."))
    return remarks


ESTIMATOR = Estimator(
    Facts,
    scenario,
    example={
        "activity": "improved-forest-management",
        "hectares": 500,
        "contract_years": 30,
        "stock_tco2e_per_ha": 200,
        "growth_tco2e_per_ha": 4,
        "sampling_error_pct": 6,
    },
)
