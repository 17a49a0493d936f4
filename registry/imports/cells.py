"""A cell's text as a value. Nothing is guessed: a doubtful number or date is an error."""

from collections.abc import Mapping
from typing import Any

from quantification.intake.wording import plain
from quantification.messages import say
from quantification.protocols.inputs import LARGEST, Ask
from quantification.protocols.shapes import Shape
from registry.core.inputforms.convert import Converter

BOOLEANS = {"yes": True, "true": True, "no": False, "false": False}


def chosen(text: str, spellings: Mapping[str, Any]) -> Any:
    for spelling, value in spellings.items():
        if plain(spelling) == plain(text):
            return value
    answers = dict.fromkeys(
        "yes" if each is True else "no" if each is False else str(each) for each in spellings.values()
    )
    raise ValueError(say('"{text}" is not one of: {answers}.', text=text, answers=", ".join(answers)))


def typed(kind: str, text: str) -> Any:
    """A date comes back as ISO text. Raises ValueError."""
    if kind == "boolean":
        return chosen(text, BOOLEANS)
    if kind == "date":
        text = text.removesuffix(" 00:00:00")
    converter = Converter({})
    values = converter.model((Shape("cell", kind, Ask("")),), {"cell": text}, {})
    if converter.problems:
        raise ValueError(converter.problems[0].message)
    if kind in ("integer", "number") and abs(values["cell"]) > LARGEST:
        raise ValueError(say("The largest number that can be imported is {largest:,}.", largest=LARGEST))
    return values["cell"]
