"""Canopy cover, given as a share with its evidence, as point counts, or as a file of points."""

import math
from collections.abc import Mapping
from typing import Any, Protocol

from quantification.errors import InputError
from quantification.forestry.sampling import sample_share
from quantification.intake.columns import CANOPY_POINTS
from quantification.messages import say
from quantification.protocols.base import Step
from quantification.protocols.cfc_shared.uploads import read_upload
from quantification.protocols.inputs import SHARE, Ask, TableRef
from quantification.rounding import SAFE_DECIMALS
from quantification.trace import Trace

COVER_FROM_LABELS = {
    "share": say("A figure from imagery, LiDAR or a report"),
    "point-counts": say("Counts of sample points"),
    "point-file": say("A file of sample points, such as an i-Tree Canopy export"),
}
INPUT_NAMES = (
    "cover_from",
    "canopy",
    "canopy_standard_error",
    "canopy_source",
    "tree_points",
    "total_points",
    "canopy_points",
)
TRACE_NAMES = ("canopy", "canopy_standard_error")
CHECK_CODES = ("canopy-precision", "canopy-source")


class CanopyInputs(Protocol):
    @property
    def cover_from(self) -> str: ...
    @property
    def canopy(self) -> float | None: ...
    @property
    def canopy_standard_error(self) -> float | None: ...
    @property
    def canopy_source(self) -> str | None: ...
    @property
    def tree_points(self) -> int | None: ...
    @property
    def total_points(self) -> int | None: ...
    @property
    def canopy_points(self) -> TableRef | None: ...


def canopy_questions(clause: str, when: Mapping[str, tuple[Any, ...]]) -> dict[str, Ask]:
    """How to ask for each field of CanopyInputs but `cover_from`."""
    share, counts, file = ({**when, "cover_from": (way,)} for way in COVER_FROM_LABELS)
    return {
        "canopy": Ask(
            say("Canopy cover"), SHARE, clause, say("The share of the project area under tree crowns."), when=share
        ),
        "canopy_standard_error": Ask(
            say("Standard error of the cover"), SHARE, clause, say("Leave blank for a wall-to-wall map."), when=share
        ),
        "canopy_source": Ask(
            say("How the cover was measured"),
            clause=clause,
            help=say(
                "The imagery and its date, the method, its quality checks and, if classified, the accuracy found."
            ),
            when=share,
            long_text=True,
        ),
        "tree_points": Ask(say("Points on tree canopy"), say("points"), clause, when=counts),
        "total_points": Ask(say("All points assessed"), say("points"), clause, when=counts),
        "canopy_points": Ask(say("Canopy points"), clause=clause, when=file, table=CANOPY_POINTS),
    }


def canopy_cover(step: Step[Any, Any, Any], given: CanopyInputs, *, error_limit: float, clause: str) -> float:
    """The share under canopy. Errors name fields of `given`."""
    if given.cover_from == "share":
        return _stated_cover(step.trace, given, error_limit, clause)
    hits, points = _count_points(step, given)
    counts = {"tree_points": hits, "total_points": points}
    estimate = sample_share(hits, points)
    cover = _trace_cover(step.trace, estimate.value, "tree_points / total_points", counts, clause)
    unanimous = hits in (0, points)
    error = step.trace.line(
        "canopy_standard_error",
        say("Standard error of the cover"),
        1 / points if unanimous else estimate.standard_error,
        SHARE,
        formula="1 / total_points" if unanimous else "√(canopy × (1 − canopy) / (total_points − 1))",
        inputs={"canopy": cover, "total_points": points},
        clause=clause,
        ruling=say("Points that all agree are judged as if one had differed.") if unanimous else "",
    )
    needed = math.floor(round(error**2 * (points - 1) / error_limit**2, SAFE_DECIMALS)) + 2
    remedy = (
        say("Assess more points.")
        if unanimous
        else say("Assess more points: about {needed:,} in all at this cover.", needed=needed)
    )
    _check_precision(step.trace, error, error_limit, clause, remedy)
    return cover


def _stated_cover(trace: Trace, given: CanopyInputs, error_limit: float, clause: str) -> float:
    if given.canopy is None:
        raise InputError(say("Give the canopy cover, or choose another way to show it."), field="canopy")
    trace.stated("canopy-source", say("Canopy cover"), given.canopy, SHARE, source=given.canopy_source, clause=clause)
    if given.canopy_standard_error is not None:
        _check_precision(trace, given.canopy_standard_error, error_limit, clause, say("Assess more points."))
    inputs = {"canopy": given.canopy, "standard_error": given.canopy_standard_error}
    return _trace_cover(trace, given.canopy, say("as stated"), inputs, clause)


def _count_points(step: Step[Any, Any, Any], given: CanopyInputs) -> tuple[int, int]:
    if given.cover_from == "point-file":
        field = "canopy_points"
        cover = read_upload(step, given.canopy_points, CANOPY_POINTS, field)[1]["cover"]
        hits, points = int((cover == "tree").sum()), len(cover)
    else:
        field = "total_points"
        if given.tree_points is None or given.total_points is None:
            raise InputError(
                say("Give both point counts."), field="tree_points" if given.tree_points is None else field
            )
        hits, points = given.tree_points, given.total_points
    if hits > points:
        raise InputError(
            say("There cannot be {hits:,} tree points among {points:,}.", hits=hits, points=points), field="tree_points"
        )
    if points < 2:
        raise InputError(say("A standard error needs at least two points."), field=field)
    return hits, points


def _trace_cover(trace: Trace, cover: float, formula: str, inputs: Mapping[str, object], clause: str) -> float:
    return trace.line("canopy", say("Canopy cover"), cover, SHARE, formula=formula, inputs=inputs, clause=clause)


def _check_precision(trace: Trace, error: float, limit: float, clause: str, remedy: str) -> None:
    if round(error, 2 * SAFE_DECIMALS) >= limit:
        message = say(
            "The standard error of the canopy cover is {error:.2%}, and it must be under {limit:.0%}.",
            error=error,
            limit=limit,
        )
        trace.blocker("canopy-precision", clause, message, remedy)
