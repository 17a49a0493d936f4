"""Growth curves and stored CO2 of the tree that stands for each tree type in a climate zone (Urban Tree Database)."""

import math
from collections.abc import Callable
from typing import Any

from quantification.forestry.urban_allometry import CARBON_PER_DRY_WEIGHT, WITH_ROOTS
from quantification.reference.table import Row
from quantification.units import CO2_PER_CARBON


def _loglog(weight: Callable[[int], float]) -> Callable[..., float]:
    return lambda x, a, b, c, d: math.exp(a + b * math.log(math.log(x + 1)) + weight(x) * c / 2)


# Diameter in cm at age x, by the database's name for the form of the curve.
CURVES: dict[str, Callable[..., float]] = {
    "lin": lambda x, a, b, c, d: a + b * x,
    "quad": lambda x, a, b, c, d: a + b * x + c * x**2,
    "cub": lambda x, a, b, c, d: a + b * x + c * x**2 + d * x**3,
    "loglogw1": lambda x, a, b, c, d: math.exp(a + b * math.log(math.log(x + 1) + c / 2)),
    "loglogw2": _loglog(math.sqrt),
    "loglogw3": _loglog(lambda x: x),
    "loglogw4": _loglog(lambda x: x**2),
    "expow1": lambda x, a, b, c, d: math.exp(a + b * x + c / 2),
}


def diameter_at(row: Row, age: int) -> float:
    """In cm. Some fitted curves turn down with age, so the peak so far is kept, up to the largest tree measured."""
    curve = CURVES[row["dbh_form"]]
    coefficients = [row[f"dbh_{letter}"] or 0.0 for letter in "abcd"]
    return min(max(curve(year, *coefficients) for year in range(1, age + 1)), row["dbh_valid_max_cm"])


def stored_co2_kg(row: Row, dbh_cm: Any) -> Any:
    """For one diameter or an array of them, roots included."""
    dry_kg = row["volume_a"] * dbh_cm ** row["volume_b"] * row["dw_density_kg_m3"]
    return dry_kg * WITH_ROOTS * CARBON_PER_DRY_WEIGHT * CO2_PER_CARBON


def diameter_holding(row: Row, co2_kg: float) -> float:
    """In cm: the inverse of `stored_co2_kg`."""
    return float((co2_kg / stored_co2_kg(row, 1.0)) ** (1 / row["volume_b"]))
