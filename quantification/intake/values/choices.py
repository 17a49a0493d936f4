"""Columns with a fixed set of values, such as a status or a cover class."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from quantification.intake.columns import shared_form
from quantification.intake.inquiry import Inquiry
from quantification.intake.options import NOTHING
from quantification.intake.spec import Column
from quantification.intake.values.cells import Cells, without_point_zero
from quantification.intake.wording import folded, quoted, row_count, short_list, words
from quantification.messages import say

# More unknown values than anyone would settle one by one: the column holds something else.
MOST_UNKNOWN = 100
_STUMP = re.compile(r"\b(stumps?|tocon(es)?|souches?)\b(?! sprout)")
_VACANT = re.compile(
    r"\b(vacante?(?! (lot|land|parcel|property)\b)|(potential|planting|available|plantable) (site|space)|"
    r"(emplacement|fosse|site) (vide|libre))\b|"
    r"^(vacio|sitio vacio|empty|no trees?|sin arbol(es)?|sans arbres?|removed)\b|\bremoved$"
)
_LABELS = {
    label.template: label
    for label in (
        say("alive"),
        say("dead"),
        say("stump"),
        say("vacant"),
        say("replaced"),
        say("removed"),
        say("tree"),
        say("forest"),
        say("other"),
    )
}
# These cast doubt on what follows them: "to be removed" is a tree, and "stump to be removed" a stump.
_DOUBT = re.compile(r"\b(not?|non|be|being)\b(?! trees?\b)")
_SPROUTING_OR_DENIED = re.compile(r"\b(rejet|rebrote)\b|\b(no|non)$")


def choice_in_words(value: str) -> str:
    return _LABELS.get(value, value)


def empty_site(text: str | None) -> str | None:
    """Returns "stump" or "vacant", where that is written in place of or beside a species or a condition."""
    phrase = " ".join(words(text or ""))
    for kind, pattern in (("stump", _STUMP), ("vacant", _VACANT)):
        if found := pattern.search(phrase):
            doubt = _DOUBT.search(phrase)
            return None if _SPROUTING_OR_DENIED.search(phrase) or (doubt and doubt.start() < found.start()) else kind
    return None


class ChoiceMatcher:
    def __init__(self, column: Column) -> None:
        shared = shared_form(column)
        own = {tuple(words(text)): value for value, texts in column.choices.items() for text in (value, *texts)}
        self._known: dict[tuple[str, ...], str] = {}
        for value, texts in (shared.choices if shared else {}).items():
            # A protocol may file a shared value under one of its own, as "vacant" under "removed".
            if meaning := own.get(tuple(words(value))):
                self._known |= {tuple(words(text)): meaning for text in texts}
        self._known |= own
        self._exact = column.choices
        self._is_status = column.name == "status"

    def match(self, text: str) -> str | None:
        """A phrase counts if it is known, or if all its words are and they agree, as in "Grass/Herbaceous"."""
        if text in self._exact:
            return text
        phrase = tuple(words(text))
        if phrase in self._known:
            return self._known[phrase]
        if self._is_status and (kind := empty_site(text)):
            return self._known.get((kind,))
        # A rating may stand beside a status, as in "5 - Dead" or "Dead (0%)". A tree that is "25% dead" lives.
        is_rated = self._is_status and not re.search(r"%\s*\w", text)
        worded = [word for word in phrase if not (is_rated and word.isdecimal())]
        meanings = {self._known.get((word,)) for word in worded}
        return meanings.pop() if len(meanings) == 1 else None


def read_choices(cells: Cells, column: Column, inquiry: Inquiry) -> list[str | None]:
    """Each value's meaning. Those that have none are asked about."""
    labels = {value: choice_in_words(value) for value in column.choices}
    return settle(cells, column, ChoiceMatcher(column).match, labels, inquiry)


def settle(
    cells: Cells, column: Column, match: Callable[[str], str | None], choices: Mapping[str, str], inquiry: Inquiry
) -> list[str | None]:
    """Applies the person's answers, then `match`, and asks once about each value that is left."""
    answers = {folded(text): answer for text, answer in inquiry.options.values.get(column.name, {}).items()}
    meanings: list[str | None] = []
    unknown: dict[str, list[int]] = {}
    texts = without_point_zero(cells.values)
    for code, text in enumerate(texts[: 100 * MOST_UNKNOWN].fill_null(NOTHING).to_pylist()):
        meant = answers.get(folded(text), text)
        meanings.append(None if meant == NOTHING else match(meant))
        if meant != NOTHING and meanings[-1] is None:
            unknown.setdefault(folded(text), []).append(code)
    allowed = short_list(map(choice_in_words, choices))
    if len(unknown) > MOST_UNKNOWN or len(meanings) < len(texts):
        message = say(
            "This column has too many different values to be {column}, which is one of {choices}. "
            "Choose another column, or none.",
            column=quoted(column.label),
            choices=allowed,
        )
        raise inquiry.error(message, column=cells.header.name)
    offered = {**choices, NOTHING: say("Read it as a blank")}
    for codes in unknown.values():
        _, place = cells.first(np.isin(np.arange(len(texts)), codes))
        text, count = texts[codes[0]].as_py(), int(cells.counts[codes].sum())
        question = say(
            "What does {text} mean ({rows})? {column} is one of {choices}.",
            text=quoted(text),
            rows=row_count(count),
            column=column.label,
            choices=allowed,
        )
        inquiry.ask(["values", column.name, text], question, offered, rows=count, **place)
    return meanings
