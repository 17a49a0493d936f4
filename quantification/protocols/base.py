"""The plug-in interface. A protocol is one pure step, plus declarations that the registry builds its pages from."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Generic, TypeVar

import pandas as pd

from quantification.credits import CreditHistory
from quantification.intake.extract import Extract, counted_reasons
from quantification.intake.spec import TableSpec
from quantification.messages import say
from quantification.pictures import Pictures
from quantification.protocols.declarations import (
    ChecklistItem,
    DataReport,
    Deadline,
    Document,
    PeriodName,
    Programme,
    ReversalTerms,
    SampleDesign,
    Term,
)
from quantification.protocols.estimating import Estimator
from quantification.protocols.inputs import InputModel, PeriodInputs, TableRef
from quantification.protocols.resuming import Resumption
from quantification.records import Record
from quantification.reference.table import ReferenceSpec, ReferenceTable, Row, shipped
from quantification.trace import Trace

P = TypeVar("P", bound=InputModel)
I = TypeVar("I", bound=PeriodInputs)  # noqa: E741
S = TypeVar("S", bound=Record)


class Sources(ABC):
    """Where a step's tables come from: a case's folder, or the registry's store."""

    @abstractmethod
    def extract(self, ref: TableRef, spec: TableSpec) -> Extract: ...

    def counted(self, ref: TableRef, spec: TableSpec, columns: list[str] | None) -> pd.DataFrame:
        """A store that can read single columns saves memory here."""
        return self.extract(ref, spec).counted(columns)

    def reference(self, spec: ReferenceSpec) -> ReferenceTable:
        return shipped(spec)


@dataclass
class Step(Generic[P, I, S]):
    """All that a protocol may know about one period. `credits` already includes what the ledger did since the last."""

    project: P
    period: I
    state: S
    credits: CreditHistory
    sources: Sources
    trace: Trace
    references_used: dict[str, str] = field(default_factory=dict)

    def table(self, ref: TableRef, spec: TableSpec) -> pd.DataFrame:
        """The counted rows of one of this period's tables. Rows that were set aside are noted on the result."""
        extract = self.sources.extract(ref, spec)
        if reasons := extract.set_aside():
            message = say(
                "{table}: {count:,} of {rows:,} rows set aside: {reasons}.",
                table=spec.title,
                count=sum(reasons.values()),
                rows=extract.table.num_rows,
                reasons=counted_reasons(reasons),
            )
            self.trace.note("rows-set-aside", "", message)
        return extract.counted()

    def earlier_table(self, ref: TableRef, spec: TableSpec, columns: list[str] | None = None) -> pd.DataFrame:
        """The counted rows of a table that the state remembers. Rows stay out of the state, which must be small."""
        return self.sources.counted(ref, spec, columns)

    def reference(self, spec: ReferenceSpec) -> ReferenceTable:
        table = self.sources.reference(spec)
        self.references_used[spec.name] = table.sha256
        return table

    def rely_on(self, table: ReferenceTable, row: Row) -> Row:
        """Declare that credits depend on a row. If it is provisional, issuance waits until staff adopt it."""
        if row["provisional"] and (figure := table.provisional_figure(row)) not in self.trace.provisional:
            self.trace.provisional.append(figure)
        return row


@dataclass(frozen=True)
class Claim(Generic[S]):
    """What a step concludes. The engine turns it into the four `credits_` figures."""

    state: S
    # Tonnes earned since the project began, unrounded and before the pool.
    entitlement_tco2e: float
    # Vintage year → its weight among this period's new credits.
    vintages: Mapping[int, float]
    clause: str
    # A loss is given either as the tonnes that still back the credits, or as all credits reversed so far.
    stored_tco2e: float | None = None
    reversed_credits: float = 0
    # Issuing this period turns the project's forward-looking credits into ordinary ones.
    converts_credits: bool = False
    terminates_project: bool = False
    pictures: Pictures = field(default_factory=Pictures)


class Protocol(ABC, Generic[P, I, S]):
    """The id names the protocol's version, and a project keeps the id that it applied under."""

    id: str
    title: str
    summary: str
    programme: Programme
    # ISO 3166 codes of where projects may be.
    countries: tuple[str, ...]
    project_model: type[P]
    period_model: type[I]
    # Built with no arguments before the first period, and stored as JSON after each.
    state_model: type[S]
    pool_rate: float
    pool_clause: str
    reversal: ReversalTerms
    references: tuple[ReferenceSpec, ...] = ()
    # Credits are issued on a forecast, until a claim converts them.
    forward_looking: bool = False
    # The figure that is the project's carbon stock, for the public API.
    stock_figure: str = ""
    # How to take over a project that an earlier registry credited. Without it, only new projects can be imported.
    resumption: Resumption | None = None
    data_report: DataReport | None = None
    estimator: Estimator[Any] | None = None
    # The words of its text that a newcomer would not know.
    terms: tuple[Term, ...] = ()

    @abstractmethod
    def screen(self, project: P, trace: Trace) -> None:
        """Check the project's own facts. They are fixed once it is accepted, so every rule on them belongs here."""

    @abstractmethod
    def quantify(self, step: Step[P, I, S]) -> Claim[S]:
        """Raise InputError where the arithmetic is impossible, and add a check where a rule is broken."""

    @abstractmethod
    def name_period(self, project: P, period: I) -> PeriodName: ...

    @abstractmethod
    def checklist(self, project: P, period: I, state: S) -> Sequence[ChecklistItem]:
        """`state` is the one that the period started from."""

    def next_period(self, project: P, state: S) -> dict[str, Any]:
        """Inputs to start the next period's form with, such as the following year."""
        return {}

    def entries(self, project: P, state: S, inputs: Mapping[str, Any], name: str) -> dict[str, dict[str, Any]]:
        """The keys of the period's dict of models `name`, each with the facts that `entry.` conditions read.
        `inputs` is what the form holds so far, not yet validated."""
        return {}

    def declared_hectares(self, project: P, period: I | None = None, state: S | None = None) -> float | None:
        """The area that credits are computed on, to compare with the boundaries. A period may have added land."""
        return None

    def named_areas(self, project: P) -> Mapping[str, float]:
        """The hectares of each activity area that the facts name. The form for a new area starts from these."""
        return {}

    def application_documents(self, project: P) -> Sequence[Document]:
        return ()

    def period_documents(self, project: P, period: I, state: S) -> Sequence[Document]:
        return ()

    def deadlines(self, project: P, state: S, accepted_on: date) -> Sequence[Deadline]:
        """The duties that follow from the state: the next of each kind at least."""
        return ()

    def samples(self, project: P, period: I, state: S) -> Sequence[SampleDesign]:
        return ()


AnyProtocol = Protocol[Any, Any, Any]
