"""The frame that column and line charts share."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from quantification.messages import say

# The plot's edges. templates/charts/plot.html leaves room below for the labels.
TOP, BOTTOM = 24, 174
LEFT_PCT = 16
# About as many as fit across a phone.
LABEL_LETTERS = 36


@dataclass(frozen=True)
class Series:
    """`key` picks the colour and pattern in css/charts.css."""

    key: str
    label: str
    # For a line that carries another on: that one's key.
    continues: str = ""


@dataclass(frozen=True)
class Scale:
    step: float
    lowest: int
    highest: int

    @staticmethod
    def over(values: Iterable[float]) -> "Scale":
        """From 0, in steps of 1, 2 or 5 times a power of ten."""
        low, high = min(values := [0.0, *values]), max(values)
        least = max((high - low) / 4, 1)
        power = 10 ** math.floor(math.log10(least))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
        return Scale(step, math.floor(low / step), max(math.ceil(high / step), 1))

    def y(self, value: float) -> float:
        return round(BOTTOM - (value / self.step - self.lowest) * (BOTTOM - TOP) / (self.highest - self.lowest), 2)

    @property
    def gridlines(self) -> list[tuple[float, str]]:
        values = [line * self.step for line in range(self.lowest, self.highest + 1)]
        return [(self.y(value), self._label(value)) for value in values]

    def _label(self, value: float) -> str:
        if value and self.step * max(self.highest, -self.lowest) >= 10**6:
            return say("{millions:,g} M", millions=value / 10**6)
        return say("{value:,.0f}", value=value)


def spaced_labels(places: Sequence[tuple[float, str]]) -> list[tuple[float, str]]:
    """Of (x, label), only as many as there is room for."""
    room = (max(len(label) for _, label in places) + 1) * (100 - LEFT_PCT) / LABEL_LETTERS
    kept = [places[0]]
    for x, label in places[1:]:
        if x - kept[-1][0] >= room:
            kept.append((x, label))
    return kept


@dataclass(frozen=True)
class Plot:
    series: list[Series]
    gridlines: list[tuple[float, str]]
    labels: list[tuple[float, str]]
    # The same figures as a table: a label, and a value or None for each series.
    rows: list[tuple[str, list[float | None]]]
