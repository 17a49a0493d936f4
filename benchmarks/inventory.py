"""Writes a made-up tree inventory: 8 columns, 300 species, and every tree about 8 m from its neighbours.

usage: python benchmarks/inventory.py FILE ROWS [--compact]"""

import csv
import math
from argparse import ArgumentParser
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow as pa
from pyarrow import csv as arrow_csv

from quantification.forestry.species import TABLE, lookup

SPECIES = 300
SPACING_M = 8
SOUTH_WEST = (41.0, 2.0)
_M_PER_DEGREE = 111_000
_BLOCK_ROWS = 500_000
Metres = TypeVar("Metres", float, np.ndarray)


def write_inventory(
    path: Path, rows: int, *, compact: bool = False, corner: tuple[float, float] = SOUTH_WEST, seed: int = 1
) -> None:
    """Ten million rows fit in 500 MB only if `compact`: species codes, whole metres of height and planting years."""
    random = np.random.default_rng(seed)
    names = pa.array(_species(compact))
    ids = random.permutation(rows) + 1
    options = arrow_csv.WriteOptions(include_header=False, quoting_style="none")
    with path.open("wb") as file:
        file.write(b"tree_id,species,dbh_cm,height_m,status,latitude,longitude,planted_on\n")
        for start in range(0, rows, _BLOCK_ROWS):
            index = np.arange(start, min(start + _BLOCK_ROWS, rows))
            arrow_csv.write_csv(
                _block(random, ids[index], names, _places(random, index, rows, corner), compact), file, options
            )


def boundary(rows: int, corner: tuple[float, float] = SOUTH_WEST) -> dict[str, object]:
    """A GeoJSON polygon around all the trees."""
    south, west = _degrees(-SPACING_M, -SPACING_M, corner)
    north, east = _degrees(_side(rows) * SPACING_M, _side(rows) * SPACING_M, corner)
    ring = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return {"type": "Polygon", "coordinates": [ring]}


def _block(
    random: np.random.Generator, ids: np.ndarray, names: pa.Array, places: tuple[np.ndarray, np.ndarray], compact: bool
) -> pa.Table:
    size = len(ids)
    dbh = np.clip(random.gamma(3, 10, size), 2.5, 200).round(1)
    height = (1.3 + dbh**0.7 * random.uniform(0.8, 1.2, size)).round(0 if compact else 1)
    days = random.integers(0, 7000, size)
    planted = 2000 + days // 366 if compact else np.datetime64("2000-01-01") + days
    status = pa.array(["live" if compact else "alive", "dead", "stump"]).take(
        random.choice(3, size, p=[0.97, 0.02, 0.01])
    )
    lat, lon = (degrees.round(5 if compact else 6) for degrees in places)
    columns = [ids, names.take(random.integers(0, SPECIES, size)), dbh, height, status, lat, lon, planted]
    return pa.table(columns, names=[str(number) for number in range(len(columns))])


def _places(
    random: np.random.Generator, index: np.ndarray, rows: int, corner: tuple[float, float]
) -> tuple[np.ndarray, np.ndarray]:
    north, east = (steps * SPACING_M + random.uniform(-0.4, 0.4, len(index)) for steps in divmod(index, _side(rows)))
    return _degrees(north, east, corner)


def _side(rows: int) -> int:
    return math.ceil(math.sqrt(rows))


def _degrees(north_m: Metres, east_m: Metres, corner: tuple[float, float]) -> tuple[Metres, Metres]:
    latitude, longitude = corner
    return latitude + north_m / _M_PER_DEGREE, longitude + east_m / _M_PER_DEGREE / math.cos(math.radians(latitude))


def _species(as_codes: bool) -> list[str]:
    with TABLE.open(encoding="utf-8", newline="") as file:
        coded = [(row["name"], row["codes"].split(";")[0]) for row in csv.DictReader(file)]
    usable = [(name, code) for name, code in coded if len(code) == 4 and lookup(code) == lookup(name)]
    return [usable[step * len(usable) // SPECIES][as_codes] for step in range(SPECIES)]


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("rows", type=int)
    parser.add_argument("--compact", action="store_true")
    arguments = parser.parse_args()
    write_inventory(arguments.file, arguments.rows, compact=arguments.compact)
