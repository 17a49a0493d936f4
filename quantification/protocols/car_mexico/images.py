"""Rules on the dates of the images that canopy cover is read from (C.1.3, C.2, C.3)."""

from quantification import rounding
from quantification.messages import say
from quantification.protocols.car_mexico.constants import IMAGE_YEARS
from quantification.protocols.car_mexico.site import Site
from quantification.protocols.dates import anniversary


def check_baseline_image(site: Site) -> None:
    taken = site.report.baseline_image_on
    if taken is None:
        site.trace.not_shown("canopy-image", "C.2", say("the date of the baseline image"), say("Give its date."))
    elif not anniversary(site.start, -IMAGE_YEARS) <= taken <= anniversary(site.start, IMAGE_YEARS):
        message = say(
            "the baseline image of {taken} is more than 12 months from the start, {start}.",
            taken=taken,
            start=site.start,
        )
        site.trace.blocker(
            "canopy-image", "C.2", message, say("Use a closer image, or ask the registry if there is none.")
        )


def check_image(site: Site, stock_tco2e: float) -> None:
    taken, last = site.report.image_on, site.before.canopy.image_on
    earlier = last or max(site.start, site.report.baseline_image_on or site.start)
    if taken is None:
        site.trace.not_shown("canopy-image", "C.1.3", say("the date of the canopy image"), say("Give its date."))
    elif taken == last:
        _check_same_image(site, stock_tco2e)
    elif not anniversary(site.end, -IMAGE_YEARS) <= taken <= site.end:
        message = say("the image of {taken} is not from the 12 months that end on {end}.", taken=taken, end=site.end)
        site.trace.blocker(
            "canopy-image", "C.3", message, say("Use a current image, or ask the registry if there is none.")
        )
    elif taken <= earlier:
        message = say(
            "the image of {taken} must be later than {earlier}, the start or the image before it.",
            taken=taken,
            earlier=earlier,
        )
        site.trace.blocker("canopy-image", "C.3", message, say("Use the most recent image."))


def _check_same_image(site: Site, stock_tco2e: float) -> None:
    """With no new image the last inventory stands. The canopy method has no deduction, so that is `deducted_tco2e`."""
    if round(stock_tco2e - site.before.deducted_tco2e, rounding.SAFE_DECIMALS) > 0:
        message = say("the image is that of the last period, so it cannot show growth.")
        site.trace.blocker("canopy-image", "C.3", message, say("Use a newer image, or repeat the last period's cover."))
    else:
        message = say("the image of the last period is used again.")
        site.trace.finding("canopy-image", "C.3", message, say("Attest that no newer image is available."))
