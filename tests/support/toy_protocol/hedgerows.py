"""A made-up protocol that credits hedges by the metre. It uses nothing but the plug-in interface."""

from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from quantification.errors import InputError
from quantification.intake.spec import Column, TableSpec
from quantification.protocols.base import Claim, Protocol
from quantification.protocols.declarations import ChecklistItem, Document, PeriodName, Programme, ReversalTerms
from quantification.protocols.inputs import Amount, Ask, InputModel, PeriodInputs, TableRef
from quantification.records import Record
from quantification.reference.table import ReferenceSpec

HEDGES = TableSpec(
    "hedges",
    "Hedges",
    (Column("hedge", "Hedge", "text", required=True), Column("metres", "Metres", "number", required=True, minimum=0)),
)
STOCKS = ReferenceSpec(
    "hedge-stocks",
    "Hedge stocks",
    "What a metre of hedge holds.",
    key=("shrub",),
    columns=(Column("shrub", "Shrub", "text", required=True), Column("tco2e_per_m", "Stock", "number", required=True)),
    folder=Path(__file__).parent,
)


class Farm(InputModel):
    shrub: Annotated[Literal["hawthorn", "hazel"], Ask("Shrub", labels={"hawthorn": "Hawthorn", "hazel": "Hazel"})]
    owned: Annotated[bool | None, Ask("Do you own the hedges?", clause="1")] = None


class Survey(PeriodInputs):
    year: Annotated[int, Ask("Year of the survey")]
    old_metres: Annotated[Amount, Ask("Hedge that stood before", "m", "2", when={"state.old_metres": (None,)})] = 0
    hedges: Annotated[TableRef | None, Ask("Hedges", clause="2", table=HEDGES)] = None


class State(Record):
    old_metres: float | None = None


class Hedgerows(Protocol[Farm, Survey, State]):
    id = "toy-hedgerows-1"
    title = "Hedgerows"
    summary = "Credits for new hedges."
    programme = Programme("TOY", "Made-up programme")
    countries = ("IE",)
    project_model, period_model, state_model = Farm, Survey, State
    pool_rate, pool_clause = 0.25, "3"
    reversal = ReversalTerms("4")
    references = (STOCKS,)

    def screen(self, project, trace):
        if not project.owned:
            trace.not_shown("owner", "1", "that you own the hedges", "Answer yes, if you do.")

    def quantify(self, step):
        if step.period.hedges is None:
            raise InputError("Upload the hedges.", field="hedges")
        stocks = step.reference(STOCKS)
        per_m = step.rely_on(stocks, stocks.where(shrub=step.project.shrub)[0])["tco2e_per_m"]
        metres = step.table(step.period.hedges, HEDGES)["metres"].sum()
        old = step.period.old_metres if step.state.old_metres is None else step.state.old_metres
        stored = step.trace.figure(
            "stored_tco2e",
            "Stock in new hedges",
            (metres - old) * per_m,
            "t CO2e",
            formula="(metres − old_metres) × tco2e_per_m",
            inputs={"metres": metres, "old_metres": old, "tco2e_per_m": per_m},
            clause="2",
        )
        return Claim(State(old_metres=old), stored, {step.period.year: 1}, "2", stored_tco2e=stored)

    def name_period(self, project, period):
        return PeriodName(f"Survey of {period.year}", date(period.year, 12, 31))

    def period_documents(self, project, period, state):
        return [Document("photos", "Photos of each hedge", "2")]

    def checklist(self, project, period, state):
        return [ChecklistItem("length", "The hedges are as long as listed.", "2", ("photos",), ("stored_tco2e",))]


PROTOCOL = Hedgerows()
