"""Bars that lie in the rows of a table, where a long label has room to wrap."""

from collections.abc import Sequence
from dataclasses import dataclass

from quantification.pictures import Flow

# So that a small amount can still be seen.
THINNEST_PCT = 0.5


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    # A series' key in css/charts.css.
    kind: str
    x: float
    width: float


def _laid_out(spans: Sequence[tuple[str, float, str, float]]) -> list[Bar]:
    """Each span is a label, a value, a kind and where it starts."""
    edges = [0.0, *(edge for _, value, _, start in spans for edge in (start, start + value))]
    per_unit = (100 - THINNEST_PCT) / ((max(edges) - min(edges)) or 1)
    return [
        Bar(
            label,
            value,
            kind,
            x=round((min(start, start + value) - min(edges)) * per_unit, 2),
            width=round(max(abs(value) * per_unit, THINNEST_PCT if value else 0), 2),
        )
        for label, value, kind, start in spans
    ]


def bar_chart(counts: Sequence[tuple[str, float]]) -> list[Bar]:
    return _laid_out([(label, value, "count", 0) for label, value in counts])


def waterfall(flows: Sequence[Flow]) -> list[Bar]:
    """A total starts at 0, and a change where the bar before it ended."""
    spans, level = [], 0.0
    for flow in flows:
        kind = "total" if flow.is_total else "gain" if flow.tco2e > 0 else "loss"
        start = 0 if flow.is_total else level
        spans.append((flow.label, flow.tco2e, kind, start))
        level = start + flow.tco2e
    return _laid_out(spans)
