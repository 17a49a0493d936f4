"""Distances between trees, in metres.

Points are placed in space on the WGS 84 ellipsoid, so no map projection has to suit them all. A straight line between
two of them is within a millimetre of the distance over the ground up to 9 km."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

# WGS 84.
EQUATORIAL_RADIUS_M = 6_378_137.0
FLATTENING = 1 / 298.257223563
M_PER_DEGREE = EQUATORIAL_RADIUS_M * np.pi / 180
# Points in one cell of this size, about a centimetre, are on the same spot.
SPOT_DEGREES = 1e-7

# Work is done this many points at a time, so that it stays in the processor's cache and memory stays flat.
CHUNK = 2**16
_SAMPLE_STEP = 251

# A protocol and the inventory checks ask about the same trees in one job, so the last answer is kept, by their hash.
_last_answer: dict[bytes, np.ndarray] = {}


def in_chunks(compute: Callable[[slice], np.ndarray], size: int) -> np.ndarray:
    """What `compute` gives for `size` rows, worked out for a slice of them at a time."""
    first = compute(slice(0, CHUNK))
    whole = np.empty((size, *first.shape[1:]), first.dtype)
    whole[:CHUNK] = first
    for start in range(CHUNK, size, CHUNK):
        part = slice(start, start + CHUNK)
        whole[part] = compute(part)
    return whole


def as_degrees(values: ArrayLike) -> np.ndarray:
    """A numpy, pandas or Arrow column as floats, with NaN for blanks."""
    return np.asarray(values, dtype=float)


def has_location(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """Blanks, impossible values and 0, 0, which databases write for a blank, are no location."""
    return (np.abs(latitude) <= 90) & (np.abs(longitude) <= 180) & ((latitude != 0) | (longitude != 0))


def nearest_neighbour_m(latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """Each tree's distance to the nearest other: 0 on a shared spot, NaN with no location, inf if it has no other."""
    lat, lon = as_degrees(latitude), as_degrees(longitude)
    located = has_location(lat, lon)
    kept = slice(None) if located.all() else located
    lat, lon = np.ascontiguousarray(lat[kept]), np.ascontiguousarray(lon[kept])
    digest = hashlib.sha256(lat.data)
    digest.update(lon.data)
    distances = _last_answer.get(digest.digest())
    if distances is None:
        _last_answer.clear()
        distances = _last_answer[digest.digest()] = _nearest(lat, lon)
    result = np.full(len(located), np.nan)
    result[kept] = distances
    return result


def _nearest(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    # The search needs more memory than any other step, and cannot use what Arrow has freed but kept.
    pa.default_memory_pool().release_unused()
    spots = Spots.of(latitude, longitude)
    tree = search_tree(spots.xyz)
    distances = np.zeros(len(spots.xyz))
    alone = np.flatnonzero(spots.sizes == 1)
    for start in range(0, len(alone), CHUNK):
        chunk = alone[start : start + CHUNK]
        distances[chunk] = _to_nearest_other(tree, spots.xyz[chunk])
    del tree, alone
    result = np.empty(len(latitude))
    result[spots.members] = np.repeat(distances, spots.sizes)
    return result


def _to_nearest_other(tree: Any, xyz: np.ndarray) -> np.ndarray:
    """A search with a bound is quicker, so a sample sets one. The points that it fails are searched for without."""

    def search(points: np.ndarray, within_m: float = np.inf) -> np.ndarray:
        return tree.query(points, k=[2], distance_upper_bound=within_m, workers=-1)[0][:, 0]

    metres = search(xyz, 1.1 * np.quantile(search(xyz[::_SAMPLE_STEP]), 0.95, method="higher"))
    beyond = np.isinf(metres)
    metres[beyond] = search(xyz[beyond])
    return metres


def search_tree(xyz: np.ndarray) -> Any:
    # Imported late: it is slow to load, and most commands never measure a distance.
    from scipy.spatial import cKDTree

    return cKDTree(xyz, leafsize=32, balanced_tree=False)


@dataclass(frozen=True)
class Spots:
    """The distinct places among some points, with neighbours mostly next to each other.

    A k-d tree takes quadratic time over repeats of one point, and is several times quicker on points in this order."""

    xyz: np.ndarray
    # How many points are on each spot, and the points' indices, spot after spot.
    sizes: np.ndarray
    members: np.ndarray

    @staticmethod
    def of(latitude: np.ndarray, longitude: np.ndarray) -> "Spots":
        keys = in_chunks(lambda part: _z_order(latitude[part], longitude[part]), len(latitude))
        members = np.argsort(keys)
        keys = keys[members]
        starts = np.flatnonzero(np.concatenate(([len(keys) > 0], keys[1:] != keys[:-1])))
        del keys
        # The least coordinates stand for a spot, so that the order of rows makes no difference.
        lat, lon = (
            degrees[members] if len(starts) == len(members) else np.minimum.reduceat(degrees[members], starts)
            for degrees in (latitude, longitude)
        )
        xyz = in_chunks(lambda part: _in_space(lat[part], lon[part]), len(starts))
        return Spots(xyz, np.diff(starts, append=len(members)), members)


def _z_order(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    return _spread_bits(latitude + 90) << np.uint64(1) | _spread_bits(longitude + 180)


def _spread_bits(degrees: np.ndarray) -> np.ndarray:
    """Each cell number with a 0 between its bits. Two of these, interleaved, order points along a Z curve."""
    bits = np.rint(degrees / SPOT_DEGREES).astype(np.uint64)
    for shift in (16, 8, 4, 2, 1):
        bits |= bits << np.uint64(shift)
        bits &= np.uint64((2**64 - 1) // (2**shift + 1))
    return bits


def _in_space(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    eccentricity_squared = FLATTENING * (2 - FLATTENING)
    lat, lon = np.radians(latitude), np.radians(longitude)
    sine = np.sin(lat)
    normal = EQUATORIAL_RADIUS_M / np.sqrt(1 - eccentricity_squared * sine**2)
    from_axis = normal * np.cos(lat)
    return np.column_stack(
        (from_axis * np.cos(lon), from_axis * np.sin(lon), normal * (1 - eccentricity_squared) * sine)
    )
