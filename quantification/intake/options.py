"""A person's answers about a file, and the questions that ask for them."""

from typing import Literal, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from quantification.errors import InputError, Problem
from quantification.messages import Prose, say
from quantification.validation import explain

# The answer "the file has no such column", or "read this value as a blank".
NOTHING = "(none)"


class ReadOptions(BaseModel):
    """Everything is optional: what is not given is detected, and what cannot be detected is asked."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    dbh_unit: Literal["in", "cm", "mm"] | None = None
    dbh_measure: Literal["diameter", "girth"] | None = None
    height_unit: Literal["ft", "m"] | None = None
    sheet: str | None = None
    # Counted from 1; 0 says that the file has no headers.
    header_row: int | None = None
    encoding: str | None = None
    decimal_mark: Literal[".", ","] | None = None
    date_order: Literal["day-first", "month-first"] | None = None
    # What a workbook's 0.5 means in a column of percentages.
    percent_scale: Literal["0-100", "0-1"] | None = None
    # What DBH2, DBH3 and so on are, beside DBH1.
    numbered_diameters: Literal["stems", "ignore"] | None = None
    # What rows with the same id are.
    repeated_ids: Literal["count-once", "stems", "separate"] | None = None
    # Clean column → the file's header; null says that the file has none.
    columns: dict[str, str | None] = {}
    # Clean column → the file's value → what it means.
    values: dict[str, dict[str, str]] = {}


Options = TypeVar("Options", bound=ReadOptions)


def with_answer(options: Options, key: list[str], value: str) -> Options:
    """The options with one more answer. An empty `value` takes the answer back."""
    data = options.model_dump()
    match key:
        case ["columns", column]:
            place, last = data["columns"], column
        case ["values", column, written]:
            place, last = data["values"].setdefault(column, {}), written
        case [option] if option in ReadOptions.model_fields.keys() - {"columns", "values"}:
            place, last = data, option
        case _:
            raise InputError(say("There is no such question."), field=".".join(key) or None)
    if not value:
        place.pop(last, None)
    else:
        place[last] = None if key[0] == "columns" and value == NOTHING else value
    data["values"] = {column: answers for column, answers in data["values"].items() if answers}
    try:
        return options.model_validate(data)
    except ValidationError as error:
        raise InputError(explain(error.errors()[0]), field=key[0]) from None


class Choice(BaseModel):
    value: str
    label: Prose


class Question(BaseModel):
    """`key` is the path in ReadOptions that the answer fills, such as ["dbh_unit"] or ["values", "status", "LI"]."""

    key: list[str]
    text: Prose
    choices: list[Choice]
    # Rows that the answer affects, where it concerns one value.
    rows: int | None = None
    # Where the doubt first arises.
    row: int | None = None
    column: str | None = None


class NeedsAnswer(InputError):
    """The file can be read in more than one way."""

    def __init__(self, questions: list[Question], *, file: str) -> None:
        super().__init__("")
        self.questions = questions
        self.problems = [Problem(asked.text, file=file, row=asked.row, column=asked.column) for asked in questions]
