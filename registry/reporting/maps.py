"""What a map shows. The caller decides which tables the viewer may see."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from django.http import HttpRequest, JsonResponse
from pydantic import BaseModel

from quantification.errors import InputError
from quantification.forestry.map_layers import display_boundary, points_in_view
from quantification.forestry.spatial import as_degrees, has_location
from quantification.intake.extract import ROW, SET_ASIDE
from quantification.intake.parquet import open_parquet
from quantification.intake.spec import Column, TableSpec
from quantification.intake.values.choices import choice_in_words
from quantification.messages import Prose, say
from quantification.messages.message import KEEP_MESSAGE
from quantification.messages.storing import translated
from registry.core import files
from registry.core.api import error_body
from registry.projects.models import Project
from registry.reporting import land
from registry.reporting.slots import FilledSlot, has_places, holds_trees
from registry.reporting.wording import clean_label

MOST_POINTS = 2000
AXES = ["latitude", "longitude"]
Kind = Literal["trees", "plots", "points"]


class Point(BaseModel):
    latitude: float
    longitude: float
    # One for each of the layer's `columns`.
    values: list[Annotated[str | float | None, KEEP_MESSAGE]]
    # A dead tree, or a point that is not on canopy.
    faint: bool


class Cluster(BaseModel):
    latitude: float
    longitude: float
    count: int


class Layer(BaseModel):
    """A table's counted rows in the view: as `points` if they are few, and otherwise as `clusters`."""

    title: Prose
    kind: Kind
    columns: list[Prose]
    total: int
    points: list[Point]
    clusters: list[Cluster]


class MapData(BaseModel):
    """`boundary` (GeoJSON, simplified for drawing) and `bounds` (west, south, east, north) come without a `bbox`."""

    boundary: dict[str, Any] | None = None
    bounds: list[float] | None = None
    layers: list[Layer]


@dataclass(frozen=True)
class _Source:
    title: str
    spec: TableSpec
    extract: str

    @property
    def kind(self) -> Kind:
        if any(column.name == "plot" for column in self.spec.columns):
            return "plots"
        return "trees" if holds_trees(self.spec) else "points"

    @property
    def columns(self) -> list[Column]:
        if self.kind == "plots":
            return [self.spec.column("plot")]
        return [column for column in self.spec.columns if column.name not in AXES]

    @property
    def places(self) -> pa.Table:
        return _places(self.extract, by_plot=self.kind == "plots")


def map_data(project: Project, slots: list[FilledSlot], bbox: str | None = None) -> MapData:
    sources = [
        _Source(place.slot.label, place.slot.spec, place.extract_id)
        for place in slots
        if place.ready and has_places(place.slot.spec)
    ]
    if bbox:
        return MapData(layers=[_layer(source, _parse(bbox)) for source in sources])
    boundary, box = _outline(tuple(land.geometries_of(project)))
    boxes = [box] * bool(box) + [_most_of(source.places) for source in sources if len(source.places)]
    bounds = [*np.min(boxes, axis=0)[:2], *np.max(boxes, axis=0)[2:]] if boxes else None
    return MapData(
        boundary=boundary, bounds=bounds, layers=[_layer(source, [-180, -90, 180, 90]) for source in sources]
    )


def map_response(request: HttpRequest, project: Project, slots: list[FilledSlot]) -> JsonResponse:
    """The answer at the `map_url` of the template reporting/_map.html."""
    try:
        data = map_data(project, slots, request.GET.get("bbox")).model_dump()
    except InputError as error:
        return JsonResponse(error_body("invalid", str(error), error.problems), status=400)
    return JsonResponse(translated(data))


def outline_response(geometry: str) -> JsonResponse:
    """Like `map_response`, for one boundary alone."""
    boundary, box = _outline((geometry,))
    return JsonResponse(MapData(boundary=boundary, bounds=box, layers=[]).model_dump())


def _parse(bbox: str) -> list[float]:
    try:
        return [float(edge) for edge in bbox.split(",")]
    except ValueError:
        return []


@lru_cache(maxsize=16)
def _outline(geometries: tuple[str, ...]) -> tuple[dict[str, Any] | None, list[float]]:
    boundary = land.union_of(list(geometries))
    return (None, []) if boundary is None else (display_boundary(boundary), list(boundary.bounds))


def _most_of(places: pa.Table) -> list[float]:
    """The box of all but the outermost points, so that a stray one does not make the first view a continent."""
    step = max(len(places) // 100_000, 1)
    (south, north), (west, east) = (
        np.quantile(as_degrees(places[axis])[::step], [0.02, 0.98], method="nearest") for axis in AXES
    )
    return [west, south, east, north]


# Stored files never change, so what is cached under a hash is never stale.
@lru_cache(maxsize=4)
def _places(extract: str, *, by_plot: bool) -> pa.Table:
    """The located rows that count, each with its `index` in the extract."""
    with files.local_path(extract) as path, open_parquet(path) as file:
        table = file.read([*AXES, SET_ASIDE, *["plot"] * by_plot])
    lat, lon = (as_degrees(table[axis]) for axis in AXES)
    kept = np.flatnonzero(has_location(lat, lon) & pc.is_null(table[SET_ASIDE]).to_numpy())
    if by_plot:
        plots = table["plot"].take(kept).fill_null("").combine_chunks().dictionary_encode().indices
        kept = kept[np.unique(plots, return_index=True)[1]]
    return pa.table({"latitude": lat[kept], "longitude": lon[kept], "index": kept.astype(np.int32)})


def _layer(source: _Source, view: list[float]) -> Layer:
    found = points_in_view(source.places, view, limit=MOST_POINTS)
    names = [column.name for column in source.columns] + [ROW]
    rows = _rows_at(source.extract, names, np.array([point["index"] for point in found["points"]], int))
    choices = [column.name for column in source.columns if column.kind == "choice"]
    points = [
        Point(
            latitude=point["latitude"],
            longitude=point["longitude"],
            values=[choice_in_words(value) if name in choices else _shown(value) for name, value in row.items()],
            faint=any(row[name] in ("other", "dead") for name in choices),
        )
        for point, row in zip(found["points"], rows, strict=True)
    ]
    columns = [*map(clean_label, source.columns), say("Row in the file")]
    return Layer.model_validate(
        found | {"title": source.title, "kind": source.kind, "columns": columns, "points": points}
    )


def _rows_at(extract: str, names: list[str], indices: np.ndarray) -> list[dict[str, Any]]:
    """`indices` ascend. Only the parts of the file that hold one are read."""
    rows: list[dict[str, Any]] = []
    if not len(indices):
        return rows
    with files.local_path(extract) as path, open_parquet(path) as file:
        start = 0
        for group in range(file.num_row_groups):
            end = start + file.metadata.row_group(group).num_rows
            if len(here := indices[(indices >= start) & (indices < end)]):
                rows += file.read_row_group(group, names).select(names).take(here - start).to_pylist()
            start = end
    return rows


def _shown(value: Any) -> str | float | None:
    return round(value, 2) if isinstance(value, float) else None if value is None else str(value)
