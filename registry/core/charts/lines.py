from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from registry.core.charts.plot import LEFT_PCT, Plot, Scale, Series, spaced_labels

MARGIN_PCT = 5


@dataclass(frozen=True)
class Point:
    label: str
    series: Series
    value: float
    x: float
    y: float
    # Where the line to this point starts.
    before: "Point | None"


@dataclass(frozen=True)
class LineChart(Plot):
    points: list[Point]


def line_chart(series: Sequence[Series], by_year: Mapping[int, Mapping[str, float]]) -> LineChart | None:
    """Years stand at their true distances. A series joins only the years in which it has a value."""
    series = [each for each in series if any(each.key in values for values in by_year.values())]
    if not series:
        return None
    years = sorted(by_year)
    scale = Scale.over(value for values in by_year.values() for value in values.values())
    span, width = years[-1] - years[0], 100 - LEFT_PCT - 2 * MARGIN_PCT
    x = {year: round(LEFT_PCT + MARGIN_PCT + width * ((year - years[0]) / span if span else 0.5), 2) for year in years}
    points: list[Point] = []
    for each in series:
        before = next((point for point in reversed(points) if point.series.key == each.continues), None)
        for year in years:
            if (value := by_year[year].get(each.key)) is not None:
                before = Point(str(year), each, value, x[year], scale.y(value), before)
                points.append(before)
    rows = [(str(year), [by_year[year].get(each.key) for each in series]) for year in years]
    labels = spaced_labels([(x[year], str(year)) for year in years])
    return LineChart(list(series), scale.gridlines, labels, rows, points)
