"""What a file holds, gathered in the same way whatever its format."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from quantification.errors import InputError
from quantification.intake.wording import short_list
from quantification.messages import joined, say, say_count

MAX_VERTICES = 1_000_000
# A million vertices fit, even with each number on an indented line of its own.
MAX_TEXT_BYTES = 150 * 10**6
TOO_MANY_VERTICES = say("The boundary has more than a million vertices, which is the limit. Simplify it.")
MAX_NAMED = 5
_IGNORED: dict[str, Callable[[int], str]] = {
    "3D model": lambda count: say_count("{count:,} 3D model", "{count:,} 3D models", count),
    "deleted shape": lambda count: say_count("{count:,} deleted shape", "{count:,} deleted shapes", count),
    "empty feature": lambda count: say_count("{count:,} empty feature", "{count:,} empty features", count),
    "line": lambda count: say_count("{count:,} line", "{count:,} lines", count),
    "point": lambda count: say_count("{count:,} point", "{count:,} points", count),
}


@dataclass
class Drawing:
    """Each polygon is its outer ring and then its holes. `labels` say where in the file each one is."""

    polygons: list[list[np.ndarray]] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    # The coordinate system as WKT or an authority's code, where it is not plain longitude and latitude.
    crs: str | None = None
    # What is no polygon, by its kind in _IGNORED.
    ignored: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    vertices: int = 0

    def ring(self, positions: Any, label: str) -> np.ndarray:
        """Positions as an n × 2 array, without their altitudes."""
        try:
            self.vertices += len(positions)
            if self.vertices > MAX_VERTICES:
                raise InputError(TOO_MANY_VERTICES)
            ring = np.array([position[:2] for position in positions] or np.empty((0, 2)), dtype=float)
        except (KeyError, OverflowError, TypeError, ValueError):
            ring = np.empty(0)
        if ring.shape[1:] != (2,) or not np.isfinite(ring).all():
            raise InputError(say("The coordinates of {label} are not all pairs of numbers.", label=label))
        return ring

    def add(self, rings: list[np.ndarray], label: str) -> None:
        if rings:
            self.polygons.append(rings)
            self.labels.append(label)
        else:
            self.ignored["empty feature"] += 1

    def note(self, what: str, labels: Sequence[str]) -> None:
        """One note for all the polygons that it concerns, if there are any."""
        if labels:
            self.notes.append(say("{what}: {places}.", what=what, places=short_list(dict.fromkeys(labels), MAX_NAMED)))

    def ignored_text(self) -> str:
        return joined((_IGNORED[kind](count) for kind, count in sorted(self.ignored.items())), ", ")
