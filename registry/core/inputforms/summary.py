"""Stored inputs in the words of their form, for reading."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from pydantic import BaseModel

from quantification.messages import capitalised, joined
from quantification.protocols.inputs import SHARE
from quantification.protocols.shapes import Shape, shapes_of
from registry.core.templatetags.formatting import as_entered


@dataclass(frozen=True)
class Fact:
    """`within` names the rows and groups around the value, such as "Vehicle 2"."""

    path: str
    within: str
    label: str
    value: Any
    unit: str


def describe(model: type[BaseModel], data: Mapping[str, Any]) -> list[Fact]:
    return list(_facts(shapes_of(model), data, "", ()))


def _facts(shapes: tuple[Shape, ...], data: Mapping[str, Any], path: str, within: tuple[str, ...]) -> Iterator[Fact]:
    for shape in shapes:
        value, here, ask = data.get(shape.name), f"{path}{shape.name}", shape.ask
        if value is None or shape.kind == "table":
            continue
        if shape.kind == "group":
            yield from _facts(shape.children, value, f"{here}.", (*within, ask.label))
        elif shape.kind == "rows":
            for index, row in enumerate(value):
                title = joined([capitalised(ask.item) or ask.label, index + 1])
                yield from _facts(shape.children, row, f"{here}.{index}.", (*within, title))
        elif shape.kind == "entries":
            for key, row in value.items():
                yield from _facts(shape.children, row, f"{here}.{key}.", (*within, shape.label_of(key)))
        elif shape.kind == "pairs":
            for key, item in value.items():
                yield Fact(f"{here}.{key}", joined((*within, ask.label), " › "), shape.label_of(key), item, ask.unit)
        else:
            if shape.kind == "values" and shape.children[0].kind == "number":
                # Commas between numbers could be taken for decimal ones.
                value = joined(map(as_entered, value), "; ")
            elif shape.kind == "values":
                value = joined(map(shape.label_of, value), ", ")
            elif shape.kind == "date":
                value = joined([date.fromisoformat(value)])
            elif shape.kind == "choice":
                value = shape.label_of(value)
            value, unit = (round(float(value) * 100, 10), "%") if ask.unit == SHARE else (value, ask.unit)
            yield Fact(here, joined(within, " › "), ask.label, value, unit)


def label_path(model: type[BaseModel], path: str) -> str:
    """A dotted path as the form's own words: `fuel.0.gallons` → "Fuel bought › 1 › Amount"."""
    shapes, words = shapes_of(model), []
    for part in path.split("."):
        shape = next((shape for shape in shapes if shape.name == part), None)
        words.append(shape.ask.label if shape else str(int(part) + 1) if part.isdecimal() else part)
        shapes = shape.children if shape else shapes
    return joined(words, " › ")
