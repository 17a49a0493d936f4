"""Land or trees that two projects both claim."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from quantification.forestry.spatial import CHUNK, M_PER_DEGREE, Spots, as_degrees, has_location, search_tree
from quantification.intake.boundaries.geodesy import hectares, polygons_of

# Neighbours trace one fence a little differently. A shared piece that is nowhere this wide is not an overlap.
SLIVER_WIDTH_M = 1.0
SAME_TREE_M = 0.5
# Cells of about 5 km: a city takes tens of them. Stored footprints must be made again if this changes.
CELLS_PER_DEGREE = 20
# A footprint reaches this far around each point, so it serves `near_pairs` up to this distance.
FOOTPRINT_MARGIN_M = 1.0

# A prime, so that the rows of a grid do not fall on the same slots.
_SIEVE_SLOTS = 33_554_393


def overlap_hectares(a: BaseGeometry, b: BaseGeometry) -> float:
    """The geodesic area that two boundaries share, without slivers."""
    pieces = polygons_of(shapely.intersection(a, b))
    if not len(pieces):
        return 0.0
    points, piece_of_point = shapely.get_coordinates(pieces, return_index=True)
    corners = shapely.bounds(pieces)[piece_of_point, :2]
    points = (points - corners) * M_PER_DEGREE
    points[:, 0] *= np.cos(np.radians(corners[:, 1]))
    in_metres = shapely.set_coordinates(pieces.copy(), points)
    # Most pieces are wide on average, which is far quicker to tell.
    is_wide = shapely.area(in_metres) > SLIVER_WIDTH_M * shapely.length(in_metres)
    is_wide[~is_wide] = ~shapely.is_empty(shapely.buffer(in_metres[~is_wide], -SLIVER_WIDTH_M / 2))
    return hectares(pieces[is_wide])


def near_pairs(
    lat_a: ArrayLike, lon_a: ArrayLike, lat_b: ArrayLike, lon_b: ArrayLike, within_m: float = SAME_TREE_M
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Indices into a, indices into b and metres apart, in the order of a.

    Every tree that has one of the other side within reach appears, paired with its nearest. Further pairs are left out,
    so that a thousand rows on one spot in each file make two thousand pairs and not a million."""
    points_a, points_b = _Points.located(lat_a, lon_a), _Points.located(lat_b, lon_b)
    points_a = points_a.perhaps_near(points_b, within_m)
    a, b = points_a.spots(), points_b.perhaps_near(points_a, within_m).spots()
    near_a, their_b, metres_ab = _nearest_within(a.xyz, b.xyz, within_m)
    # Only the spots of a that were just found can be near any of b.
    near_b, found, metres_ba = _nearest_within(b.xyz, a.xyz[near_a], within_m)
    forward = _by_point(a, near_a, b, their_b, metres_ab)
    backward = _by_point(b, near_b, a, near_a[found], metres_ba)
    index_a, index_b = np.concatenate((forward[0], backward[1])), np.concatenate((forward[1], backward[0]))
    _, distinct = np.unique(index_a << 32 | index_b, return_index=True)
    return index_a[distinct], index_b[distinct], np.concatenate((forward[2], backward[2]))[distinct]


def _nearest_within(xyz: np.ndarray, others: np.ndarray, within_m: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    # The tree's bound is exclusive, and it compares squares.
    metres, nearest = search_tree(others).query(xyz, distance_upper_bound=within_m + 1e-6, workers=-1)
    near = np.flatnonzero(metres <= within_m)
    return near, nearest[near], metres[near]


def _by_point(
    spots: Spots, near: np.ndarray, others: Spots, nearest: np.ndarray, metres: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Every point on the near spots, with the first point on the nearest spot of the other side."""
    is_near = np.zeros(len(spots.sizes), dtype=bool)
    is_near[near] = True
    first_points = np.minimum.reduceat(others.members, np.cumsum(others.sizes) - others.sizes)
    sizes = spots.sizes[near]
    points = spots.members[np.repeat(is_near, spots.sizes)]
    return points, np.repeat(first_points[nearest], sizes), np.repeat(metres, sizes)


def footprint(latitude: ArrayLike, longitude: ArrayLike) -> list[int]:
    """The numbers of the grid cells that the points are in or next to, in order. Each fits a 32-bit integer.

    Two sets with a near pair always share a cell. A stray point adds its own cell, and nothing in between."""
    occupied = np.zeros(360 * 180 * CELLS_PER_DEGREE**2, dtype=bool)
    for cells in _Points.located(latitude, longitude).cells_around(FOOTPRINT_MARGIN_M, CELLS_PER_DEGREE):
        occupied[cells] = True
    return np.flatnonzero(occupied).tolist()


@dataclass(frozen=True)
class _Points:
    lat: np.ndarray
    lon: np.ndarray
    # Where each was in the caller's columns.
    indices: np.ndarray

    @staticmethod
    def located(latitude: ArrayLike, longitude: ArrayLike) -> "_Points":
        lat, lon = as_degrees(latitude), as_degrees(longitude)
        return _Points(lat, lon, np.arange(len(lat))).where(has_location(lat, lon))

    def where(self, kept: np.ndarray) -> "_Points":
        return self if kept.all() else _Points(self.lat[kept], self.lon[kept], self.indices[kept])

    def spots(self) -> Spots:
        spots = Spots.of(self.lat, self.lon)
        return Spots(spots.xyz, spots.sizes, self.indices[spots.members])

    def perhaps_near(self, others: "_Points", within_m: float) -> "_Points":
        """A sieve that keeps every point near one of the others, and few more, at a fraction of a search's cost."""
        # A degree of latitude is up to 0.7% shorter than one along the equator.
        reach_m = 1.01 * within_m + 0.05
        per_degree = max(int(0.5 / _degrees_east(reach_m, np.abs(others.lat).max(initial=0))), 1)
        marked = np.zeros(_SIEVE_SLOTS, dtype=bool)
        for cells in others.cells_around(reach_m, per_degree):
            marked[cells % _SIEVE_SLOTS] = True
        return self.where(marked[(_row_start(self.lat, per_degree) + _column(self.lon, per_degree)) % _SIEVE_SLOTS])

    def cells_around(self, reach_m: float, per_degree: int) -> Iterator[np.ndarray]:
        """The cells under the corners of a square around each point, which must be no larger than a cell."""
        for start in range(0, len(self.lat), CHUNK):
            lat, lon = self.lat[start : start + CHUNK], self.lon[start : start + CHUNK]
            north, east = reach_m / M_PER_DEGREE, _degrees_east(reach_m, lat)
            columns = _column(lon - east, per_degree), _column(lon + east, per_degree)
            for row_start in (_row_start(lat - north, per_degree), _row_start(lat + north, per_degree)):
                yield from (row_start + column for column in columns)


def _degrees_east(metres: float, latitude: np.ndarray) -> np.ndarray:
    return metres / M_PER_DEGREE / np.cos(np.radians(np.minimum(np.abs(latitude), 89.9)))


def _row_start(latitude: np.ndarray, per_degree: int) -> np.ndarray:
    return ((latitude + 90) * per_degree).astype(np.int64).clip(0, 180 * per_degree - 1) * 360 * per_degree


def _column(longitude: np.ndarray, per_degree: int) -> np.ndarray:
    return ((longitude + 540) * per_degree).astype(np.int64) % (360 * per_degree)
