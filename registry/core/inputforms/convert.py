"""From entered text to the JSON that a case file would hold. Blank and hidden fields are left out."""

from datetime import date
from decimal import Decimal
from typing import Any

from quantification.errors import Problem
from quantification.messages import message_of, say
from quantification.protocols.inputs import SHARE, Scopes
from quantification.protocols.shapes import Entries, Shape, applies, with_defaults
from registry.core.inputforms.entered import Entered, as_text, is_blank
from registry.core.inputforms.numbers import read_number, read_whole_number


class Converter:
    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self.problems: list[Problem] = []

    def model(
        self, shapes: tuple[Shape, ...], entered: Entered, scopes: Scopes, path: str = "", *, own_scope: str = ""
    ) -> dict[str, Any]:
        """`own_scope` names the scope that these values are, for the conditions of fields nested in them."""
        data: dict[str, Any] = {}
        for shape in _conditions_first(shapes):
            values = with_defaults(shapes, data)
            scopes = {**scopes, own_scope: values} if own_scope else scopes
            given = entered.get(shape.name)
            if shape.kind == "table" or not applies(shape, values, scopes):
                continue
            if is_blank(given) and not (shape.required and shape.kind == "group"):
                continue
            value = self._field(shape, given, scopes, f"{path}{shape.name}")
            if value is not None:
                data[shape.name] = value
        return {shape.name: data[shape.name] for shape in shapes if shape.name in data}

    def _field(self, shape: Shape, given: Any, scopes: Scopes, path: str) -> Any:
        if shape.kind == "group":
            values = self.model(shape.children, given or {}, scopes, f"{path}.")
            return values if values or shape.required else None
        if shape.kind == "rows":
            return [self.model(shape.children, row, scopes, f"{path}.{index}.") for index, row in enumerate(given)]
        if shape.kind == "entries":
            return {
                key: self.model(shape.children, given[key], {**scopes, "entry": facts}, f"{path}.{key}.")
                for key, facts in self.entries.get(shape.name, {}).items()
                if not is_blank(given.get(key))
            }
        if shape.kind == "values":
            return [self._scalar(shape.children[0], text, path) for text in given]
        if shape.kind == "pairs":
            return self._pairs(shape, given, path)
        return self._scalar(shape, given, path)

    def _pairs(self, shape: Shape, given: list[dict[str, str]], path: str) -> dict[str, Any]:
        pairs: dict[str, Any] = {}
        for pair in given:
            if not pair["key"] or not pair["value"]:
                self.problems.append(Problem(say("Each row needs both a name and a value."), field=path))
            elif pair["key"] in pairs:
                self.problems.append(Problem(say('"{key}" is listed twice.', key=pair["key"]), field=path))
            else:
                pairs[pair["key"]] = self._scalar(shape.children[0], pair["value"], f"{path}.{pair['key']}")
        return pairs

    def _scalar(self, shape: Shape, text: str, path: str) -> Any:
        try:
            return _typed(shape, text)
        except ValueError as error:
            self.problems.append(Problem(message_of(error), field=path))
            return None


def _conditions_first(shapes: tuple[Shape, ...]) -> list[Shape]:
    """Each field after the siblings that its `when` names, and scalars before what is nested."""
    by_name = {shape.name: shape for shape in shapes}

    def depth(shape: Shape) -> int:
        named = (by_name.get(name.rpartition(".")[2]) for name in shape.ask.when)
        return max((1 + depth(other) for other in named if other and other is not shape), default=0)

    return sorted(shapes, key=lambda shape: (shape.kind in ("group", "rows", "entries"), depth(shape)))


def _typed(shape: Shape, text: str) -> Any:
    if shape.kind in ("choice", "boolean"):
        for choice in shape.choices or (True, False):
            if as_text(choice) == text:
                return choice
        raise ValueError(say("Choose one of the listed answers."))
    if shape.kind == "date":
        try:
            return date.fromisoformat(text).isoformat()
        except ValueError:
            message = say('"{text}" is not a date. Write it as year-month-day, such as 2024-03-15.', text=text)
            raise ValueError(message) from None
    if shape.kind == "text":
        return text
    if shape.ask.unit == SHARE:
        return _share(text)
    if shape.kind == "integer":
        return read_whole_number(text)
    number = read_number(text)
    return int(number) if number.is_integer() else number


def _share(text: str) -> float:
    whole = 100 if text.endswith("%") else 1
    if not 0 <= (number := read_number(text.removesuffix("%").strip())) <= whole:
        raise ValueError(say("Give a share from 0 to 1, or a percentage with its sign, such as 80%."))
    # In binary, 11.8 / 100 is not 0.118.
    return float(Decimal(repr(number)) / whole)
