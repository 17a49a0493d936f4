"""From the cover of trees or shrubs to tonnes, by ratio estimators (Appendix C)."""

from quantification import rounding
from quantification.forestry.sampling import sample_share
from quantification.messages import say
from quantification.protocols.car_mexico.constants import COVER_INTERCEPT, MAX_CANOPY_ERROR_PCT
from quantification.protocols.car_mexico.names import listing, plain
from quantification.protocols.car_mexico.project_inputs import Cover
from quantification.protocols.car_mexico.site import AreaTrace, Site
from quantification.protocols.car_mexico.tables import RATIO_ESTIMATORS

VEGETATION = {"urban-trees": say("urban trees"), "rural-trees": say("rural trees"), "shrubs": say("shrubs")}
PRECISION = say("The 5% limit is of the mean cover, and points that all agree are judged as if one had differed.")


def standard_error(hits: int, points: int) -> float:
    """Of a share. Two points that agree would otherwise pass for a perfect sample."""
    return sample_share(hits if 0 < hits < points else 1, points).standard_error


def name_of(part: Cover) -> str:
    return part.assessment_area or say("{hectares:g} ha", hectares=part.hectares)


def listed_ratio(site: Site, part: Cover, vegetation: str, field: str, *, kept: float | None = None) -> float:
    """The reference table's ratio. A ratio `kept` from an earlier period stands even if the table has changed."""
    table = site.step.reference(RATIO_ESTIMATORS)
    rows = table.where(vegetation=vegetation)
    row = next((row for row in rows if plain(row["assessment_area"]) == plain(part.assessment_area or "")), None)
    if row is not None and kept in (None, row["ratio"]):
        return site.step.rely_on(table, row)["ratio"]
    if kept is not None:
        site.trace.note(
            "ratio-kept",
            "C.1",
            say("{part} keeps its first ratio, {kept:g}; the table has changed.", part=name_of(part), kept=kept),
        )
        return kept
    known = listing(row["assessment_area"] for row in rows) or say("none")
    raise site.error(
        field,
        say(
            'The registry has no ratio estimator for {vegetation} in "{part}" (it has: {known}). Give the '
            "ratio with its source, or ask staff to load it.",
            vegetation=VEGETATION[vegetation],
            part=name_of(part),
            known=known,
        ),
    )


def trace_cover_stock(
    trace: AreaTrace, name: str, label: str, part: Cover, *, cover: float, ratio: float, urban: bool = False
) -> float:
    if urban:
        tonnes, formula, clause = part.hectares * cover * ratio, "hectares × cover × ratio", say("Eq. C.0.1")
    else:
        tonnes = part.hectares * (ratio * cover * 100 + COVER_INTERCEPT)
        formula, clause = f"hectares × (ratio × cover × 100 + {COVER_INTERCEPT})", say("Eq. C.0.2")
    inputs = {"hectares": part.hectares, "cover": cover, "ratio": ratio}
    return trace.line(
        name, label, tonnes, "t CO2e", basis="stock", formula=formula, inputs=inputs, clause=clause, part=name_of(part)
    )


def check_precision(trace: AreaTrace, what: str, error_points: float | None, *, of_mean: float = 0) -> None:
    """With no mean, the limit is of the whole area: Table C.13 accepts a shrub cover of 0."""
    if error_points is None:
        trace.not_shown(
            "canopy-precision", "C.1.3", say("the standard error of {what}", what=what), say("Give it with the cover.")
        )
        return
    limit = rounding.half_up(MAX_CANOPY_ERROR_PCT * (of_mean or 1), 2)
    if rounding.half_up(error_points, 2) > limit:
        values = {"what": what, "error": error_points, "limit": limit, "pct": MAX_CANOPY_ERROR_PCT}
        message = say("the standard error of {what} is {error:.2f} points; the limit is {limit:.2f}.", **values)
        if of_mean:
            message = say(
                "the standard error of {what} is {error:.2f} points; the limit is {limit:.2f}, "
                "which is {pct}% of its cover.",
                **values,
            )
        remedy = say("Sample more points.")
        if limit and 0 < of_mean < 1:
            needed = rounding.ceil((1 - of_mean) / of_mean / (MAX_CANOPY_ERROR_PCT / 100) ** 2) + 1
            remedy = say("Sample more points: about {needed:,} in all at this cover.", needed=needed)
        trace.blocker("canopy-precision", "C.1.3", message, remedy)
