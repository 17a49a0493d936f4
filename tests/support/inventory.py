"""The inventory of the main job: a city's real file where it is at hand, else a made-up one with the same snags."""

import csv
from dataclasses import dataclass
from pathlib import Path

from tests.support.paths import REAL


@dataclass(frozen=True)
class Inventory:
    path: Path
    rows: int
    counted: int


def inventory_in_inches(folder):
    if (real := REAL / "trees-san-francisco-dpw.csv").exists():
        return Inventory(real, 9831, 9593)
    path = folder / "made-up-trees.csv"
    with path.open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["TreeID", "qSpecies", "DBH", "Latitude", "Longitude"])
        for n in range(1200):
            rows.writerow(
                [n, "Celtis occidentalis :: Hackberry", "" if n % 100 == 0 else 3 + n % 20, 37 + n / 1e4, -122]
            )
    return Inventory(path, 1200, 1188)
