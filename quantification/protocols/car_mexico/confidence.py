"""The deduction for sampling error (B.1.3)."""

from quantification import rounding
from quantification.errors import InputError
from quantification.protocols.car_mexico.constants import MAX_ERROR_PCT, SINGLE_AREA_TARGET_PCT
from quantification.protocols.car_mexico.site import Site, Stock
from quantification.protocols.car_mexico.state import MexicoStep


def count_pooled_areas(step: MexicoStep, sampled: int) -> int:
    """The areas whose samples share the 5% target: the project's own, or its aggregate's."""
    aggregate = step.period.aggregate_areas
    if aggregate is None:
        return sampled
    if aggregate < sampled:
        raise InputError(f"This project alone has {sampled} areas with plots.", field="aggregate_areas")
    label, source = "Activity areas with plots in the aggregate", step.period.aggregate_source
    step.trace.stated("aggregate-source", label, aggregate, "areas", source=source, clause="B.1.1.3")
    return aggregate


def deduction_pct(site: Site, stock: Stock, areas: int) -> float:
    error = stock.sampling_error_pct
    if error is None:
        return 0.0
    if round(error, rounding.SAFE_DECIMALS) > MAX_ERROR_PCT:
        message = f"the sampling error is {error:.2f}%, above the limit of {MAX_ERROR_PCT}%."
        site.trace.blocker("sampling-error", "B.1.3", message, "Add plots, in the order in which they were drawn.")
    if site.step.period.verification == "full":
        return _from_tables(site, error, areas)
    if site.before.baseline_tco2e is None:
        message = "this is the area's first inventory, and only a full verification can set its confidence deduction."
        site.trace.blocker("full-verification", "B.3.4", message, "Choose a full verification.")
        return _from_tables(site, error, areas)
    return site.trace.line(
        "confidence_deduction_pct",
        "Confidence deduction",
        site.before.deduction_pct,
        "%",
        formula="deduction_before",
        inputs={"deduction_before": site.before.deduction_pct, "verification": "desk"},
        clause="B.3.4",
        ruling="The deduction changes only at a full verification.",
    )


def _from_tables(site: Site, error: float, areas: int) -> float:
    several = areas > 1
    target = site.trace.line(
        "target_error_pct",
        "Target sampling error",
        min(MAX_ERROR_PCT, SINGLE_AREA_TARGET_PCT + areas) if several else SINGLE_AREA_TARGET_PCT,
        "%",
        formula=f"{SINGLE_AREA_TARGET_PCT} for one area, else min({MAX_ERROR_PCT}, {SINGLE_AREA_TARGET_PCT} + areas)",
        inputs={"areas": areas},
        clause="Table B.5" if several else "Table B.4",
        ruling="Only areas with a plot inventory count.",
    )
    accepted = round(error, rounding.SAFE_DECIMALS) <= MAX_ERROR_PCT
    return site.trace.line(
        "confidence_deduction_pct",
        "Confidence deduction",
        rounding.half_up(max(0.0, error - target), 1 if several else 0) if accepted else 100.0,
        "%",
        formula=f"max(0, error − target) to the nearest {0.1 if several else 1}; 100 if error > {MAX_ERROR_PCT}",
        inputs={"error": error, "target": target},
        clause="Table B.6" if several else "Table B.4",
        ruling="The deduction applies to the stock, never to the baseline.",
    )
