"""Sampling statistics. Standard errors use the sample standard deviation and no finite-population correction."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

CONFIDENCE_90 = 1.645


@dataclass(frozen=True)
class Estimate:
    value: float
    standard_error: float

    @property
    def error_pct(self) -> float:
        """Half the 90% confidence interval, as a percentage of the estimate."""
        return 100 * CONFIDENCE_90 * self.standard_error / self.value if self.value else 0.0

    def times(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.standard_error * factor)

    def __add__(self, other: "Estimate") -> "Estimate":
        """The sum of two independent estimates, such as strata."""
        return Estimate(self.value + other.value, math.hypot(self.standard_error, other.standard_error))


def sample_mean(values: ArrayLike) -> Estimate:
    # Sorted, so that the order of a file's rows cannot move the last digit.
    sample = np.sort(np.asarray(values, dtype=float))
    if len(sample) < 2:
        raise ValueError("A standard error needs at least two values.")
    return Estimate(float(sample.mean()), float(sample.std(ddof=1)) / math.sqrt(len(sample)))


def sample_share(hits: int, points: int) -> Estimate:
    """The share of points that hit, such as canopy cover."""
    if points < 2:
        raise ValueError("A standard error needs at least two points.")
    share = hits / points
    return Estimate(share, math.sqrt(share * (1 - share) / (points - 1)))
