"""Random samples that anyone can repeat from the recorded seed.

All chance comes from SHA-256 of the UTF-8 text `seed:label`, so no library's generator is involved. A larger sample
with the same seed starts with the smaller one. The steps are set out in docs/boundaries.md: changing them breaks
every recorded draw."""

import hashlib
import heapq
import html
import itertools
import math
import re
import struct
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeVar
from xml.etree import ElementTree

import numpy as np
import pyproj
import shapely
from shapely.geometry.base import BaseGeometry

from quantification.errors import InputError
from quantification.forestry.spatial import CHUNK
from quantification.intake.boundaries.geodesy import polygons_of, to_degrees
from quantification.messages import say

Id = TypeVar("Id", str, int)

# About a centimetre. Rounding also hides the last digits, in which platforms may differ.
DECIMALS = 7
MAX_TRIES = 2_000_000
# Grid points in the boxes around the parcels: 1.25 million hectares at 25 m.
MAX_GRID_POINTS = 20_000_000

_TRIES_AT_ONCE = 1000
_NOT_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


@dataclass(frozen=True)
class Site:
    """A place for a crew to visit. Drawn points are named 1, 2, 3 in the order of the draw."""

    name: str
    latitude: float
    longitude: float
    description: str = ""


def draw_sites(ids: Iterable[Id], size: int, seed: str) -> list[Id]:
    """The `size` distinct ids with the lowest hashes, or all if there are fewer. Their given order does not matter."""
    _check(size, seed)
    return heapq.nsmallest(size, set(ids), key=lambda site: _hash(seed, site))


def draw_points(boundary: BaseGeometry, size: int, seed: str) -> list[Site]:
    """Points spread at random over the boundary's area."""
    _check(size, seed)
    parcels = _parcels(boundary)
    shapely.prepare(parcels)
    west, south, east, north = shapely.bounds(parcels).T
    running_area = np.cumsum((east - west) * (north - south))
    found: list[tuple[float, float]] = []
    for first in range(0, MAX_TRIES, _TRIES_AT_ONCE):
        u = np.array([_fractions(seed, f"point:{attempt}") for attempt in range(first, first + _TRIES_AT_ONCE)]).T
        box = np.searchsorted(running_area, u[0] * running_area[-1])
        lon = (west[box] + u[1] * (east - west)[box]).round(DECIMALS)
        lat = (south[box] + u[2] * (north - south)[box]).round(DECIMALS)
        # A degree of longitude holds less land towards the poles.
        kept = (u[3] < np.cos(np.radians(lat))) & shapely.contains_xy(parcels[box], lon, lat)
        found += zip(lat[kept].tolist(), lon[kept].tolist(), strict=True)
        if len(found) >= size:
            return _numbered(found[:size])
    raise InputError(say("The boundary is too thin for {size:,} random points to be placed in it.", size=size))


def draw_grid(boundary: BaseGeometry, grid_m: float, size: int, seed: str) -> list[Site]:
    """Distinct points of a square grid laid at random over the boundary, or all if it holds fewer than `size`."""
    _check(size, seed)
    if not 0 < grid_m < math.inf:
        raise InputError(say("The grid's spacing must be above 0."))
    grid = _Grid(_parcels(boundary), grid_m, seed)
    nodes = grid.nodes_inside()
    if not len(nodes):
        raise InputError(say("The boundary is too small to hold any point of a {grid_m:g} m grid.", grid_m=grid_m))
    chosen: dict[int, None] = {}
    for attempt in itertools.count():
        chosen[int.from_bytes(_hash(seed, f"node:{attempt}"), "big") % len(nodes)] = None
        if len(chosen) == min(size, len(nodes)):
            break
    rows, columns = nodes[list(chosen)].T
    lon, lat = grid.degrees(rows, columns)
    return _numbered(zip(lat.tolist(), lon.tolist(), strict=True))


