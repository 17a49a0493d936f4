"""Losses across the project: termination, and the running total of reversed credits (6.2, 6.3)."""

import math
from collections.abc import Mapping, Sequence

from quantification import rounding
from quantification.messages import say, say_count
from quantification.protocols.car_mexico.site import Stock
from quantification.protocols.car_mexico.state import MexicoStep
from quantification.protocols.car_mexico.vintages import Settlement


def check_termination(step: MexicoStep, stocks: Mapping[str, Stock]) -> bool:
    """Actual stocks are compared, before any confidence deduction."""
    if not step.credits.issued:
        return False
    surplus = {name: stock.tco2e - (stock.baseline_tco2e or 0) for name, stock in stocks.items()}
    total = math.fsum(surplus.values())
    if round(total, rounding.SAFE_DECIMALS) < 0:
        step.trace.finding(
            "terminated",
            "6.3",
            say(
                "The project's stock is {total:,.1f} t CO2e below its baseline, so it ends and every vintage is lost.",
                total=-total,
            ),
            say("Confirm the stock and the cause. After an avoidable loss, this land can host no new project."),
        )
        return True
    for name, tonnes in surplus.items():
        if round(tonnes, rounding.SAFE_DECIMALS) < 0:
            message = say(
                "{name}: the stock is {tonnes:,.1f} t CO2e below its baseline, though the project's is not.",
                name=name,
                tonnes=-tonnes,
            )
            step.trace.finding("area-below-baseline", "6.3", message, say("Confirm the stock of every area."))
    return False


def reversed_so_far(step: MexicoStep, settlements: Sequence[Settlement]) -> float:
    """The engine takes off what was compensated, whether in a period or between two, so nothing is owed twice."""
    credits, lost = step.credits, math.fsum(settlement.reversed_credits for settlement in settlements)
    # Without the cap, a debt on credits that were never issued would fall on the next ones that are.
    ever_stood = credits.standing + credits.compensated
    total = step.trace.line(
        "reversed_credits",
        say("Credits reversed since the start"),
        min(step.state.reversed_credits + lost, float(ever_stood)),
        say("credits"),
        basis="to_date",
        formula="min(reversed_before + reversed_now, issued − cancelled)",
        inputs={
            "reversed_before": step.state.reversed_credits,
            "reversed_now": lost,
            "issued": credits.issued,
            "cancelled": credits.cancelled,
        },
        clause=say("Eq. 6.6.1"),
        ruling=say("Disallowed or cancelled credits do not pay for a loss, but no more is retired than was issued."),
    )
    _check_loss(step, math.fsum(settlement.reversed_tco2e for settlement in settlements), lost)
    _explain_reinstated(step, min(step.state.reversed_credits, total))
    if step.period.credits_compensated and (ahead := credits.compensated - rounding.ceil(total)) > 0:
        step.trace.finding(
            "compensated-ahead",
            "6.2.3",
            say_count(
                "{count:,} credit was retired for a loss that the inventory does not show. It counts toward the next.",
                "{count:,} credits were retired for a loss that the inventory does not show. "
                "They count toward the next.",
                ahead,
            ),
            say("Confirm that the inventory reflects the loss, or that its plots are excluded until remeasured."),
        )
    return total


def _explain_reinstated(step: MexicoStep, reversed_before: float) -> None:
    """Tonnes that a dispute found earn as a new vintage. If their old credits stood too, they would count twice."""
    if step.period.credits_reinstated and (again := rounding.ceil(reversed_before) - step.credits.compensated) > 0:
        message = say_count(
            "{count:,} credit that a dispute took off an earlier report's loss is due again. "
            "The tonnes that this inventory finds earn as a new vintage in its place.",
            "{count:,} credits that a dispute took off an earlier report's loss are due again. "
            "The tonnes that this inventory finds earn as a new vintage in their place.",
            again,
        )
        step.trace.note("loss-charged-again", "6.2", message)


def _check_loss(step: MexicoStep, tonnes: float, credits: float) -> None:
    if credits and not (step.period.loss_cause and step.period.loss_explanation):
        what = say("the cause of the loss of {tonnes:,.1f} t CO2e", tonnes=tonnes)
        step.trace.not_shown("loss-explanation", "6.2", what, say("Say whether it was avoidable, and what happened."))
    elif tonnes and not credits:
        message = say(
            "{tonnes:,.1f} t CO2e were lost that no contract secured. They stop earning, and nothing is retired.",
            tonnes=tonnes,
        )
        step.trace.note("unsecured-loss", "6.1", message)
