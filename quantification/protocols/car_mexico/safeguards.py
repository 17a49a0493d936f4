"""The forest-cover safeguard (Appendix A), and the practices that Table 4.1 rules out."""

from collections.abc import Iterable, Sequence

from quantification import rounding
from quantification.errors import InputError
from quantification.messages import say, say_count
from quantification.protocols.car_mexico.constants import (
    DEEP_RIPPING_LIMIT,
    MAX_COVER_DECLINE,
    MAX_LAND_COVER_ERROR,
    PERIODS_TO_RESTORE_COVER,
    URBAN,
)
from quantification.protocols.car_mexico.cover import standard_error
from quantification.protocols.car_mexico.period_inputs import LandCover
from quantification.protocols.car_mexico.site import Site
from quantification.protocols.car_mexico.state import CoverHistory, MexicoStep, State
from quantification.protocols.car_mexico.tables import LAND_COVER_POINTS
from quantification.protocols.inputs import SHARE

MOMENTS = {"start": say("at the project's start"), "current": say("now")}


def check_practices(step: MexicoStep, sites: Sequence[Site]) -> None:
    if step.period.broadcast_fertiliser is None:
        step.trace.not_shown(
            "fertiliser", say("Table 4.1"), say("that no fertiliser was broadcast"), say("Answer the question.")
        )
    elif step.period.broadcast_fertiliser:
        message = say("Broadcasting fertiliser is not an eligible activity.")
        step.trace.blocker(
            "fertiliser", say("Table 4.1"), message, say("Ask the registry whether the project can go on.")
        )
    for site in sites:
        ripped, limit = site.report.deep_ripped_hectares, DEEP_RIPPING_LIMIT * site.area.hectares
        if ripped is None:
            site.trace.not_shown(
                "deep-ripping", say("Table 4.1"), say("how much land was deep-ripped"), say("Give it, or 0.")
            )
        elif ripped > round(limit, rounding.SAFE_DECIMALS):
            message = say(
                "{ripped:g} ha were deep-ripped in a year, above the limit of {limit:g} ha.", ripped=ripped, limit=limit
            )
            site.trace.blocker(
                "deep-ripping", say("Table 4.1"), message, say("Ask the registry whether the area can go on.")
            )


def samples_due(activities: Iterable[str], state: State) -> list[str]:
    """The land cover samples that a full verification needs."""
    if all(activity in URBAN for activity in activities):
        return []
    return ["current"] if state.forest_cover.start_share is not None else ["start", "current"]


def check_forest_cover(step: MexicoStep, sites: Sequence[Site]) -> CoverHistory:
    due = samples_due((site.area.activity for site in sites), step.state) if step.period.verification == "full" else []
    shares = {}
    for moment, sample in step.period.forest_cover.items():
        if moment not in due:
            message = say("This is not asked for: it is already on record, or every area is urban.")
            raise InputError(message, field=f"forest_cover.{moment}")
        shares[moment] = _forest_share(step, moment, sample)
    for wanted in due:
        if wanted not in shares:
            what = say("the forest cover of the project area {when}", when=MOMENTS[wanted])
            step.trace.not_shown(
                "forest-cover", say("Appendix A"), what, say("Give the land cover points or their totals.")
            )
    before = step.state.forest_cover
    start, current = shares.get("start", before.start_share), shares.get("current")
    left = None if before.periods_left is None else max(0, before.periods_left - 1)
    if start and current is not None:
        decline = round(_trace_decline(step, start, current), rounding.SAFE_DECIMALS)
        if decline <= 0:
            left = None
        elif decline > MAX_COVER_DECLINE and left is None:
            left = PERIODS_TO_RESTORE_COVER
    _report_decline(step, start, left)
    return CoverHistory(start_share=start, periods_left=left)


def _count_points(step: MexicoStep, sample: LandCover, path: str) -> tuple[int, int]:
    if sample.method == "upload":
        if sample.table is None:
            raise InputError(say("Upload the land cover points."), field=f"{path}.table")
        classes = step.table(sample.table, LAND_COVER_POINTS)["land_cover"]
        return int((classes == "forest").sum()), len(classes)
    if sample.points is None or sample.forest_points is None:
        missing = "points" if sample.points is None else "forest_points"
        raise InputError(say("Give the number of points, and how many are in forest."), field=f"{path}.{missing}")
    return sample.forest_points, sample.points


def _forest_share(step: MexicoStep, moment: str, sample: LandCover) -> float:
    path = f"forest_cover.{moment}"
    forest, points = _count_points(step, sample, path)
    natural = sample.natural_loss_points
    if points < 2:
        raise InputError(say("A standard error needs at least two points."), field=path)
    if forest + natural > points:
        raise InputError(
            say("Only {points:,} points are not in forest.", points=points - forest),
            field=f"{path}.natural_loss_points",
        )
    # With no forest at all there is no mean to compare with, so the error is taken of the whole area.
    error = standard_error(forest, points) / (forest / points or 1)
    if round(error, rounding.SAFE_DECIMALS) >= MAX_LAND_COVER_ERROR:
        message = say(
            "The forest cover {when} has a standard error of {error:.1%} of its mean.",
            when=MOMENTS[moment],
            error=error,
        )
        remedy = say(
            "Sample more points, until it is under {limit:.0%}.",
            limit=MAX_LAND_COVER_ERROR,
        )
        step.trace.blocker("forest-cover-precision", "A.1", message, remedy)
    if natural:
        message = say_count(
            "{count:,} point is said to have lost its forest to natural causes, and counts as forest.",
            "{count:,} points are said to have lost their forest to natural causes, and count as forest.",
            natural,
        )
        step.trace.finding("forest-cover-natural", say("Appendix A"), message, say("Confirm the cause at each point."))
    return step.trace.line(
        f"forest_cover_{moment}",
        say("Forest cover {when}", when=MOMENTS[moment]),
        (forest + natural) / points,
        SHARE,
        formula="(forest_points + natural_loss_points) / points",
        inputs={"forest_points": forest, "natural_loss_points": natural, "points": points},
        clause="A.3",
    )


def _trace_decline(step: MexicoStep, start: float, current: float) -> float:
    return step.trace.line(
        "forest_cover_decline",
        say("Decline in forest cover since the start"),
        (start - current) / start,
        SHARE,
        formula="(start − current) / start",
        inputs={"start": start, "current": current},
        clause=say("Appendix A"),
        ruling=say("The 5% is a share of the starting cover, and a decline is rectified when that cover is back."),
    )


def _report_decline(step: MexicoStep, start: float | None, periods_left: int | None) -> None:
    if periods_left is None:
        return
    remedy = say("Show at a full verification that it is back to {start:.1%}.", start=start)
    if periods_left:
        message = say(
            "Forest cover fell by more than {limit:.0%}. Periods left in which to restore it: {count}.",
            limit=MAX_COVER_DECLINE,
            count=periods_left,
        )
        step.trace.finding("forest-cover", say("Appendix A"), message, remedy)
    else:
        message = say(
            "Forest cover fell by more than {limit:.0%} and was not restored in {count} periods.",
            limit=MAX_COVER_DECLINE,
            count=PERIODS_TO_RESTORE_COVER,
        )
        step.trace.blocker("forest-cover", say("Appendix A"), message, remedy)
