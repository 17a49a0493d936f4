"""A protocol's input models as a plain tree, from which forms, summaries and upload slots are made."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from quantification.intake.spec import TableSpec
from quantification.protocols.inputs import LEDGER_INPUTS, Ask, TableRef

SCALARS = {str: "text", int: "integer", float: "number", bool: "boolean", date: "date"}
# Name of a dict of models → its keys → the facts of each.
Entries = Mapping[str, Mapping[str, Mapping[str, Any]]]


@dataclass(frozen=True)
class Shape:
    """`kind` is a scalar's, or: choice; table; group (a model); rows (a list of models); values (a list of scalars);
    pairs (a dict of scalars); entries (a dict of models)."""

    name: str
    kind: str
    ask: Ask
    required: bool = False
    default: Any = None
    # A choice's values, or the keys that pairs allow.
    choices: tuple[Any, ...] = ()
    # A model's fields, or the one scalar of values and pairs.
    children: tuple["Shape", ...] = ()

    def label_of(self, choice: Any) -> str:
        return self.ask.labels.get(choice, str(choice))


@cache
def shapes_of(model: Any) -> tuple[Shape, ...]:
    """The fields of an input model that a person fills in."""
    shapes = []
    for name, field in model.model_fields.items():
        if name in LEDGER_INPUTS:
            continue
        asks = [mark for mark in field.metadata if isinstance(mark, Ask)]
        shape = _shape(name, field.annotation, asks[-1] if asks else Ask(name.replace("_", " ").capitalize()))
        default = None if field.is_required() else field.get_default(call_default_factory=True)
        shapes.append(replace(shape, required=field.is_required(), default=default))
    return tuple(shapes)


def _bare(annotation: Any) -> Any:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _bare(arguments[0])
    if origin in (Union, UnionType):
        (only,) = (argument for argument in arguments if argument is not NoneType)
        return _bare(only)
    return annotation


def _shape(name: str, annotation: Any, ask: Ask) -> Shape:
    annotation = _bare(annotation)
    origin, arguments = get_origin(annotation), get_args(annotation)
    if annotation in SCALARS:
        return Shape(name, SCALARS[annotation], ask)
    if annotation is TableRef:
        return Shape(name, "table", ask)
    if origin is Literal:
        return Shape(name, "choice", ask, choices=arguments)
    if origin is None:
        return Shape(name, "group", ask, children=shapes_of(annotation))
    inner = _shape(name, arguments[-1], ask)
    if origin is list:
        if inner.kind == "group":
            return Shape(name, "rows", ask, children=inner.children)
        return Shape(name, "values", ask, children=(inner,))
    if inner.kind == "group":
        return Shape(name, "entries", ask, children=inner.children)
    keys = _bare(arguments[0])
    return Shape(name, "pairs", ask, choices=get_args(keys) if get_origin(keys) is Literal else (), children=(inner,))


def with_defaults(shapes: tuple[Shape, ...], data: Mapping[str, Any]) -> dict[str, Any]:
    return {shape.name: data.get(shape.name, shape.default) for shape in shapes}


def applies(shape: Shape, siblings: Mapping[str, Any], scopes: Mapping[str, Mapping[str, Any]]) -> bool:
    """Whether the field's `when` holds. `scopes` has the values of `project`, `period` and `entry`."""
    for name, wanted in shape.ask.when.items():
        scope, _, key = name.rpartition(".")
        if (scopes.get(scope, {}) if scope else siblings).get(key) not in wanted:
            return False
    return True


@dataclass(frozen=True)
class Slot:
    """A place for one table in a period's inputs."""

    path: tuple[str, ...]
    label: str
    ask: Ask
    spec: TableSpec

    @property
    def name(self) -> str:
        return ".".join(self.path)

    def fill(self, inputs: dict[str, Any], file: str) -> None:
        holder = inputs
        for key in self.path[:-1]:
            holder[key] = holder.get(key) or {}
            holder = holder[key]
        holder[self.path[-1]] = file


def slots_of(
    model: type[BaseModel], inputs: Mapping[str, Any], *, project: Mapping[str, Any], entries: Entries
) -> list[Slot]:
    """The tables that a period with these inputs can take."""
    shapes = shapes_of(model)

    def walk(
        fields: tuple[Shape, ...], data: Mapping[str, Any], path: tuple[str, ...], scopes: dict[str, Any], owner: str
    ) -> Iterator[Slot]:
        values = with_defaults(fields, data)
        for shape in fields:
            if not applies(shape, values, scopes):
                continue
            here, given = (*path, shape.name), data.get(shape.name)
            if shape.kind == "table" and shape.ask.table:
                yield Slot(
                    here, f"{owner}: {shape.ask.label}" if owner else shape.ask.label, shape.ask, shape.ask.table
                )
            elif shape.kind == "group" and (given is not None or not any(child.required for child in shape.children)):
                yield from walk(shape.children, given or {}, here, scopes, owner)
            elif shape.kind == "entries":
                for key, facts in entries.get(shape.name, {}).items():
                    entry = (given or {}).get(key) or {}
                    yield from walk(shape.children, entry, (*here, key), scopes | {"entry": facts}, key)

    return list(walk(shapes, inputs, (), {"project": project, "period": with_defaults(shapes, inputs)}, ""))


def tables_in(value: Any, path: str = "") -> list[str]:
    """The dotted path of each table that parsed inputs name."""
    if isinstance(value, TableRef):
        return [path]
    if isinstance(value, BaseModel | dict | list):
        members = enumerate(value) if isinstance(value, list) else dict(value).items()
        return [found for key, member in members for found in tables_in(member, f"{path}.{key}".lstrip("."))]
    return []
