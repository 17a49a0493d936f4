"""An organisation's earlier choices about its files: which apply to a new file, and which are only proposed.

Columns and short codes apply only to a file with the very same headers, and words to any file of that table. Units and
the like never apply, for two files with the same headers may differ in them and nothing would show it."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from uuid import UUID

from pydantic import BaseModel

from quantification.intake.options import NOTHING, Question, ReadOptions, with_answer
from quantification.intake.spec import TableSpec
from quantification.intake.wording import folded
from quantification.messages import say
from registry.reporting.models import Remembered

ANY_LAYOUT = ""
# A value with fewer letters is a code, which another crew may use for something else.
LETTERS_OF_A_WORD = 7
# Next year's file has the same headers, but its figures in another column.
_YEAR = re.compile(r"(19|20)\d\d")


class Answer(BaseModel):
    """`key` is as in a question. An empty `value` takes an answer back."""

    key: list[str]
    value: str


def answers_in(options: ReadOptions) -> Iterator[Answer]:
    for name, value in options.model_dump(exclude={"columns", "values"}, exclude_none=True).items():
        yield Answer(key=[name], value=str(value))
    for column, header in options.columns.items():
        yield Answer(key=["columns", column], value=NOTHING if header is None else header)
    for column, meanings in options.values.items():
        yield from (Answer(key=["values", column, written], value=meant) for written, meant in meanings.items())


def with_answers(options: ReadOptions, answers: Iterable[Answer]) -> ReadOptions:
    for answer in answers:
        options = with_answer(options, answer.key, answer.value)
    return options


def layout_of(headers: list[str]) -> str:
    return _digest(headers)


def topic_of(key: list[str]) -> str:
    return _digest([*key[:2], *map(folded, key[2:])])


def _digest(texts: list[str]) -> str:
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()


def scope_of(key: list[str], layout: str) -> str:
    is_word = key[0] == "values" and sum(map(str.isalpha, key[2])) >= LETTERS_OF_A_WORD
    return ANY_LAYOUT if is_word else layout


def is_applied(key: list[str], value: str) -> bool:
    return key[0] == "values" or (key[0] == "columns" and not _YEAR.search(value))


class Memory:
    def __init__(self, organisation_id: UUID, spec: TableSpec) -> None:
        self._choices = list(
            Remembered.objects.filter(organisation=organisation_id, table=spec.name).order_by("created_at")
        )

    def __bool__(self) -> bool:
        return bool(self._choices)

    def columns(self, headers: list[str], given: ReadOptions) -> list[Answer]:
        layout = layout_of(headers)
        return [
            Answer(key=choice.key, value=choice.value)
            for choice in self._choices
            if choice.layout == layout
            and choice.key[0] == "columns"
            and choice.key[1] not in given.columns
            and is_applied(choice.key, choice.value)
        ]

    def meanings(self, headers: list[str], questions: list[Question]) -> list[Answer]:
        known = {(choice.layout, choice.topic): choice.value for choice in self._choices}
        layout = layout_of(headers)
        return [
            Answer(key=asked.key, value=value)
            for asked in questions
            if asked.key[0] == "values" and (value := known.get((scope_of(asked.key, layout), topic_of(asked.key))))
        ]

    def propose(self, questions: list[Question]) -> None:
        """Marks the latest earlier answer among each question's choices. It is not chosen."""
        earlier = {choice.topic: choice.value for choice in self._choices}
        for asked in questions:
            value = earlier.get(topic_of(asked.key))
            for choice in asked.choices:
                if choice.value == value:
                    choice.label = say("{answer} (chosen for an earlier file)", answer=choice.label)
