"""From a protocol's running entitlement to whole credits. Totals are rounded, not periods, so no fraction is lost."""

from collections.abc import Mapping

from quantification import rounding
from quantification.messages import say
from quantification.records import Record
from quantification.trace import Trace

CREDITS = say("credits")
WHOLE_CREDITS = say("Running totals are rounded to whole tonnes, not single periods.")


class CreditHistory(Record):
    """What became of a project's earlier credits. `claimed` never falls, so a lost credit never comes back."""

    claimed: int = 0
    disallowed: int = 0
    cancelled: int = 0
    compensated: int = 0

    @property
    def issued(self) -> int:
        return self.claimed - self.disallowed

    @property
    def standing(self) -> int:
        """Issued credits that the trees must still back."""
        return self.issued - self.cancelled - self.compensated

    def plus(
        self, *, claimed: int = 0, disallowed: int = 0, cancelled: int = 0, compensated: int = 0
    ) -> "CreditHistory":
        return CreditHistory(
            claimed=self.claimed + claimed,
            disallowed=self.disallowed + disallowed,
            cancelled=self.cancelled + cancelled,
            compensated=self.compensated + compensated,
        )


class Vintage(Record):
    year: int
    gross: int
    pool: int
    operator: int


def pool_share(gross: int, issued_before: int, rate: float) -> int:
    return rounding.ceil(rate * (issued_before + gross)) - rounding.ceil(rate * issued_before)


def split_by_vintage(gross: int, pool: int, weights: Mapping[int, float]) -> list[Vintage]:
    by_year = rounding.apportion(gross, weights)
    # Weighted by the whole credits, so that no vintage owes the pool more than it has.
    pooled = rounding.apportion(pool, by_year)
    return [
        Vintage(year=year, gross=count, pool=pooled.get(year, 0), operator=count - pooled.get(year, 0))
        for year, count in by_year.items()
    ]


def trace_new_credits(
    trace: Trace, entitlement: float, history: CreditHistory, *, rate: float, clause: str, pool_clause: str
) -> tuple[int, int]:
    """This period's gross credits and the pool's share of them."""
    gross = trace.figure(
        "credits_gross",
        say("Credits for this period"),
        max(0, rounding.floor(entitlement) - history.claimed),
        CREDITS,
        basis="period",
        formula="max(0, floor(entitlement_tco2e) − claimed_before)",
        inputs={"entitlement_tco2e": entitlement, "claimed_before": history.claimed},
        clause=clause,
        ruling=WHOLE_CREDITS,
    )
    pool = trace.figure(
        "credits_pool",
        say("Credits to the pool"),
        pool_share(gross, history.issued, rate),
        CREDITS,
        basis="period",
        formula="ceil(rate × (issued_before + credits_gross)) − ceil(rate × issued_before)",
        inputs={"rate": rate, "issued_before": history.issued, "credits_gross": gross},
        clause=pool_clause,
        ruling=WHOLE_CREDITS if rate else "",
    )
    trace.figure(
        "credits_operator",
        say("Credits to the operator"),
        gross - pool,
        CREDITS,
        basis="period",
        formula="credits_gross − credits_pool",
        inputs={"credits_gross": gross, "credits_pool": pool},
        clause=pool_clause,
    )
    return gross, pool


def trace_credits_to_retire(
    trace: Trace, history: CreditHistory, *, stored_tco2e: float | None, reversed_credits: float, clause: str
) -> int:
    """Credits that a loss makes due now, from the tonnes still stored or from the protocol's own running total."""
    inputs: dict[str, object] = {"compensated_before": history.compensated}
    if stored_tco2e is None:
        owed = min(rounding.ceil(reversed_credits) - history.compensated, history.standing)
        formula = "max(0, min(ceil(reversed_credits) − compensated_before, credits_standing))"
        inputs |= {"reversed_credits": reversed_credits, "credits_standing": history.standing}
    else:
        owed = history.standing - max(0, rounding.floor(stored_tco2e))
        formula = "max(0, issued_before − cancelled_before − compensated_before − max(0, floor(stored_tco2e)))"
        inputs |= {"issued_before": history.issued, "cancelled_before": history.cancelled, "stored_tco2e": stored_tco2e}
    return trace.figure(
        "credits_to_retire",
        say("Credits to retire for a loss"),
        max(0, owed),
        CREDITS,
        basis="period",
        formula=formula,
        inputs=inputs,
        clause=clause,
        ruling=say("The same tonne is compensated once."),
    )
