"""What a protocol tells the registry besides its arithmetic."""

from dataclasses import dataclass
from datetime import date
from typing import Literal


@dataclass(frozen=True)
class Programme:
    """The body behind a protocol. Its projects share one pool, and `code` starts their serial numbers."""

    code: str
    name: str


@dataclass(frozen=True)
class Term:
    """A word that pages explain wherever it appears. `forms` has its spellings, the main one first: "plot|plots"."""

    forms: str
    meaning: str


@dataclass(frozen=True)
class PeriodName:
    label: str
    # The first day on which the period may be submitted, where the inputs say.
    reportable_from: date | None


@dataclass(frozen=True)
class Document:
    """A file that the operator supplies or, where `attestation` has a text, a statement that they sign."""

    key: str
    title: str
    clause: str
    attestation: str = ""


@dataclass(frozen=True)
class ChecklistItem:
    """One thing for the verifier to confirm, and the documents, trace lines and check codes to show beside it."""

    key: str
    text: str
    clause: str
    documents: tuple[str, ...] = ()
    trace: tuple[str, ...] = ()
    checks: tuple[str, ...] = ()
    # Period inputs and tables, by their own name or that of a group around them.
    inputs: tuple[str, ...] = ()


@dataclass(frozen=True)
class ReportSection:
    """One part of a data report, and the period inputs, trace lines, breakdowns and documents that fill it."""

    title: str
    clause: str
    note: str = ""
    inputs: tuple[str, ...] = ()
    trace: tuple[str, ...] = ()
    breakdowns: tuple[str, ...] = ()
    documents: tuple[str, ...] = ()
    # Trace lines to list for every period so far, with their sums.
    to_date: tuple[str, ...] = ()


@dataclass(frozen=True)
class DataReport:
    """A report whose content the protocol itself prescribes."""

    title: str
    clause: str
    sections: tuple[ReportSection, ...]


@dataclass(frozen=True)
class Deadline:
    """A dated duty. `key` is unique in the project; a `report` is met by submitting a period."""

    key: str
    title: str
    clause: str
    due: date
    kind: Literal["report", "monitoring", "document", "fieldwork"]
    # What a monitoring report must cover, a question each.
    content: tuple[str, ...] = ()


@dataclass(frozen=True)
class SampleDesign:
    """A random sample for the registry to draw: rows of an earlier table, or points in the project's boundary."""

    # The dotted name of the period's table that takes the results.
    key: str
    title: str
    clause: str
    unit: Literal["site", "point", "grid"]
    size: int
    # For sites: the `file` of the table to draw from.
    population: str = ""
    grid_m: float | None = None
    # For points and grids: the name of the activity area to draw in. Empty is the whole project.
    area: str = ""
    # Drawn once for the project's life. The places are measured in order, and the rest are spares.
    permanent: bool = False
    # Drawn places that this period's table may leave out.
    excused: tuple[str, ...] = ()


@dataclass(frozen=True)
class ReversalTerms:
    clause: str
    # How long an operator has to make good an avoidable loss, where the protocol says.
    days_to_compensate: int | None = None
    usd_per_tonne: float | None = None
    # While a reversal is open.
    stops_issuance: bool = True
    freezes_transactions: bool = False
    # When the operator fails to make it good.
    bars_operator: bool = False
    bars_land: bool = False
