"""What one period hands to the next. Staff type it for a project that moves in, hence the bounds."""

from datetime import date
from typing import Annotated

from pydantic import Field, NonNegativeFloat, NonPositiveFloat

from quantification.protocols.base import Step
from quantification.protocols.car_mexico.constants import PERMANENCE_YEARS
from quantification.protocols.car_mexico.period_inputs import Method, Period
from quantification.protocols.car_mexico.project_inputs import AddedArea, Equation, Project
from quantification.protocols.inputs import Day, Percent, Share, TableRef
from quantification.records import Record


class Layer(Record):
    """The tonnes that one period added and that are still stored: a vintage."""

    first_day: date
    year: int
    tonnes: NonNegativeFloat
    # The part of a credit that each tonne has earned so far.
    share: Share = 0


class HeldLoss(Record):
    """Tonnes that a larger confidence deduction took from their vintages, in their year of grace."""

    layers: list[Layer]
    contract_years: float
    due: date


class Upload(Record):
    table: TableRef
    measured_on: date | None


class PlotHistory(Record):
    # Oldest first. Earlier ones hold the previous measurements of remeasured plots.
    uploads: list[Upload] = []
    excluded: list[str] = []
    oldest_visit: date | None = None
    # Species → a digest of the coefficients last used for it.
    equations: dict[str, str] = {}


class Estimator(Record):
    """An assessment area as first reported: its ratio and its precision bind later periods."""

    name: str | None
    hectares: float
    ratio: float
    # None where the ratio came from the reference table.
    source: str | None
    standard_error_pct: float | None


class CanopyHistory(Record):
    estimators: list[Estimator] = []
    image_on: date | None = None


class AreaState(Record):
    method: Method | None = None
    # None until the first inventory.
    baseline_tco2e: NonNegativeFloat | None = None
    deducted_tco2e: NonNegativeFloat = 0
    deduction_pct: Percent = 0
    carryover_tco2e: NonPositiveFloat = 0
    layers: list[Layer] = []
    held: list[HeldLoss] = []
    site_preparation_counted: bool = False
    deferred_verifications: int = 0
    plots: PlotHistory = PlotHistory()
    canopy: CanopyHistory = CanopyHistory()
    # Running total of actual − baseline harvest.
    harvest_surplus_tco2e: float = 0


class CoverHistory(Record):
    start_share: float | None = None
    # Set while a decline stands: the periods left in which to restore the cover.
    periods_left: int | None = None


class State(Record):
    end: Day | None = None
    contract_years: Annotated[float, Field(ge=0, le=PERMANENCE_YEARS)] = 0
    renewals: Annotated[int, Field(ge=0, le=100)] = 0
    aggregate_areas: int | None = None
    added_areas: list[AddedArea] = []
    added_equations: list[Equation] = []
    areas: dict[str, AreaState] = {}
    forest_cover: CoverHistory = CoverHistory()
    entitlement_tco2e: float = 0
    reversed_credits: NonNegativeFloat = 0

    @property
    def is_first(self) -> bool:
        return self.end is None


MexicoStep = Step[Project, Period, State]
