"""Shrubs cleared and fuel burnt to prepare a reforestation area (5.3, 5.5.1). Both count once."""

import math

from quantification.messages import say
from quantification.protocols.car_mexico.constants import COMBUSTION_TCO2E_PER_HECTARE, REFORESTATION
from quantification.protocols.car_mexico.cover import check_precision, listed_ratio, name_of, trace_cover_stock
from quantification.protocols.car_mexico.project_inputs import Cover, SitePreparation
from quantification.protocols.car_mexico.site import AreaTrace, Site

MOMENTS = {"before": say("before site preparation"), "after": say("after site preparation")}


def screen_site_preparation(work: SitePreparation, trace: AreaTrace) -> None:
    for moment, parts in (("before", work.shrubs_before), ("after", work.shrubs_after)):
        for part in parts:
            what = say("the shrub cover in {part} {when}", part=name_of(part), when=MOMENTS[moment])
            check_precision(trace, what, part.standard_error_pct)
    for part in work.shrubs_before:
        if part.ratio is not None:
            label = say("Shrub ratio estimator for {part}", part=name_of(part))
            trace.stated("ratio-source", label, part.ratio, "t CO2e/ha", source=part.ratio_source, clause="C.1.2")
    if work.shrubs_before and not (work.before_image_on and work.after_image_on):
        what = say("the dates of the images before and after site preparation")
        trace.not_shown("site-preparation", "5.3", what, say("Give both dates."))


def site_preparation_effects(site: Site) -> tuple[float, float]:
    """The change in shrubs and the combustion emissions, both 0 or negative."""
    work = _work_to_count(site)
    if work is None:
        return 0.0, 0.0
    site.carry(site_preparation_counted=True)
    return _shrub_change(site, work), _combustion(site, work)


def _work_to_count(site: Site) -> SitePreparation | None:
    if site.area.activity not in REFORESTATION or site.before.site_preparation_counted:
        return None
    if site.area.site_preparation:
        return site.area.site_preparation
    work = site.report.site_preparation
    if work:
        if work.exceeds(site.area.hectares):
            raise site.error(
                "site_preparation",
                say("This covers more than the area's {hectares:g} ha.", hectares=site.area.hectares),
            )
        screen_site_preparation(work, site.trace)
    elif site.report.site_prepared:
        raise site.error("site_preparation", say("Describe the site preparation, for its emissions must be counted."))
    elif site.report.site_prepared is None and site.is_new:
        what = say("whether shrubs were removed or machines used to prepare the site")
        site.trace.not_shown("site-preparation", "5.3", what, say("Answer the question on site preparation."))
    return work


def _shrub_change(site: Site, work: SitePreparation) -> float:
    before = math.fsum(_shrub_stock(site, part, "before") for part in work.shrubs_before)
    after = math.fsum(_shrub_stock(site, part, "after") for part in work.shrubs_after)
    return site.trace.line(
        "shrub_change_tco2e",
        say("Shrubs lost to site preparation in this period"),
        min(0.0, after - before),
        "t CO2e",
        basis="period",
        formula="min(0, after − before)",
        inputs={"before": before, "after": after},
        clause="5.3, C.1.5",
        ruling=say(
            "Cover enters as a percentage, despite one row of Table C.13, and a gain in shrubs is not credited."
        ),
    )


def _shrub_stock(site: Site, part: Cover, moment: str) -> float:
    ratio = part.ratio or listed_ratio(site, part, "shrubs", "site_preparation")
    label = say("Stock in shrubs {when}", when=MOMENTS[moment])
    return trace_cover_stock(site.trace, f"shrubs_{moment}_tco2e", label, part, cover=part.cover or 0, ratio=ratio)


def _combustion(site: Site, work: SitePreparation) -> float:
    if work.hectares is None:
        return 0.0
    factor = COMBUSTION_TCO2E_PER_HECTARE[work.intensity]
    return site.trace.line(
        "combustion_tco2e",
        say("Fuel burnt in site preparation in this period"),
        -factor * work.hectares,
        "t CO2e",
        basis="period",
        formula="−factor × hectares",
        inputs={"intensity": work.intensity, "factor": factor, "hectares": work.hectares},
        clause=say("Eq. 5.2, Table 5.1"),
    )
