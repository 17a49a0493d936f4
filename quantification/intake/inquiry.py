"""What one reading of a file was told, and what it has to ask and to tell."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from quantification.errors import InputError
from quantification.intake.options import Choice, Question, ReadOptions
from quantification.intake.wording import row_count
from quantification.messages import joined, say


@dataclass
class Inquiry:
    """A step that has a question records it and goes on, so that all questions reach the person at once."""

    file: str
    options: ReadOptions
    questions: list[Question] = field(default_factory=list)
    unsettled: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)

    def ask(
        self, key: list[str], text: str, choices: Mapping[str, str], *, optional: bool = False, **place: Any
    ) -> None:
        """`choices` maps each answer to its label. `place` is Question's rows, row and column.

        An optional question does not stop the reading."""
        asked = self.unsettled if optional else self.questions
        if all(question.key != key for question in asked):
            offered = [Choice(value=value, label=label) for value, label in choices.items()]
            asked.append(Question(key=key, text=text, choices=offered, **place))

    def note_rows(self, what: str, rows: np.ndarray, why: str = "") -> None:
        """Says what was done to some rows, if there are any."""
        if len(rows) == 1:
            note = say("{what}: row {row}.", what=what, row=rows[0])
        elif len(rows):
            first = joined([*rows[:5], "…" if len(rows) > 5 else ""], ", ")
            note = say("{what}: {rows} ({first}).", what=what, rows=row_count(len(rows)), first=first)
        else:
            return
        self.notes.append(joined([note, why]))

    def error(self, message: str, *, row: int | None = None, column: str | None = None) -> InputError:
        return InputError(message, file=self.file, row=row, column=column)
