"""What fieldwork needs to know of a table, all taken from its spec."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from quantification.intake.spec import Column, TableSpec
from quantification.protocols.shapes import Shape, shapes_of

PLACE = ("latitude", "longitude")


def _specs(shapes: Iterable[Shape]) -> Iterator[TableSpec]:
    for shape in shapes:
        if shape.ask.table:
            yield shape.ask.table
        yield from _specs(shape.children)


def spec_named(period_model: Any, name: str) -> TableSpec:
    return next(spec for spec in _specs(shapes_of(period_model)) if spec.name == name)


def id_column(spec: TableSpec) -> Column:
    """The column that names the site or plot: the declared one, or else the first of text."""
    return spec.column(spec.id_column) if spec.id_column else next(c for c in spec.columns if c.kind == "text")


def measured_columns(spec: TableSpec) -> list[Column]:
    """What can be seen on a site, and so be seen again by a verifier."""
    return [
        column
        for column in spec.columns
        if column.kind in ("diameter", "height")
        or column.name == "status"
        or (column.required and column.kind in ("choice", "integer", "number"))
    ]


def tree_columns(spec: TableSpec) -> list[Column]:
    """In a table of plots: all that is said of a tree, rather than of its plot."""
    return [column for column in spec.columns if column != id_column(spec) and column.kind not in (*PLACE, "date")]


def plain(value: Any) -> Any:
    """A cell of a data frame as a Python value, with None for a blank."""
    return None if pd.isna(value) else value.item() if hasattr(value, "item") else value
