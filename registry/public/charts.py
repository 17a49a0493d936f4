"""Column charts. Widths are in percent and heights in pixels, so text keeps its size on any screen."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

# The plot's edges, in pixels from the top. templates/public/_chart.html leaves room below for the labels.
TOP, BOTTOM = 22, 172
LEFT_PCT = 14
WIDEST_COLUMN_PCT = 14
# About as many as fit across a phone.
LABEL_LETTERS = 36


@dataclass(frozen=True)
class Bar:
    series: str
    value: float
    y: float
    height: float


@dataclass(frozen=True)
class Column:
    label: str
    # Empty where labels would collide.
    short_label: str
    x: float
    centre: float
    width: float
    bars: list[Bar]


@dataclass(frozen=True)
class Chart:
    series: list[str]
    columns: list[Column]
    # (y, label)
    gridlines: list[tuple[float, str]]


def column_chart(values: Sequence[tuple[str, Mapping[str, float]]]) -> Chart:
    """One column for each label, with its series stacked. A series that is 0 throughout is left out."""
    series = [name for name in values[0][1] if any(parts[name] for _, parts in values)]
    highest = max(sum(max(value, 0) for value in parts.values()) for _, parts in values)
    step = _round_step(highest)
    lines = max(math.ceil(highest / step), 1)
    scale = (BOTTOM - TOP) / (lines * step)
    slot = (100 - LEFT_PCT) / len(values)
    width = min(slot * 0.7, WIDEST_COLUMN_PCT)
    columns, short = [], _short_labels([label for label, _ in values])
    for index, (label, parts) in enumerate(values):
        centre = LEFT_PCT + slot * (index + 0.5)
        bars = _stack({name: parts[name] for name in series}, scale)
        x, centre = round(centre - width / 2, 2), round(centre, 2)
        columns.append(Column(label, short[index], x, centre, round(width, 2), bars))
    gridlines = [(round(BOTTOM - line * step * scale, 1), _brief(line * step)) for line in range(lines + 1)]
    return Chart(series, columns, gridlines)


def _stack(values: Mapping[str, float], scale: float) -> list[Bar]:
    bars, y = [], float(BOTTOM)
    for series, value in values.items():
        height = max(value, 0) * scale
        y -= height
        bars.append(Bar(series, value, round(y, 2), round(height, 2)))
    return bars


def _round_step(highest: float) -> float:
    """1, 2 or 5 times a power of ten, for four gridlines at most."""
    least = max(highest / 4, 1)
    power = 10 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def _brief(value: float) -> str:
    for size, suffix in ((10**9, "bn"), (10**6, "m"), (10**3, "k")):
        if value >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"


def _short_labels(labels: list[str]) -> list[str]:
    """Without two words that all of them start with, and only as many as there is room for."""
    words = [label.split() for label in labels]
    if all(len(each) > 2 and each[:2] == words[0][:2] for each in words):
        words = [each[2:] for each in words]
    short = [" ".join(each) for each in words]
    every = math.ceil(len(short) / max(LABEL_LETTERS // (max(map(len, short)) + 1), 1))
    return [label if index % every == 0 else "" for index, label in enumerate(short)]
