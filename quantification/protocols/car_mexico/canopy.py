"""An area's stock by the canopy method (Appendix C)."""

import math
from dataclasses import dataclass

from quantification import rounding
from quantification.intake.extract import ROW
from quantification.messages import joined, say
from quantification.protocols.car_mexico.constants import URBAN
from quantification.protocols.car_mexico.cover import (
    PRECISION,
    check_precision,
    listed_ratio,
    name_of,
    standard_error,
    trace_cover_stock,
)
from quantification.protocols.car_mexico.images import check_baseline_image, check_image
from quantification.protocols.car_mexico.names import plain
from quantification.protocols.car_mexico.project_inputs import Cover
from quantification.protocols.car_mexico.site import Site, Stock
from quantification.protocols.car_mexico.state import CanopyHistory, Estimator
from quantification.protocols.car_mexico.tables import CANOPY_POINTS
from quantification.protocols.inputs import SHARE, TableRef

HECTARE_TOLERANCE = 0.05


@dataclass(frozen=True)
class Sample:
    cover: float
    error_points: float | None


def canopy_stock(site: Site) -> Stock:
    parts = site.report.canopy
    if not parts:
        raise site.error("canopy", say("List the assessment areas that this activity area lies in."))
    samples = _current_samples(site)
    estimators = [_estimator(site, index, sample) for index, sample in enumerate(samples)]
    _check_layout(site, estimators)
    _check_precision_kept(site, samples)
    site.carry(
        canopy=CanopyHistory(estimators=site.before.canopy.estimators or estimators, image_on=site.report.image_on)
    )
    baseline = None
    if site.needs_baseline:
        baseline = _total(site, "baseline_tco2e", say("at the start"), _baseline_samples(site), estimators)
    stock = _total(site, "stock_tco2e", say("at the period's end"), samples, estimators)
    check_image(site, stock)
    return Stock(stock, baseline_tco2e=baseline)


def _total(site: Site, name: str, when: str, samples: list[Sample], estimators: list[Estimator]) -> float:
    label, urban, tonnes = say("Stock in trees {when}", when=when), site.area.activity in URBAN, []
    for part, sample, estimator in zip(site.report.canopy, samples, estimators, strict=True):
        check_precision(
            site.trace,
            say("the canopy in {part} {when}", part=name_of(part), when=when),
            sample.error_points,
            of_mean=sample.cover,
        )
        tonnes.append(
            trace_cover_stock(
                site.trace, f"canopy_{name}", label, part, cover=sample.cover, ratio=estimator.ratio, urban=urban
            )
        )
    inputs = {f"{index + 1}: {name_of(part)}": tonnes[index] for index, part in enumerate(site.report.canopy)}
    formula = say("sum of the assessment areas")
    return site.trace.line(
        name, label, math.fsum(tonnes), "t CO2e", basis="stock", formula=formula, inputs=inputs, clause="C.1.4"
    )


def _current_samples(site: Site) -> list[Sample]:
    uploaded = site.report.chosen_method == "canopy-points"
    for index, part in enumerate(site.report.canopy):
        if uploaded and (part.cover is not None or part.standard_error_pct is not None):
            raise site.error(f"canopy.{index}.cover", say("The points give the cover and its error. Leave both blank."))
        if not uploaded and part.cover is None:
            raise site.error(f"canopy.{index}.cover", say("Give the canopy cover, or upload the sample points."))
    if not uploaded:
        return [Sample(part.cover or 0, part.standard_error_pct) for part in site.report.canopy]
    if site.report.canopy_points is None:
        raise site.error("canopy_points", say("Upload the canopy points."))
    return _read_points(site, site.report.canopy_points, "canopy_points", say("at the period's end"))


def _baseline_samples(site: Site) -> list[Sample]:
    if site.report.baseline_points is None:
        raise site.error("baseline_points", say("The area has no baseline yet. Upload its canopy points at the start."))
    check_baseline_image(site)
    return _read_points(site, site.report.baseline_points, "baseline_points", say("at the start"))


def _read_points(site: Site, ref: TableRef, field: str, when: str) -> list[Sample]:
    points, parts = site.step.table(ref, CANOPY_POINTS), site.report.canopy
    written = points["assessment_area"].astype("string").fillna("")
    positions = {plain(part.assessment_area or ""): index for index, part in enumerate(parts)}
    if len(parts) == 1:
        positions[""] = 0
    position = written.map({name: positions.get(plain(name), -1) for name in written.unique()})
    if (stray := position < 0).any():
        first = int(stray.argmax())
        message = say(
            'The assessment area "{name}" is not one of those listed in this report.', name=written.iloc[first]
        )
        raise site.error(field, message, file=ref.file, row=int(points[ROW].iloc[first]))
    samples = []
    for index, part in enumerate(parts):
        hits = points["cover"][position == index] == "tree"
        if len(hits) < 2:
            message = say("The file needs at least two points whose assessment area is {part}.", part=name_of(part))
            raise site.error(field, message, file=ref.file)
        samples.append(_trace_sample(site, part, int(hits.sum()), len(hits), when))
    return samples


