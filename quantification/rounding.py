"""Rounding that binary fractions cannot tip: 100 × 0.29 is 28.999… as a float, and must floor to 29."""

import math
from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

SAFE_DECIMALS = 6


def floor(value: float) -> int:
    return math.floor(round(value, SAFE_DECIMALS))


def ceil(value: float) -> int:
    return math.ceil(round(value, SAFE_DECIMALS))


def half_up(value: float, decimals: int = 0) -> float:
    settled = Decimal(f"{value:.{decimals + SAFE_DECIMALS}f}")
    return float(settled.quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP))


def apportion(total: int, weights: Mapping[int, float]) -> dict[int, int]:
    """Split `total` over vintage years by largest remainder, ties to the older. Years that get none are left out."""
    if total == 0:
        return {}
    exact = {year: Fraction(f"{weight:.9f}") for year, weight in sorted(weights.items()) if weight > 0}
    whole_weight = sum(exact.values())
    if not whole_weight:
        raise ValueError("Credits need at least one vintage with a positive weight.")
    quotas = {year: total * weight / whole_weight for year, weight in exact.items()}
    shares = {year: math.floor(quota) for year, quota in quotas.items()}
    by_remainder = sorted(quotas, key=lambda year: (shares[year] - quotas[year], year))
    for year in by_remainder[: total - sum(shares.values())]:
        shares[year] += 1
    return {year: share for year, share in shares.items() if share}
