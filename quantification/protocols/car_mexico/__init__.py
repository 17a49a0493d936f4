"""The Climate Action Reserve's Mexico Forest Protocol, in its draft of October 2019."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from quantification.messages import say
from quantification.protocols.base import Claim, Protocol
from quantification.protocols.car_mexico import checklist, deadlines, documents, forms
from quantification.protocols.car_mexico.constants import DAYS_TO_COMPENSATE, POOL_RATE
from quantification.protocols.car_mexico.estimates import ESTIMATOR
from quantification.protocols.car_mexico.period import quantify_period
from quantification.protocols.car_mexico.period_inputs import Period
from quantification.protocols.car_mexico.project_inputs import Project
from quantification.protocols.car_mexico.resuming import RESUMPTION
from quantification.protocols.car_mexico.screening import screen_areas, screen_equations
from quantification.protocols.car_mexico.site import areas_of
from quantification.protocols.car_mexico.state import MexicoStep, State
from quantification.protocols.car_mexico.tables import EQUATIONS, RATIO_ESTIMATORS
from quantification.protocols.car_mexico.terms import TERMS
from quantification.protocols.dates import DAY
from quantification.protocols.declarations import (
    ChecklistItem,
    Deadline,
    Document,
    PeriodName,
    Programme,
    ReversalTerms,
    SampleDesign,
)
from quantification.trace import Trace


class MexicoForest(Protocol[Project, Period, State]):
    id = "car-mexico-2019"
    title = say("Climate Action Reserve: Mexico Forest Protocol")
    summary = say(
        "Growth in managed, restored, planted, urban and farm forests in Mexico. A tonne earns 1% of a credit for "
        "each year that it has been stored or is secured by contract."
    )
    programme = Programme("CAR", "Climate Action Reserve")
    countries = ("MX",)
    project_model = Project
    period_model = Period
    state_model = State
    pool_rate = POOL_RATE
    pool_clause = "6.2.4.1"
    reversal = ReversalTerms("6.2", days_to_compensate=DAYS_TO_COMPENSATE, freezes_transactions=True, bars_land=True)
    references = (EQUATIONS, RATIO_ESTIMATORS)
    stock_figure = "stock_tco2e"
    resumption = RESUMPTION
    estimator = ESTIMATOR
    terms = TERMS

    def screen(self, project: Project, trace: Trace) -> None:
        screen_areas(project, project.areas, trace)
        screen_equations(project.equations, trace)

    def quantify(self, step: MexicoStep) -> Claim[State]:
        return quantify_period(step)

    def name_period(self, project: Project, period: Period) -> PeriodName:
        return PeriodName(say("Period to {end}", end=period.end), period.end + DAY)

    def checklist(self, project: Project, period: Period, state: State) -> Sequence[ChecklistItem]:
        return checklist.checklist(project, period, state)

    def next_period(self, project: Project, state: State) -> dict[str, Any]:
        return forms.next_period(project, state)

    def entries(
        self, project: Project, state: State, inputs: Mapping[str, Any], name: str
    ) -> dict[str, dict[str, Any]]:
        return forms.entries(project, state, inputs, name)

    def declared_hectares(self, project: Project, period: Period | None = None, state: State | None = None) -> float:
        return sum(area.hectares for area in areas_of(project, state or State(), period))

    def named_areas(self, project: Project) -> Mapping[str, float]:
        return {area.name: area.hectares for area in project.areas}

    def application_documents(self, project: Project) -> Sequence[Document]:
        return documents.application_documents(project)

    def period_documents(self, project: Project, period: Period, state: State) -> Sequence[Document]:
        return documents.period_documents(project, period, state)

    def deadlines(self, project: Project, state: State, accepted_on: date) -> Sequence[Deadline]:
        return list(deadlines.deadlines(project, state))

    def samples(self, project: Project, period: Period, state: State) -> Sequence[SampleDesign]:
        return list(deadlines.plot_samples(project, period, state))


PROTOCOL = MexicoForest()
