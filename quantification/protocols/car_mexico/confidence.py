"""The deduction for sampling error (B.1.3)."""

from quantification import rounding
from quantification.errors import InputError
from quantification.messages import say
from quantification.protocols.car_mexico.constants import MAX_ERROR_PCT, SINGLE_AREA_TARGET_PCT
from quantification.protocols.car_mexico.site import Site, Stock
from quantification.protocols.car_mexico.state import MexicoStep


def count_pooled_areas(step: MexicoStep, sampled: int) -> int:
    """The areas whose samples share the 5% target: the project's own, or its aggregate's."""
    aggregate = step.period.aggregate_areas
    if aggregate is None:
        return sampled
    if aggregate < sampled:
        raise InputError(
            say("This project alone has {sampled} areas with plots.", sampled=sampled), field="aggregate_areas"
        )
    label, source = say("Activity areas with plots in the aggregate"), step.period.aggregate_source
    step.trace.stated("aggregate-source", label, aggregate, say("areas"), source=source, clause="B.1.1.3")
    return aggregate


def deduction_pct(site: Site, stock: Stock, areas: int) -> float:
    error = stock.sampling_error_pct
    if error is None:
        return 0.0
    if round(error, rounding.SAFE_DECIMALS) > MAX_ERROR_PCT:
        message = say(
            "the sampling error is {error:.2f}%, above the limit of {most}%.",
            error=error,
            most=MAX_ERROR_PCT,
        )
        site.trace.blocker("sampling-error", "B.1.3", message, say("Add plots, in the order in which they were drawn."))
    if site.step.period.verification == "full":
        return _from_tables(site, error, areas)
    if site.before.baseline_tco2e is None:
        message = say(
            "this is the area's first inventory, and only a full verification can set its confidence deduction."
        )
        site.trace.blocker("full-verification", "B.3.4", message, say("Choose a full verification."))
        return _from_tables(site, error, areas)
    return site.trace.line(
        "confidence_deduction_pct",
        say("Confidence deduction"),
        site.before.deduction_pct,
        "%",
        formula="deduction_before",
        inputs={"deduction_before": site.before.deduction_pct, "verification": "desk"},
        clause="B.3.4",
        ruling=say("The deduction changes only at a full verification."),
    )


def _from_tables(site: Site, error: float, areas: int) -> float:
    several = areas > 1
    target = site.trace.line(
        "target_error_pct",
        say("Target sampling error"),
        min(MAX_ERROR_PCT, SINGLE_AREA_TARGET_PCT + areas) if several else SINGLE_AREA_TARGET_PCT,
        "%",
        formula=say(
            "{target} for one area, else min({most}, {target} + areas)",
            target=SINGLE_AREA_TARGET_PCT,
            most=MAX_ERROR_PCT,
        ),
        inputs={"areas": areas},
        clause=say("Table B.5") if several else say("Table B.4"),
        ruling=say("Only areas with a plot inventory count."),
    )
    accepted = round(error, rounding.SAFE_DECIMALS) <= MAX_ERROR_PCT
    return site.trace.line(
        "confidence_deduction_pct",
        say("Confidence deduction"),
        rounding.half_up(max(0.0, error - target), 1 if several else 0) if accepted else 100.0,
        "%",
        formula=say(
            "max(0, error − target) to the nearest {step}; 100 if error > {most}",
            step=0.1 if several else 1,
            most=MAX_ERROR_PCT,
        ),
        inputs={"error": error, "target": target},
        clause=say("Table B.6") if several else say("Table B.4"),
        ruling=say("The deduction applies to the stock, never to the baseline."),
    )
