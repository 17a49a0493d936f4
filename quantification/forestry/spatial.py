"""Distances between trees, in metres.

Points are placed in space on the WGS 84 ellipsoid, so no map projection has to suit them all. A straight line between
two of them is within a millimetre of the distance over the ground up to 9 km."""

import hashlib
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

# A protocol and the inventory checks ask about the same trees in one job, so the last answer is kept, by their hash.
_last_answer: dict[bytes, np.ndarray] = {}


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
    lat, lon = lat[located], lon[located]
    digest = hashlib.sha256(lat.data)
    digest.update(lon.data)
    distances = _last_answer.get(digest.digest())
    if distances is None:
        _last_answer.clear()
        distances = _last_answer[digest.digest()] = _nearest(lat, lon)
    result = np.full(len(located), np.nan)
    result[located] = distances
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
        distances[chunk] = tree.query(spots.xyz[chunk], k=[2], workers=-1)[0][:, 0]
    result = np.empty(len(latitude))
    result[spots.members] = np.repeat(distances, spots.sizes)
    return result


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
        keys = np.empty(len(latitude), dtype=np.uint64)
        for start in range(0, len(keys), CHUNK):
            part = slice(start, start + CHUNK)
            keys[part] = _spread_bits(latitude[part] + 90) << np.uint64(1) | _spread_bits(longitude[part] + 180)
        members = np.argsort(keys)
        keys = keys[members]
        starts = np.flatnonzero(np.concatenate(([len(keys) > 0], keys[1:] != keys[:-1])))
        # The least coordinates stand for a spot, so that the order of rows makes no difference.
        lat, lon = (np.minimum.reduceat(degrees[members], starts) for degrees in (latitude, longitude))
        xyz = np.empty((len(starts), 3))
        for start in range(0, len(xyz), CHUNK):
            part = slice(start, start + CHUNK)
            xyz[part] = _in_space(lat[part], lon[part])
        return Spots(xyz, np.diff(starts, append=len(keys)), members)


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
