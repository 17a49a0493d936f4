"""What the reader hands back."""

from dataclasses import dataclass

import pyarrow as pa
from pydantic import BaseModel

from quantification.intake.distributions import SizeClass, SpeciesCount
from quantification.intake.extract import Extract
from quantification.intake.options import Question
from quantification.messages import Prose


class Summary(BaseModel):
    """`rows` is `counted` plus all of `set_aside`. Totals and footnotes are no rows: `notes` names them."""

    rows: int
    counted: int
    # Reason → rows, commonest first.
    set_aside: dict[str, int]
    # Clean column → the file's header, and the unit that it was read in.
    columns: dict[str, str]
    units: dict[str, str]
    sheet: str | None
    # Counted rows that are known at least to genus.
    species_matched: int
    # The commonest species, and the trees of any other or of none. Empty sites are no trees.
    species: list[SpeciesCount] = []
    other_species: int = 0
    sizes: list[SizeClass] = []
    notes: list[Prose]
    # Questions that may be left open.
    unsettled: list[Question]


@dataclass(frozen=True)
class Reading:
    extract: Extract
    summary: Summary
    # row, id, column, value, reason
    set_aside_rows: pa.Table


class Preview(BaseModel):
    """How the first rows would be read. The whole file may raise further questions, or settle one of these."""

    sheets: list[str]
    sheet: str | None
    header_row: int
    headers: list[str]
    rows: list[list[str]]
    columns: dict[str, str | None]
    units: dict[str, str]
    questions: list[Question]
    # What would stop the reading, and that no answer to a question mends.
    problems: list[Prose]
