"""A protocol's input models as a plain tree, from which forms, summaries and upload slots are made."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from quantification.errors import InputError
from quantification.intake.spec import TableSpec
from quantification.messages import joined, message_of
from quantification.protocols.inputs import LEDGER_INPUTS, Ask, FieldError, InputModel, PeriodInputs, Scopes, TableRef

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
        if name in LEDGER_INPUTS and issubclass(model, PeriodInputs):
            continue
        asks = [mark for mark in field.metadata if isinstance(mark, Ask)]
        if not asks and issubclass(model, InputModel):
            raise TypeError(f"{model.__name__}.{name} needs an Ask, which says how a person is asked for it.")
        shape = _shape(name, field.annotation, asks[-1] if asks else Ask(name))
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


def applies(shape: Shape, siblings: Mapping[str, Any] | None, scopes: Scopes) -> bool:
    return shape.ask.unmet(siblings, scopes) is None


def fixed_scopes(project: BaseModel, state: BaseModel) -> Scopes:
    """What a period's conditions read outside the period."""
    properties = (name for name, member in vars(type(state)).items() if isinstance(member, property))
    return {"project": dict(project), "state": dict(state) | {name: getattr(state, name) for name in properties}}


def refuse_unasked(period: InputModel, fixed: Scopes, entries: Entries) -> None:
    """Refuse inputs that the form would not have asked for. Each model has already tested its own siblings."""

    def walk(model: InputModel, scopes: Scopes, path: str) -> None:
        try:
            model.refuse_unasked(dict(model), scopes)
        except FieldError as error:
            raise InputError(message_of(error), field=f"{path}{error.field}") from None
        for shape in shapes_of(type(model)):
            given, here = getattr(model, shape.name), f"{path}{shape.name}."
            if shape.kind == "group" and given:
                walk(given, scopes, here)
            elif shape.kind == "rows":
                for index, row in enumerate(given or []):
                    walk(row, scopes, f"{here}{index}.")
            elif shape.kind == "entries":
                for key, facts in entries.get(shape.name, {}).items():
                    if key in (given or {}):
                        walk(given[key], {**scopes, "entry": facts}, f"{here}{key}.")

    walk(period, {**fixed, "period": dict(period)}, "")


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


def slots_of(model: type[BaseModel], inputs: Mapping[str, Any], *, fixed: Scopes, entries: Entries) -> list[Slot]:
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
                yield Slot(here, joined([owner, shape.ask.label], ": "), shape.ask, shape.ask.table)
            elif shape.kind == "group" and (given is not None or not any(child.required for child in shape.children)):
                yield from walk(shape.children, given or {}, here, scopes, owner)
            elif shape.kind == "entries":
                for key, facts in entries.get(shape.name, {}).items():
                    entry = (given or {}).get(key) or {}
                    yield from walk(shape.children, entry, (*here, key), scopes | {"entry": facts}, key)

    return list(walk(shapes, inputs, (), {**fixed, "period": with_defaults(shapes, inputs)}, ""))


def tables_in(value: Any) -> list[str]:
    """The dotted path of each table that parsed inputs name."""
    return [path for path, _ in table_refs(value)]


def table_refs(value: Any, path: str = "") -> Iterator[tuple[str, TableRef]]:
    if isinstance(value, TableRef):
        yield path, value
    elif isinstance(value, BaseModel | dict | list):
        for key, member in enumerate(value) if isinstance(value, list) else dict(value).items():
            yield from table_refs(member, f"{path}.{key}".lstrip("."))
