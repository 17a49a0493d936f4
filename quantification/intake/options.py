"""A person's answers about a file, and the questions that ask for them."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from quantification.errors import InputError, Problem


class ReadOptions(BaseModel):
    """Everything is optional: what is not given is detected, and what cannot be detected is asked."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    dbh_unit: Literal["in", "cm"] | None = None
    height_unit: Literal["ft", "m"] | None = None
    sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    decimal_mark: Literal[".", ","] | None = None
    date_order: Literal["day-first", "month-first"] | None = None
    # Clean column → the file's header; null says that the file has none.
    columns: dict[str, str | None] = {}
    # Clean column → the file's value → what it means.
    values: dict[str, dict[str, str]] = {}


class Choice(BaseModel):
    value: str
    label: str


class Question(BaseModel):
    """`key` is the path in ReadOptions that the answer fills, such as ["dbh_unit"] or ["values", "status", "LI"]."""

    key: list[str]
    text: str
    choices: list[Choice]
    # Rows that the answer affects, where it concerns one value.
    rows: int | None = None


class NeedsAnswer(InputError):
    """The file can be read in more than one way."""

    def __init__(self, questions: list[Question], *, file: str) -> None:
        super().__init__("")
        self.questions = questions
        self.problems = [Problem(question.text, file=file) for question in questions]
