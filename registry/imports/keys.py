"""Rows of dotted keys and values, as the nested data of a protocol's facts or state."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from quantification.errors import Problem
from quantification.messages import joined, message_of, say
from quantification.protocols.shapes import Shape, shapes_of
from registry.imports.cells import chosen, typed
from registry.imports.reading import Row, Tables


class UnknownKey(Exception):
    pass


class _Numbered(dict[int, Any]):
    """The rows of a list, under whichever numbers the sheet gave them."""


@dataclass
class Keyed:
    """One project's rows of one sheet. A problem with no row of its own is shown on the project's."""

    sheet: str
    project: Row
    data: dict[str, Any] = field(default_factory=dict)
    is_sound: bool = True
    # By its path in `data`: each value's row, and each list item's key in the sheet.
    _rows: dict[str, Row | None] = field(default_factory=dict)
    _written: dict[str, str] = field(default_factory=dict)

    def read(self, model: Any, rows: Iterable[Row], tables: Tables) -> None:
        nested: dict[str, Any] = {}
        for row in rows:
            try:
                if row.is_sound and row["value"] is not None:
                    _put(shapes_of(model), nested, row["key"], row)
            except UnknownKey as error:
                tables.object(row, "key", joined([row["key"], message_of(error)], ": "))
            except ValueError as error:
                tables.object(row, "value", joined([row["key"], message_of(error)], ": "))
            self.is_sound &= row.is_sound
        self.data = self._settled(nested, "", "")

    def _settled(self, node: Any, path: str, written: str) -> Any:
        self._written[path] = written
        if isinstance(node, _Numbered):
            return [self._settled(node[n], f"{path}{at}.", f"{written}{n}.") for at, n in enumerate(sorted(node))]
        if isinstance(node, dict):
            return {key: self._settled(inner, f"{path}{key}.", f"{written}{key}.") for key, inner in node.items()}
        value, self._rows[path] = node or (None, None)
        return value

    def placed(self, problem: Problem) -> Problem:
        path = f"{problem.field}." if problem.field else ""
        if row := self._rows.get(path):
            return row.problem("value", joined([row["key"], problem.message], ": "))
        known = max((start for start in self._written if path.startswith(start)), key=len)
        key = (self._written[known] + path.removeprefix(known)).rstrip(".")
        if key:
            where = say("{key}, on the {sheet} sheet", key=key, sheet=self.sheet)
        else:
            where = say("On the {sheet} sheet", sheet=self.sheet)
        message = say("This is required.") if path in self._rows else problem.message
        return self.project.problem("project", joined([where, message], ": "))


def _put(shapes: tuple[Shape, ...], holder: dict[Any, Any], key: str, row: Row) -> None:
    name, _, rest = key.partition(".")
    # A table's name could be that of another tenant's file.
    usable = {shape.name: shape for shape in shapes if shape.kind != "table"}
    if (shape := usable.get(name.strip().lower())) is None:
        raise UnknownKey(say('"{name}" is not a key here. These are: {keys}.', name=name, keys=", ".join(usable)))
    if shape.kind == "group":
        _put(shape.children, holder.setdefault(shape.name, {}), rest, row)
    elif shape.kind == "rows":
        number, _, rest = rest.partition(".")
        if not (number.isdecimal() and len(number) < 7):
            example = f"{shape.name}.1.{shape.children[0].name}"
            raise UnknownKey(say("Number the rows of this list, as in {example}.", example=example))
        # A cell cannot say "none", which is all that some required fields need.
        blank = dict.fromkeys(child.name for child in shape.children if child.required and not child.children)
        _put(shape.children, holder.setdefault(shape.name, _Numbered()).setdefault(int(number), blank), rest, row)
    elif shape.kind == "entries":
        entry, rest = _split_entry(shape, rest)
        _put(shape.children, holder.setdefault(shape.name, {}).setdefault(entry, {}), rest, row)
    elif shape.kind == "pairs":
        if not rest:
            raise UnknownKey(say("Say which one, as in {example}.", example=next(keys_of((shape,)))[0]))
        _set(holder.setdefault(shape.name, {}), rest, _value(shape.children[0], row["value"]), row)
    elif rest:
        raise UnknownKey(say('"{name}" has no parts.', name=shape.name))
    elif shape.kind == "values":
        items = [_value(shape.children[0], item.strip()) for item in row["value"].split(";") if item.strip()]
        _set(holder, shape.name, items, row)
    else:
        _set(holder, shape.name, _value(shape, row["value"]), row)


def _split_entry(shape: Shape, key: str) -> tuple[str, str]:
    """An entry's name may have dots of its own, so it ends where a known key begins."""
    parts, known = key.split("."), [child.name for child in shape.children]
    for at in range(1, len(parts)):
        if parts[at] in known:
            return ".".join(parts[:at]), ".".join(parts[at:])
    raise UnknownKey(say("Write {name}.NAME.KEY, where KEY is one of: {keys}.", name=shape.name, keys=", ".join(known)))


def _set(holder: dict[Any, Any], name: str, value: Any, row: Row) -> None:
    if holder.get(name):
        raise UnknownKey(say("Row {number} has this key already.", number=holder[name][1].number))
    holder[name] = (value, row)


def _value(shape: Shape, text: str) -> Any:
    if shape.kind != "choice":
        return typed(shape.kind, text)
    return chosen(text, {spelt: each for each in shape.choices for spelt in (str(each), shape.label_of(each))})


def keys_of(shapes: tuple[Shape, ...], path: str = "") -> Iterator[tuple[str, Shape]]:
    """Each key that takes a value, with 1 for a row's number and NAME for an entry's."""
    steps = {"group": ".", "rows": ".1.", "entries": ".NAME."}
    for shape in shapes:
        if shape.kind in steps:
            yield from keys_of(shape.children, path + shape.name + steps[shape.kind])
        elif shape.kind != "table":
            yield path + shape.name + (".NAME" if shape.kind == "pairs" else ""), shape
