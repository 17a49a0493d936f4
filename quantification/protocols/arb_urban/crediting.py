"""From reductions to the entitlement, a calendar year at a time: released, held or lost (3.3, 3.4.1, 5.2, 6.1)."""

import math
from dataclasses import dataclass, field

from quantification.messages import say, say_in
from quantification.protocols.arb_urban.constants import HOLD_YEARS
from quantification.protocols.arb_urban.period import YearFacts
from quantification.protocols.arb_urban.state import Account, ArbStep
from quantification.trace import Trace

# Sums of floats leave crumbs, which must not open a vintage.
CRUMB_TCO2E = 1e-9


@dataclass(frozen=True)
class Crediting:
    """The account after a period, the tonnes that it released by vintage, and those that it forfeited by cause."""

    account: Account
    vintages: dict[int, float]
    forfeits: dict[str, float]


@dataclass
class _Book:
    """The account while a period works on it."""

    trace: Trace
    reductions: float
    reductions_at_end: float
    released: float
    forfeited: float
    held: dict[int, float]
    vintages: dict[int, float] = field(default_factory=dict)
    forfeits: dict[str, float] = field(default_factory=dict)

    def earn(self, year: int, reductions: float) -> float:
        """The year's new tonnes. What a loss takes beyond the held tonnes must grow back unpaid."""
        self.reductions += reductions
        new = self._trim_held(self.reductions)
        if reductions > 0 and new > CRUMB_TCO2E:
            self.held[year] = new
        return self.held.get(year, 0.0)

    def _trim_held(self, reductions: float) -> float:
        """Drops the held tonnes that `reductions` do not back, newest first. Returns what they back besides."""
        uncredited = max(0.0, reductions - self.released - self.forfeited)
        for vintage, tonnes in sorted(self.held.items()):
            self.held[vintage] = min(tonnes, uncredited)
            uncredited -= self.held[vintage]
        self.held = {vintage: tonnes for vintage, tonnes in self.held.items() if tonnes > CRUMB_TCO2E}
        return uncredited

    def release(self) -> None:
        # An early year of a loss must not release tonnes that the measurement shows to be gone (7).
        self._trim_held(self.reductions_at_end)
        self.released += math.fsum(self.held.values())
        self.vintages |= self.held
        self.held = {}

    def forfeit(self, vintage: int, code: str, clause: str, cause: str) -> None:
        tonnes = self.held.pop(vintage, 0.0)
        self.forfeited += tonnes
        self.forfeits[code] = self.forfeits.get(code, 0.0) + tonnes
        message = say(
            "{year} earns no credits, and {tonnes:,.3f} t CO2e are lost: {cause}.",
            year=vintage,
            tonnes=tonnes,
            cause=cause,
        )
        self.trace.note(code, clause, message)


def credit_years(
    step: ArbStep, years: list[YearFacts], reductions: float, negative_gain: set[int], last_crediting_year: int
) -> Crediting:
    before = step.state.account
    at_end, in_year = before.reductions + reductions, reductions / len(years)
    book = _Book(step.trace, before.reductions, at_end, before.released, before.forfeited, dict(before.held))
    lines = []
    for facts in years:
        new = book.earn(facts.year, in_year)
        outcome = _settle_year(book, facts, facts.year in negative_gain, last_crediting_year)
        lines.append((str(facts.year), in_year, new, outcome))
    columns = (
        say("Year"),
        say("Reductions in the year (t CO2e)"),
        say("Of those, not credited before (t CO2e)"),
        say("Outcome in the year"),
    )
    step.trace.breakdown("years", say("Reductions by year"), columns, lines)
    for vintage, tonnes in book.held.items():
        step.trace.note(
            "credits-held",
            "3.4.1",
            say(
                "{tonnes:,.3f} t CO2e of {vintage} are held for a negative net tree gain. They are issued "
                "with the first year up to {last} in which neither that year's gain nor the rolling "
                "average is negative.",
                tonnes=tonnes,
                vintage=vintage,
                last=vintage + HOLD_YEARS,
            ),
        )
    _trace_account(book, before, reductions)
    account = Account(reductions=book.reductions, released=book.released, forfeited=book.forfeited, held=book.held)
    return Crediting(account, book.vintages, book.forfeits)


def _settle_year(book: _Book, facts: YearFacts, negative_gain: bool, last_crediting_year: int) -> str:
    outcome = say_in("tonnes", "Held") if negative_gain else say_in("tonnes", "Released")
    if facts.year > last_crediting_year:
        cause = say("the crediting period ended with {year}", year=last_crediting_year)
        book.forfeit(facts.year, "crediting-period", "3.3", cause)
        outcome = say("Lost: after the crediting period")
    elif facts.leakage_confirmed:
        book.forfeit(facts.year, "leakage-confirmed", "5.2", say("leakage was confirmed"))
        outcome = say("Lost: leakage")
    if not (negative_gain or facts.leakage_confirmed):
        book.release()
    if (oldest := facts.year - HOLD_YEARS) in book.held:
        book.forfeit(oldest, "hold-expired", "3.4.1", say("they could not be issued within five years"))
    return outcome


def _trace_account(book: _Book, before: Account, reductions: float) -> None:
    trace = book.trace
    trace.line(
        "reductions_to_date_tco2e",
        say("Reductions since commencement"),
        book.reductions,
        "t CO2e",
        basis="to_date",
        formula="reductions_before + reductions_tco2e",
        inputs={"reductions_before": before.reductions, "reductions_tco2e": reductions},
        clause="6",
    )
    # These two are headline figures only where they are not 0.
    (trace.figure if book.held else trace.line)(
        "held_tco2e",
        say("Tonnes now held for a negative net tree gain"),
        math.fsum(book.held.values()),
        "t CO2e",
        basis="stock",
        formula=say("Σ tonnes held, by vintage"),
        inputs={str(vintage): tonnes for vintage, tonnes in book.held.items()},
        clause="3.4.1",
        ruling=say("A negative gain, in the year or on average, holds that year's credits for up to five years."),
    )
    (trace.figure if book.forfeited else trace.line)(
        "forfeited_tco2e",
        say("Tonnes forfeited since commencement"),
        book.forfeited,
        "t CO2e",
        basis="to_date",
        formula="forfeited_before + forfeited_in_period",
        inputs={"forfeited_before": before.forfeited, "forfeited_in_period": book.forfeited - before.forfeited},
        clause="3.3, 3.4.1, 5.2",
    )
    trace.line(
        "entitlement_tco2e",
        say("Tonnes released for crediting since commencement"),
        book.released,
        "t CO2e",
        basis="to_date",
        formula=say("released_before + Σ tonnes released now, by vintage"),
        inputs={"released_before": before.released, **{str(year): t for year, t in book.vintages.items()}},
        clause="6",
        ruling=say(
            "A change is split evenly over its years, but no tonne is released that the period's end does not back. "
            "After a loss, credits resume above the old mark."
        ),
    )
