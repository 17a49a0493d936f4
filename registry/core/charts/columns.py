from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from registry.core.charts.plot import LEFT_PCT, Plot, Scale, Series, spaced_labels

WIDEST_COLUMN_PCT = 14
# Beyond this span, empty years would squeeze the columns to threads.
MOST_YEARS = 40


@dataclass(frozen=True)
class Box:
    label: str
    series: Series
    value: float
    x: float
    y: float
    width: float
    height: float


@dataclass(frozen=True)
class ColumnChart(Plot):
    boxes: list[Box]


def column_chart(series: Sequence[Series], columns: Sequence[tuple[str, Mapping[str, float]]]) -> ColumnChart | None:
    """A column for each label, with its values, none below 0, stacked. A series that is 0 throughout is left out."""
    series = [each for each in series if any(values.get(each.key) for _, values in columns)]
    if not series:
        return None
    scale = Scale.over(sum(values.values()) for _, values in columns)
    slot = (100 - LEFT_PCT) / len(columns)
    width = round(min(slot * 0.75, WIDEST_COLUMN_PCT), 2)
    boxes, places = [], []
    for index, (label, values) in enumerate(columns):
        centre, below = LEFT_PCT + slot * (index + 0.5), 0.0
        places.append((round(centre, 2), label))
        for each in series:
            if value := values.get(each.key, 0):
                top, bottom = scale.y(below + value), scale.y(below)
                boxes.append(Box(label, each, value, round(centre - width / 2, 2), top, width, round(bottom - top, 2)))
                below += value
    rows: list[tuple[str, list[float | None]]] = [
        (label, [values.get(each.key, 0) for each in series]) for label, values in columns if values
    ]
    return ColumnChart(list(series), scale.gridlines, spaced_labels(places), rows, boxes)


def yearly_chart(series: Sequence[Series], by_year: Mapping[int, Mapping[str, float]]) -> ColumnChart | None:
    """A year without values keeps its place, so that a wait looks like one."""
    years: Sequence[int] = sorted(by_year)
    if years and years[-1] - years[0] < MOST_YEARS:
        years = range(years[0], years[-1] + 1)
    return column_chart(series, [(str(year), by_year.get(year, {})) for year in years])