class _Grid:
    """On an equal-area map centred on the boundary, so that every node stands for the same amount of land."""

    def __init__(self, parcels: np.ndarray, grid_m: float, seed: str) -> None:
        west, south = shapely.bounds(parcels[0])[:2]
        self.parcels = parcels
        self.grid_m = grid_m
        self.map = to_degrees(pyproj.CRS(proj="laea", lon_0=float(west), lat_0=float(south), datum="WGS84"))
        self.shift_east, self.shift_north = _fractions(seed, "grid")[:2]

    def degrees(self, rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        lon, lat = self.map.transform(
            (columns + self.shift_east) * self.grid_m, (rows + self.shift_north) * self.grid_m
        )
        return lon.round(DECIMALS), lat.round(DECIMALS)

    def nodes_inside(self) -> np.ndarray:
        """Rows and columns, from south to north and then from west to east."""
        # Long edges bend on the map, so they are cut up before their box is taken.
        edges = shapely.segmentize(self.parcels, 0.01)
        on_map = shapely.transform(edges, lambda x, y: self.map.transform(x, y, direction="INVERSE"), interleaved=False)
        boxes = np.floor(shapely.bounds(on_map) / self.grid_m) + np.array([-1, -1, 2, 2])
        if not np.prod(boxes[:, 2:] - boxes[:, :2], axis=1).sum() <= MAX_GRID_POINTS:
            raise InputError(
                say(
                    "The boundary is too large for a {grid_m:g} m grid. Divide it into smaller areas.",
                    grid_m=self.grid_m,
                )
            )
        shapely.prepare(self.parcels)
        found = []
        for parcel, (west, south, east, north) in zip(self.parcels, boxes.astype(np.int32), strict=True):
            count = (north - south) * (east - west)
            for start in range(0, count, CHUNK):
                offsets = np.divmod(np.arange(start, min(start + CHUNK, count), dtype=np.int32), east - west)
                rows, columns = offsets[0] + south, offsets[1] + west
                inside = shapely.contains_xy(parcel, *self.degrees(rows, columns))
                found.append(np.column_stack((rows[inside], columns[inside])))
        nodes = np.concatenate(found)
        return nodes[np.lexsort((nodes[:, 1], nodes[:, 0]))]


def _check(size: int, seed: str) -> None:
    if size < 1:
        raise InputError(say("A sample needs a size of at least 1."))
    if not seed:
        raise InputError(say("A draw needs a seed."))


def _hash(seed: str, label: object) -> bytes:
    return hashlib.sha256(f"{seed}:{label}".encode()).digest()


def _fractions(seed: str, label: str) -> list[float]:
    """Four numbers from 0 to 1."""
    return [number / 2**64 for number in struct.unpack(">4Q", _hash(seed, label))]


def _parcels(boundary: BaseGeometry) -> np.ndarray:
    """In the order of their boxes' west, south, east and north edges, whatever order the file had."""
    parcels = polygons_of(shapely.normalize(boundary))
    if not len(parcels):
        raise InputError(say("The boundary has no area to draw from."))
    return parcels[np.lexsort(shapely.bounds(parcels).T[::-1])]


def _numbered(places: Iterable[tuple[float, float]]) -> list[Site]:
    return [Site(str(number), latitude, longitude) for number, (latitude, longitude) in enumerate(places, start=1)]


def to_kml(points: Iterable[Site], *, title: str = say("Sample")) -> bytes:
    """A KML file in UTF-8, with one placemark a site. A site without a location is listed, but has no pin."""

    def add(parent: ElementTree.Element, tag: str, text: str = "") -> ElementTree.Element:
        element = ElementTree.SubElement(parent, tag)
        element.text = _NOT_IN_XML.sub("\ufffd", text)
        return element

    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add(root, "Document")
    add(document, "name", title)
    for site in points:
        placemark = add(document, "Placemark")
        add(placemark, "name", site.name)
        if site.description:
            # Viewers show a description as HTML, so it is escaped for that as well as for XML.
            add(placemark, "description", html.escape(site.description))
        if math.isfinite(site.latitude) and math.isfinite(site.longitude):
            add(
                add(placemark, "Point"),
                "coordinates",
                f"{site.longitude:.{DECIMALS}f},{site.latitude:.{DECIMALS}f}",
            )
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True)