def _trace_sample(site: Site, part: Cover, hits: int, points: int, when: str) -> Sample:
    cover = site.trace.line(
        "canopy_cover",
        say("Canopy cover {when}", when=when),
        hits / points,
        SHARE,
        formula="tree_points / points",
        inputs={"tree_points": hits, "points": points},
        clause="C.1.3",
        part=name_of(part),
    )
    error = site.trace.line(
        "canopy_error_pct",
        say("Standard error of the cover {when}", when=when),
        100 * standard_error(hits, points),
        say("points of cover"),
        formula="100 × √(cover × (1 − cover) / (points − 1))" if 0 < hits < points else "100 / points",
        inputs={"cover": cover, "points": points},
        clause="C.1.3",
        ruling=PRECISION,
        part=name_of(part),
    )
    return Sample(cover, error)


def _first_reported(site: Site, part: Cover) -> list[Estimator]:
    """Unnamed assessment areas are known by their size and ratio, so several may match."""
    return [
        first
        for first in site.before.canopy.estimators
        if plain(first.name or "") == plain(part.assessment_area or "")
        and first.hectares == part.hectares
        and part.ratio in (None, first.ratio)
    ]


def _estimator(site: Site, index: int, sample: Sample) -> Estimator:
    part = site.report.canopy[index]
    first = next(iter(_first_reported(site, part)), None)
    source = part.ratio_source or (first.source if first else None)
    ratio = first.ratio if first else part.ratio
    if ratio is None or (first and first.source is None):
        vegetation = "urban-trees" if site.area.activity in URBAN else "rural-trees"
        ratio, source = listed_ratio(site, part, vegetation, f"canopy.{index}.assessment_area", kept=ratio), None
    else:
        label, source = say("Ratio estimator for {part}", part=name_of(part)), source or ""
        site.trace.stated("ratio-source", label, ratio, "t CO2e/ha", source=source, clause="C.1.2")
    return Estimator(
        name=part.assessment_area,
        hectares=part.hectares,
        ratio=ratio,
        source=source,
        standard_error_pct=sample.error_points,
    )


def _check_layout(site: Site, estimators: list[Estimator]) -> None:
    def layout(listed: list[Estimator]) -> list[tuple[str, float, float]]:
        return sorted((plain(each.name or ""), each.hectares, each.ratio) for each in listed)

    total = math.fsum(each.hectares for each in estimators)
    if abs(total - site.area.hectares) > HECTARE_TOLERANCE:
        message = say(
            "the assessment areas add up to {total:,.2f} ha, but the area has {hectares:,.2f} ha.",
            total=total,
            hectares=site.area.hectares,
        )
        site.trace.blocker("assessment-areas", "C.1.1", message, say("Make their hectares add up to the area's."))
    first = site.before.canopy.estimators
    if first and layout(first) != layout(estimators):
        layouts = joined(map(_described, first), "; ")
        message = say("the assessment areas or their ratio estimators differ from those of the first inventory.")
        site.trace.blocker("ratio-changed", "C.1, C.3", message, say("Use the first ones: {areas}.", areas=layouts))


def _described(first: Estimator) -> str:
    name = first.name or say("unnamed")
    return say("{name}, {hectares:g} ha, ratio {ratio:g}", name=name, hectares=first.hectares, ratio=first.ratio)


def _check_precision_kept(site: Site, samples: list[Sample]) -> None:
    for part, sample in zip(site.report.canopy, samples, strict=True):
        errors = [first.standard_error_pct for first in _first_reported(site, part)]
        limit = max((error for error in errors if error is not None), default=None)
        if limit is None or sample.error_points is None:
            continue
        if rounding.half_up(sample.error_points, 2) > rounding.half_up(limit, 2):
            site.trace.blocker(
                "canopy-precision-fell",
                "C.1.3",
                say(
                    "the standard error in {part} is {error:.2f} points, above the {limit:.2f} of the first period.",
                    part=name_of(part),
                    error=sample.error_points,
                    limit=limit,
                ),
                say("Add points until it is no higher."),
            )
