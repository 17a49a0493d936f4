"""City Forest Credits Afforestation and Reforestation Protocol, version 11."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from quantification.messages import say
from quantification.protocols.base import Claim, Protocol
from quantification.protocols.cfc_planting import checklist, documents, eligibility, milestones, tables
from quantification.protocols.cfc_planting.constants import POOL_RATE, milestone_name
from quantification.protocols.cfc_planting.estimator import ESTIMATOR
from quantification.protocols.cfc_planting.inputs import Period, PlantingStep, Project, State
from quantification.protocols.cfc_planting.resuming import RESUMPTION
from quantification.protocols.cfc_planting.terms import TERMS
from quantification.protocols.cfc_shared import cobenefits, gtr
from quantification.protocols.cfc_shared.programme import COUNTRIES, PROGRAMME, REVERSAL, with_documents
from quantification.protocols.declarations import ChecklistItem, Deadline, Document, PeriodName, SampleDesign
from quantification.trace import Trace
from quantification.units import HECTARES_PER_ACRE


class PlantingProtocol(Protocol[Project, Period, State]):
    id = "cfc-planting-11"
    title = say("City Forest Credits: tree planting")
    summary = say(
        "For new trees in US cities: scattered, in clusters, or as a new forest. Credits are issued ahead, in five "
        "steps, on the CO2 that the trees will hold after 26 years."
    )
    programme = PROGRAMME
    countries = COUNTRIES
    project_model = Project
    period_model = Period
    state_model = State
    pool_rate = POOL_RATE
    pool_clause = "1"
    reversal = REVERSAL
    references = (
        tables.INDICES,
        tables.GROWTH,
        tables.SAMPLE_SIZE,
        gtr.GTR_TABLES,
        cobenefits.COBENEFITS,
        cobenefits.PRICES,
    )
    forward_looking = True
    stock_figure = "projected_tco2e"
    resumption = RESUMPTION
    estimator = ESTIMATOR
    terms = TERMS

    def screen(self, project: Project, trace: Trace) -> None:
        eligibility.screen(project, trace)

    def quantify(self, step: PlantingStep) -> Claim[State]:
        return milestones.quantify(step)

    def name_period(self, project: Project, period: Period) -> PeriodName:
        days = [day for day in (eligibility.milestone_date(project, period.milestone), period.observed_on) if day]
        return PeriodName(milestone_name(period.milestone), max(days, default=None))

    def next_period(self, project: Project, state: State) -> dict[str, Any]:
        return {} if state.next_milestone is None else {"milestone": state.next_milestone}

    def checklist(self, project: Project, period: Period, state: State) -> Sequence[ChecklistItem]:
        available = (*documents.APPLICATION, *documents.period_documents(project, period))
        return with_documents(checklist.checklist(project, period), available)

    def declared_hectares(
        self, project: Project, period: Period | None = None, state: State | None = None
    ) -> float | None:
        return None if project.acres is None else project.acres * HECTARES_PER_ACRE

    def application_documents(self, project: Project) -> Sequence[Document]:
        return documents.APPLICATION

    def period_documents(self, project: Project, period: Period, state: State) -> Sequence[Document]:
        return documents.period_documents(project, period)

    def deadlines(self, project: Project, state: State, accepted_on: date) -> Sequence[Deadline]:
        return documents.deadlines(project, state, accepted_on)

    def samples(self, project: Project, period: Period, state: State) -> Sequence[SampleDesign]:
        return documents.samples(project, period, state)


PROTOCOL = PlantingProtocol()
