"""What a person typed, as a tree of text in the shape of the model. It is kept as typed, valid or not."""

import re
from collections.abc import Mapping
from typing import Any

from django.http import QueryDict

from quantification.protocols.shapes import Shape
from registry.core.inputforms.numbers import has_decimal_comma, write_number

Entered = dict[str, Any]


def as_text(value: Any) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


def as_typed(shape: Shape, value: Any) -> str:
    """What the field shows. Only a free number depends on the reader's language."""
    return write_number(value) if shape.kind == "number" and isinstance(value, int | float) else as_text(value)


def is_blank(entered: Any) -> bool:
    if isinstance(entered, dict):
        return all(map(is_blank, entered.values()))
    return all(map(is_blank, entered)) if isinstance(entered, list) else not entered


def from_data(shapes: tuple[Shape, ...], data: Mapping[str, Any]) -> Entered:
    entered: Entered = {}
    for shape in shapes:
        value = data.get(shape.name)
        if shape.kind == "group":
            entered[shape.name] = from_data(shape.children, value or {})
        elif shape.kind == "rows":
            entered[shape.name] = [from_data(shape.children, row) for row in value or []]
        elif shape.kind == "entries":
            entered[shape.name] = {key: from_data(shape.children, row) for key, row in (value or {}).items()}
        elif shape.kind == "pairs":
            entered[shape.name] = [
                {"key": as_text(key), "value": as_typed(shape.children[0], item)} for key, item in (value or {}).items()
            ]
        elif shape.kind == "values":
            entered[shape.name] = [as_typed(shape.children[0], item) for item in value or []]
        elif shape.kind != "table":
            entered[shape.name] = as_typed(shape, value)
    return entered


def from_post(shapes: tuple[Shape, ...], post: QueryDict, prefix: str) -> Entered:
    """Blank rows are dropped and the rest renumbered, so that an error's path matches the row on the page."""
    entered: Entered = {}
    for shape in shapes:
        name = f"{prefix}.{shape.name}"
        if shape.kind == "group":
            entered[shape.name] = from_post(shape.children, post, name)
        elif shape.kind == "rows":
            rows = [from_post(shape.children, post, row) for row in _row_names(post, name)]
            entered[shape.name] = [row for row in rows if not is_blank(row)]
        elif shape.kind == "entries":
            # Keys are users' text, so they travel as values and never in a field's name.
            entered[shape.name] = {
                _text(post, f"{row}._key"): from_post(shape.children, post, row) for row in _row_names(post, name)
            }
        elif shape.kind == "pairs":
            pairs = [
                {part: _text(post, f"{row}.{part}") for part in ("key", "value")} for row in _row_names(post, name)
            ]
            entered[shape.name] = [pair for pair in pairs if pair["value"] or (pair["key"] and not shape.choices)]
        elif shape.kind == "values":
            entered[shape.name] = _split(shape.children[0], "\n".join(post.getlist(name)))
        elif shape.kind != "table":
            entered[shape.name] = _text(post, name)
    return entered


def _text(post: QueryDict, name: str) -> str:
    return post.get(name, "").replace("\x00", "").replace("\r\n", "\n").strip()


def _row_names(post: QueryDict, name: str) -> list[str]:
    numbers = {key.removeprefix(f"{name}.").partition(".")[0] for key in post if key.startswith(f"{name}.")}
    return [f"{name}.{number}" for number in sorted(numbers, key=lambda n: (len(n), n)) if number.isdigit()]


def _split(item: Shape, text: str) -> list[str]:
    if item.kind in ("text", "choice"):
        return [line.strip() for line in text.splitlines() if line.strip()]
    # "12, 14" is two values, but "12,5" stays whole: one number with a decimal comma, or else refused.
    # With a decimal comma a space parts no values, for there "1 234" is how pages write one number.
    words = re.split(r"[;\n]|,\s" if has_decimal_comma() else r"[;\s]", text)
    return [number for word in words if (number := word.strip().rstrip(","))]
