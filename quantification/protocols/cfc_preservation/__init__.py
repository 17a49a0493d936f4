"""City Forest Credits Tree Preservation Protocol (100 years), version 5."""

from collections.abc import Sequence
from datetime import date

from quantification.forestry.forest_allometry import FOREST_EQUATIONS, FOREST_SPECIES
from quantification.messages import say
from quantification.protocols.base import Claim, Protocol
from quantification.protocols.cfc_preservation import checklist, crediting, displacement, documents, eligibility
from quantification.protocols.cfc_preservation.constants import POOL_RATE
from quantification.protocols.cfc_preservation.estimator import ESTIMATOR
from quantification.protocols.cfc_preservation.period import Period, PreservationStep, State
from quantification.protocols.cfc_preservation.project import Project
from quantification.protocols.cfc_preservation.resuming import RESUMPTION
from quantification.protocols.cfc_preservation.terms import TERMS
from quantification.protocols.cfc_shared import cobenefits, gtr
from quantification.protocols.cfc_shared.programme import COUNTRIES, PROGRAMME, REVERSAL, with_documents
from quantification.protocols.declarations import ChecklistItem, Deadline, Document, PeriodName
from quantification.trace import Trace
from quantification.units import HECTARES_PER_ACRE


class PreservationProtocol(Protocol[Project, Period, State]):
    id = "cfc-preservation-5"
    title = say("City Forest Credits: tree preservation")
    summary = say(
        "For urban forest in the US that was at risk of development and is now protected for 100 years. Credits are "
        "for the carbon that clearing its trees and paving its soil would have released."
    )
    programme = PROGRAMME
    countries = COUNTRIES
    project_model = Project
    period_model = Period
    state_model = State
    pool_rate = POOL_RATE
    pool_clause = "10.6"
    reversal = REVERSAL
    references = (gtr.GTR_TABLES, FOREST_EQUATIONS, FOREST_SPECIES, cobenefits.COBENEFITS, cobenefits.PRICES)
    stock_figure = "accounting_stock_tco2e"
    resumption = RESUMPTION
    estimator = ESTIMATOR
    terms = TERMS

    def screen(self, project: Project, trace: Trace) -> None:
        eligibility.screen(project, trace)
        displacement.screen(project, trace)

    def quantify(self, step: PreservationStep) -> Claim[State]:
        return crediting.quantify(step)

    def name_period(self, project: Project, period: Period) -> PeriodName:
        return PeriodName(say("Request of {day}", day=period.date), period.date)

    def checklist(self, project: Project, period: Period, state: State) -> Sequence[ChecklistItem]:
        available = (*documents.application_documents(project), *documents.period_documents(period, state))
        return with_documents(checklist.checklist(period, state), available)

    def declared_hectares(self, project: Project, period: Period | None = None, state: State | None = None) -> float:
        return project.acres * HECTARES_PER_ACRE

    def application_documents(self, project: Project) -> Sequence[Document]:
        return documents.application_documents(project)

    def period_documents(self, project: Project, period: Period, state: State) -> Sequence[Document]:
        return documents.period_documents(period, state)

    def deadlines(self, project: Project, state: State, accepted_on: date) -> Sequence[Deadline]:
        return documents.deadlines(project, state, accepted_on)


PROTOCOL = PreservationProtocol()
