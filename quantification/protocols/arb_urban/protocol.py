"""The protocol as the engine and the registry see it."""

from datetime import date
from typing import Any

from quantification.forestry.urban_allometry import EQUATIONS
from quantification.messages import say
from quantification.protocols.arb_urban import documents
from quantification.protocols.arb_urban.calculation import quantify
from quantification.protocols.arb_urban.checklist import checklist
from quantification.protocols.arb_urban.data_report import DATA_REPORT
from quantification.protocols.arb_urban.deadlines import deadlines
from quantification.protocols.arb_urban.estimates import ESTIMATOR
from quantification.protocols.arb_urban.period import Period
from quantification.protocols.arb_urban.project import Project, screen
from quantification.protocols.arb_urban.resuming import RESUMPTION
from quantification.protocols.arb_urban.state import ArbStep, State
from quantification.protocols.arb_urban.terms import TERMS
from quantification.protocols.base import Claim, Protocol
from quantification.protocols.declarations import (
    ChecklistItem,
    Deadline,
    Document,
    PeriodName,
    Programme,
    ReversalTerms,
)
from quantification.trace import Trace


class ArbUrban(Protocol[Project, Period, State]):
    id = "arb-urban-2010"
    title = say("California ARB Urban Forest Projects (2010)")
    summary = say(
        "For municipalities, campuses and utilities that plant and care for urban trees. "
        "Credits follow measured growth, less the fuel burned in looking after the trees."
    )
    programme = Programme("ARB", "California Air Resources Board")
    countries = ("US", "AS", "GU", "MP", "PR", "UM", "VI")
    project_model = Project
    period_model = Period
    state_model = State
    pool_rate = 0.0
    pool_clause = "7"
    reversal = ReversalTerms("7")
    references = (EQUATIONS,)
    stock_figure = "carbon_stock_tc"
    resumption = RESUMPTION
    estimator = ESTIMATOR
    terms = TERMS
    data_report = DATA_REPORT

    def screen(self, project: Project, trace: Trace) -> None:
        screen(project, trace)

    def quantify(self, step: ArbStep) -> Claim[State]:
        return quantify(step)

    def name_period(self, project: Project, period: Period) -> PeriodName:
        return PeriodName(str(period.year), reportable_from=date(period.year + 1, 1, 1))

    def checklist(self, project: Project, period: Period, state: State) -> list[ChecklistItem]:
        return checklist(project, period, state)

    def next_period(self, project: Project, state: State) -> dict[str, Any]:
        if state.last_year is None:
            return {"year": project.commencement_date.year} if project.commencement_date else {}
        # A project that moved in was never measured here, so its method is not known.
        method = {"method": "census" if state.census else "sample"} if state.equations_sha256 else {}
        return {"year": state.last_year + 1, **method}

    def application_documents(self, project: Project) -> list[Document]:
        # A stock of 0 has no document behind it; the verifier settles a finding on it instead.
        return [*documents.APPLICATION, *([documents.STARTING_STOCK] if project.initial_stock_tc else [])]

    def period_documents(self, project: Project, period: Period, state: State) -> list[Document]:
        has_records = period.fuel or period.vehicles or period.equipment or period.tree_work
        return [
            *([documents.EMISSION_RECORDS] if has_records else []),
            *([documents.RENEWAL] if period.renewal_source else []),
            *documents.PERIOD,
        ]

    def deadlines(self, project: Project, state: State, accepted_on: date) -> list[Deadline]:
        return deadlines(project, state, accepted_on)
