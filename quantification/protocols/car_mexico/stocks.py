"""An area's stock and baseline, by whichever method it reports (5.1, 5.2)."""

from dataclasses import replace

from quantification.messages import say
from quantification.protocols.car_mexico import plot_rules
from quantification.protocols.car_mexico.canopy import canopy_stock
from quantification.protocols.car_mexico.constants import CANOPY_ALLOWED, REFORESTATION
from quantification.protocols.car_mexico.inventory import plot_stock
from quantification.protocols.car_mexico.period_inputs import CANOPY_METHODS
from quantification.protocols.car_mexico.site import Site, Stock


def measure(site: Site) -> Stock:
    """A deferred area has no baseline yet, and no stock that counts."""
    method = site.report.chosen_method
    site.carry(method=method)
    if method == "deferred":
        _defer(site)
        return Stock(0.0)
    _check_method(site)
    if method in CANOPY_METHODS:
        stock = canopy_stock(site)
    else:
        stock = _stated_stock(site) if method == "stated" else plot_stock(site)
    baselines = (site.before.baseline_tco2e, site.area.baseline_tco2e, stock.baseline_tco2e)
    baseline = next(given for given in baselines if given is not None)
    site.carry(baseline_tco2e=baseline)
    return replace(stock, baseline_tco2e=baseline)


def _check_method(site: Site) -> None:
    by_canopy = site.report.chosen_method in CANOPY_METHODS
    if by_canopy and site.area.activity not in CANOPY_ALLOWED:
        raise site.error("method", say("This activity needs a plot inventory; it cannot use the canopy method (5.1)."))
    if not site.is_new and by_canopy != (site.before.method in CANOPY_METHODS):
        message = say(
            "the area has changed between plots and canopy cover, so its stock no longer compares with the last."
        )
        site.trace.blocker(
            "method-changed", "5.1.3, C.3", message, say("Use the method of the area's first inventory.")
        )


def _defer(site: Site) -> None:
    if site.area.activity not in REFORESTATION or site.before.baseline_tco2e is not None:
        raise site.error("method", say("Only the first inventory of a reforestation area can be deferred (5.1.2)."))
    verifications = site.before.deferred_verifications + (site.step.period.verification == "full")
    site.carry(deferred_verifications=verifications)
    if verifications > 1:
        message = say("the inventory is still deferred at the area's second full verification.")
        site.trace.blocker(
            "inventory-deferred", "5.1.2", message, say("Report the plots, or choose a desk verification.")
        )
    else:
        message = say("the inventory is deferred, so the area earns nothing until a full verification covers it.")
        site.trace.note("inventory-deferred", "5.1.2", message)


def _stated_stock(site: Site) -> Stock:
    report = site.report
    if report.stock_tco2e is None:
        raise site.error("stock_tco2e", say("Give the stock."))
    if report.sampling_error_pct is None:
        raise site.error("sampling_error_pct", say("A stated stock needs its sampling error."))
    if site.needs_baseline:
        raise site.error("method", say("The area cites no baseline, so its first inventory must be uploaded."))
    for label, value, unit in (
        (say("Stock"), report.stock_tco2e, "t CO2e"),
        (say("Sampling error"), report.sampling_error_pct, "%"),
    ):
        site.trace.stated("stock-source", label, value, unit, source=report.stock_source, clause="B.1.2")
    plot_rules.check_sample(site, report.plot_count, report.oldest_plot_on)
    history = {"excluded": plot_rules.excluded_plots(site), "oldest_visit": report.oldest_plot_on}
    site.carry(plots=site.before.plots.model_copy(update=history))
    return Stock(report.stock_tco2e, report.sampling_error_pct)
