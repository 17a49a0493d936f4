"""What a map needs, small enough to send to a browser however large the project."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import shapely
from shapely.geometry.base import BaseGeometry

from quantification.errors import InputError
from quantification.forestry.spatial import M_PER_DEGREE, SPOT_DEGREES, as_degrees, has_location
from quantification.intake.boundaries.geodesy import polygons_of, to_geojson
from quantification.messages import say

# More clusters than this across a view would cover each other.
CLUSTERS_ACROSS = 20
DISPLAY_VERTICES = 20_000
# Tried in turn, until the boundary is small enough.
DISPLAY_TOLERANCES_M = (0.5, 2, 8, 32, 128)
# About 10 cm.
DISPLAY_DECIMALS = 6


def points_in_view(table: pa.Table, bbox: Sequence[float], *, limit: int) -> dict[str, Any]:
    """`{"total", "points", "clusters"}` for a view of west, south, east, north. One of the two lists is empty.

    Up to `limit` rows come as points, with every column of the table, so pass only the columns that may be shown. More
    come as at most `limit` clusters, each with a `latitude`, `longitude` and `count`."""
    west, south, east, north = _view(bbox)
    lat, lon = as_degrees(table["latitude"]), as_degrees(table["longitude"])
    in_view = (lat >= south) & (lat <= north) & (lon >= west) & (lon <= east) & has_location(lat, lon)
    total = int(np.count_nonzero(in_view))
    if total <= limit:
        rows = table.filter(in_view).to_pylist()
        points = [{name: _for_json(value) for name, value in row.items()} for row in rows]
        return {"total": total, "points": points, "clusters": []}
    if total < len(table):
        lat, lon = lat[in_view], lon[in_view]
    across = min(CLUSTERS_ACROSS, math.isqrt(max(limit, 1)))
    return {"total": total, "points": [], "clusters": _clusters(lat, lon, (west, south, east, north), across)}


def _view(bbox: Sequence[float]) -> tuple[float, float, float, float]:
    if len(bbox) != 4 or not all(map(math.isfinite, bbox)) or bbox[0] > bbox[2] or bbox[1] > bbox[3]:
        raise InputError(say("A view is four numbers in this order: west, south, east, north."), field="bbox")
    return max(bbox[0], -180), max(bbox[1], -90), min(bbox[2], 180), min(bbox[3], 90)


def _for_json(value: object) -> object:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


def _clusters(lat: np.ndarray, lon: np.ndarray, view: Sequence[float], across: int) -> list[dict[str, float]]:
    west, south, east, north = view
    # Cells are a power of two in size and fixed to the Earth, so that clusters stay put while the map is dragged.
    span = max(east - west, north - south, SPOT_DEGREES)
    size = 2.0 ** math.ceil(math.log2(span / max(across - 1, 1)))

    def cell(degrees: np.ndarray, least: float) -> np.ndarray:
        return np.minimum((degrees / size - math.floor(least / size)).astype(np.intp), across - 1)

    cells = cell(lat, south) * across + cell(lon, west)
    counts, lat_sums, lon_sums = (np.bincount(cells, weights) for weights in (None, lat, lon))
    return [
        {
            "latitude": round(float(lat_sums[index] / counts[index]), DISPLAY_DECIMALS),
            "longitude": round(float(lon_sums[index] / counts[index]), DISPLAY_DECIMALS),
            "count": int(counts[index]),
        }
        for index in np.flatnonzero(counts)
    ]


def display_boundary(boundary: BaseGeometry, *, max_vertices: int = DISPLAY_VERTICES) -> dict[str, Any]:
    """A GeoJSON geometry for drawing, never for measuring. Every parcel and hole stays, even past `max_vertices`."""
    parts = polygons_of(boundary)
    for tolerance_m in DISPLAY_TOLERANCES_M:
        if shapely.get_num_coordinates(parts).sum() <= max_vertices:
            break
        parts = shapely.simplify(parts, tolerance_m / M_PER_DEGREE)
    return to_geojson(shapely.transform(shapely.MultiPolygon(list(parts)), lambda xy: xy.round(DISPLAY_DECIMALS)))
