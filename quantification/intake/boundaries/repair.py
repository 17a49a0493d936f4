"""Makes one valid area of a file's polygons, and states each thing that this changed."""

import numpy as np
import shapely

from quantification.errors import InputError
from quantification.intake.boundaries.drawing import Drawing
from quantification.intake.boundaries.geodesy import hectares, in_wgs84, polygons_of
from quantification.messages import joined, say

# One square metre. Less is rounding along shared edges.
LEAST_STATED_OVERLAP_HA = 0.0001
# Repair and union take time and memory for each crossing, and corners in the wrong order make millions.
MAX_CROSSINGS = 100_000

_EDGES_SAMPLED = 200


def merge(drawing: Drawing) -> shapely.MultiPolygon:
    _drop_short_rings(drawing)
    if not drawing.polygons:
        raise _no_area(drawing)
    if drawing.ignored:
        drawing.notes.append(say("Only polygons count. Ignored: {ignored}.", ignored=drawing.ignored_text()))
    polygons = _repaired(drawing, _polygons(drawing))
    if not len(polygons):
        raise _no_area(drawing)
    # This union is far quicker than the plain one on many separate parcels, but slow on copies of one.
    distinct = list(dict(zip(shapely.to_wkb(polygons), polygons, strict=True)).values())
    union = polygons_of(shapely.disjoint_subset_union_all(distinct))
    overlap = hectares(polygons) - hectares(union)
    if overlap >= LEAST_STATED_OVERLAP_HA and shapely.area(polygons).sum() > shapely.area(union).sum() * (1 + 1e-9):
        drawing.notes.append(
            say("Polygons overlap. Land is counted once, which takes {overlap:,.4f} ha off their sum.", overlap=overlap)
        )
    # One order and one direction of rings, so that the same land gives the same geometry.
    return shapely.orient_polygons(shapely.normalize(shapely.multipolygons(union)))


def _no_area(drawing: Drawing) -> InputError:
    found = say("It has {ignored}.", ignored=drawing.ignored_text()) if drawing.ignored else ""
    advice = say("A line has no area, even if it is closed: draw it as a polygon.") if drawing.ignored["line"] else ""
    return InputError(joined([say("The file has no polygon that encloses an area."), found, advice]))


def _drop_short_rings(drawing: Drawing) -> None:
    def encloses(ring: np.ndarray) -> bool:
        return len(ring) > 3 or (len(ring) == 3 and bool((ring[0] != ring[-1]).any()))

    given = list(zip(drawing.polygons, drawing.labels, strict=True))
    short = [label for rings, label in given if not all(map(encloses, rings))]
    drawing.note(say("Rings of fewer than three corners were left out"), short)
    drawing.polygons = [list(filter(encloses, rings)) for rings, _ in given if encloses(rings[0])]
    drawing.labels = [label for rings, label in given if encloses(rings[0])]


def _polygons(drawing: Drawing) -> np.ndarray:
    rings = [ring for polygon in drawing.polygons for ring in polygon]
    polygon_of_ring = np.repeat(np.arange(len(drawing.polygons)), [len(polygon) for polygon in drawing.polygons])
    sizes = np.array([len(ring) for ring in rings])
    points, notes = in_wgs84(np.concatenate(rings), drawing.crs)
    drawing.notes += notes
    ends = np.cumsum(sizes)
    is_open = (points[ends - sizes] != points[ends - 1]).any(axis=1)
    drawing.note(say("Open rings were closed"), [drawing.labels[index] for index in polygon_of_ring[is_open]])
    closed = shapely.linearrings(points, indices=np.repeat(np.arange(len(rings)), sizes))
    _check_edges(closed)
    return shapely.polygons(closed, indices=polygon_of_ring)


def _check_edges(rings: np.ndarray) -> None:
    points, ring_of_point = shapely.get_coordinates(rings, return_index=True)
    is_edge = ring_of_point[:-1] == ring_of_point[1:]
    starts, ends = points[:-1][is_edge], points[1:][is_edge]
    if (np.abs(starts[:, 0] - ends[:, 0]) > 180).any():
        raise InputError(say("A polygon crosses the 180th meridian. Cut it in two along that line."))
    if _estimate_crossings(starts, ends) > max(MAX_CROSSINGS, len(starts)):
        raise InputError(
            say("The outlines cross too often to be repaired. Check that the corners are in the right order.")
        )


def _estimate_crossings(starts: np.ndarray, ends: np.ndarray) -> float:
    """From evenly spread edges, each compared with all."""

    def straddles(a: np.ndarray, b: np.ndarray, c: np.ndarray, d: np.ndarray) -> np.ndarray:
        (x, y), (cx, cy), (dx, dy) = (b - a).T, (c - a).T, (d - a).T
        return (x * cy - y * cx) * (x * dy - y * dx) < 0

    (west, south), (east, north) = np.minimum(starts, ends).T.copy(), np.maximum(starts, ends).T.copy()
    sample = np.unique(np.linspace(0, len(starts) - 1, _EDGES_SAMPLED).astype(int))
    crossings = 0
    for i in sample:
        near = np.flatnonzero((west <= east[i]) & (east >= west[i]) & (south <= north[i]) & (north >= south[i]))
        edge, others = (starts[i], ends[i]), (starts[near], ends[near])
        crossings += int((straddles(*edge, *others) & straddles(*others, *edge)).sum())
    return crossings / len(sample) * len(starts) / 2


def _repaired(drawing: Drawing, polygons: np.ndarray) -> np.ndarray:
    invalid = np.flatnonzero(~shapely.is_valid(polygons))
    reasons = shapely.is_valid_reason(polygons[invalid])
    polygons[invalid] = shapely.make_valid(polygons[invalid], method="structure", keep_collapsed=False)
    repairs: dict[str, list[str]] = {}
    for index, reason in zip(invalid, reasons, strict=True):
        repairs.setdefault(_repair_made(polygons[index], reason), []).append(drawing.labels[index])
    for what, labels in repairs.items():
        drawing.note(what, labels)
    return polygons_of(polygons)


def _repair_made(repaired: shapely.Geometry, reason: str) -> str:
    if repaired.is_empty:
        return say("Polygons that enclose no area were left out")
    if reason.startswith("Hole lies outside"):
        return say("A hole that lies outside its outline was counted as an area of its own")
    return say(
        "Outlines that cross or touch themselves were repaired, keeping the land that they enclose, less any holes"
    )
