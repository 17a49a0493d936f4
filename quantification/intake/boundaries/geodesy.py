"""Areas on the WGS 84 ellipsoid, and coordinate systems converted without the network."""

import json
import re
from typing import Any

import numpy as np
import pyproj
import shapely
from shapely.geometry.base import BaseGeometry

from quantification.errors import InputError
from quantification.intake.wording import quoted
from quantification.messages import joined, say

M2_PER_HECTARE = 10_000
# A datum shift less exact than this is mentioned.
GOOD_SHIFT_M = 5
# No tree grows further south, but the eastern Americas land there when latitude and longitude are swapped.
SOUTHERN_LIMIT = -60

_ELLIPSOID = pyproj.Geod(ellps="WGS84")
_NAMES_A_FILE = re.compile(r"PARAMETERFILE|PROJ4_GRIDS|\+(?!nadgrids=@null\s)\w*(?:grids|init|file)\s*=", re.IGNORECASE)
_CODE = re.compile(r"(?:EPSG|ESRI):\d+", re.IGNORECASE)


def polygons_of(geometry: BaseGeometry | np.ndarray) -> np.ndarray:
    """The polygons in any geometry, without the lines and points that overlays leave behind."""
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return parts[(shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(parts)]


def hectares(geometry: BaseGeometry | np.ndarray) -> float:
    """The geodesic area of valid polygons, whichever way their rings run."""
    rings = shapely.get_rings(shapely.orient_polygons(polygons_of(geometry)))
    if not len(rings):
        return 0.0
    each_ring = np.split(shapely.get_coordinates(rings), np.cumsum(shapely.get_num_coordinates(rings))[:-1])
    return sum(_ELLIPSOID.polygon_area_perimeter(ring[:, 0], ring[:, 1])[0] for ring in each_ring) / M2_PER_HECTARE


def to_geojson(geometry: BaseGeometry) -> dict[str, Any]:
    return json.loads(shapely.to_geojson(geometry))


def to_degrees(crs: pyproj.CRS) -> pyproj.Transformer:
    """From x and y to longitude and latitude, with what is installed, whatever PROJ_NETWORK says."""
    pyproj.network.set_network_enabled(False)
    return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)


def in_wgs84(points: np.ndarray, stated_crs: str | None) -> tuple[np.ndarray, list[str]]:
    """The points as longitude and latitude, and notes on the conversion."""
    notes: list[str] = []
    crs = None if stated_crs is None else _parse(stated_crs)
    if crs is None or crs.is_geographic:
        _check_degrees(points)
    if crs is not None and not crs.equals("EPSG:4326", ignore_axis_order=True):
        points, notes = _convert(points, crs)
    if points[:, 1].min() < SOUTHERN_LIMIT:
        raise InputError(
            say("The boundary lies in Antarctica. Longitude comes first: check that the two are not swapped.")
        )
    return points, notes


def _parse(stated: str) -> pyproj.CRS:
    if _NAMES_A_FILE.search(stated):
        raise InputError(say("The coordinate system relies on a separate grid file. Export the boundary in WGS 84."))
    try:
        crs = pyproj.CRS(stated) if _CODE.fullmatch(stated) else pyproj.CRS.from_wkt(stated)
    except pyproj.exceptions.CRSError:
        raise InputError(
            say("The coordinate system {stated} is not known. Export the file in WGS 84.", stated=quoted(stated))
        ) from None
    if not (crs.is_geographic or crs.is_projected):
        raise InputError(
            say("The coordinate system {crs} is no map of the Earth. Export the file in WGS 84.", crs=quoted(crs.name))
        )
    return crs


def _are_degrees(points: np.ndarray) -> np.ndarray:
    return (np.abs(points) <= (180, 90)).all(axis=1)


def _check_degrees(points: np.ndarray) -> None:
    fits = _are_degrees(points)
    if fits.all():
        return
    # As the file has it, with decimal points in any language.
    position = ", ".join(f"{value:.10g}" for value in points[fits.argmin()])
    if _are_degrees(points[:, ::-1]).all():
        raise InputError(
            say("The position {position} has its latitude first. Longitude must come first.", position=position)
        )
    raise InputError(
        say(
            "The position {position} is no longitude and latitude, though the file is meant to be in "
            "degrees. If it is in metres or feet, export it again in WGS 84, or with its true coordinate "
            "system stated.",
            position=position,
        )
    )


def _convert(points: np.ndarray, crs: pyproj.CRS) -> tuple[np.ndarray, list[str]]:
    name = quoted(crs.name)
    if crs.is_projected and _are_degrees(points).all():
        raise InputError(
            say("The coordinates look like degrees, but the file states the projected system {name}.", name=name)
        )
    try:
        transformer = to_degrees(crs)
        converted = np.column_stack(transformer.transform(points[:, 0], points[:, 1]))
    except pyproj.exceptions.ProjError:
        raise InputError(
            say("The coordinate system {name} cannot be converted. Export the file in WGS 84.", name=name)
        ) from None
    if not _are_degrees(converted).all():
        raise InputError(
            say("The coordinates do not fit the coordinate system that the file states, {name}.", name=name)
        )
    return converted, [joined([say("Converted from {name} to WGS 84.", name=name), _shift_caution(transformer)])]


def _shift_caution(transformer: pyproj.Transformer) -> str:
    try:
        accuracy_m = transformer.get_last_used_operation().accuracy
    except pyproj.exceptions.ProjError:
        accuracy_m = transformer.accuracy
    if accuracy_m < 0:
        return say("No shift between the two datums is known, so none was applied: check the position on the map.")
    return (
        say("Positions may be off by about {accuracy_m:.0f} m.", accuracy_m=accuracy_m)
        if accuracy_m > GOOD_SHIFT_M
        else ""
    )
