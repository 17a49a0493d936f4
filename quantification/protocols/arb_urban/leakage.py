"""The maintenance plan's test for leakage: has spending on other trees fallen (5.2, 8.1)?"""

from quantification.messages import joined, say
from quantification.protocols.arb_urban.constants import LEAKAGE_FALL_PCT, PROGRAM_AREAS
from quantification.protocols.arb_urban.period import YearFacts
from quantification.protocols.arb_urban.project import Spending
from quantification.protocols.arb_urban.state import ArbStep, Budgets
from quantification.rounding import SAFE_DECIMALS
from quantification.trace import Trace


def check_spending(step: ArbStep, years: list[YearFacts]) -> Budgets:
    """An area left out of a year counts as 0. With no initial plan, the first year reported stands in for it."""
    initial = step.project.initial_spending or step.state.budgets.initial
    latest = step.state.budgets.latest
    untested, lines = [], []
    for facts in years:
        if not (facts.spending and initial):
            untested.append(facts.year)
        if facts.spending:
            _compare(step.trace, facts, initial, latest)
            lines.append((str(facts.year), *_by_area(facts.spending)))
            initial, latest = initial or facts.spending, facts.spending
    if untested:
        step.trace.finding(
            "spending-untested",
            "5.2",
            say(
                "Spending in {years} could not be tested: its figures or the initial plan's were not given.",
                years=joined(untested, ", "),
            ),
            say(
                "Compare the maintenance plans, and look for a fall of over {limit}% in any program area.",
                limit=LEAKAGE_FALL_PCT,
            ),
        )
    if lines:
        columns = (say("Year"), *(say("{area} (USD a year)", area=label) for label in PROGRAM_AREAS.values()))
        title = say("Spending on trees outside the project")
        step.trace.breakdown("spending", title, columns, [(say("Initial plan"), *_by_area(initial)), *lines])
    return Budgets(initial=initial, latest=latest)


def _by_area(spending: Spending) -> list[float]:
    amounts = {str(area): amount for area, amount in spending.items()}
    return [amounts.get(area, 0.0) for area in PROGRAM_AREAS]


def _compare(trace: Trace, facts: YearFacts, initial: Spending, latest: Spending) -> None:
    amounts = zip(PROGRAM_AREAS.values(), _by_area(facts.spending), _by_area(initial), _by_area(latest), strict=True)
    for label, spent, planned, last in amounts:
        if spent >= (higher := max(planned, last)):
            continue
        fall_pct = trace.line(
            "spending_fall_pct",
            say("Fall in spending: {label}", label=label),
            100 * (1 - spent / higher),
            "%",
            formula="100 × (1 − spent / max(initial_plan, year_before))",
            inputs={"spent": spent, "initial_plan": planned, "year_before": last},
            clause="5.2",
            scope=str(facts.year),
        )
        if round(fall_pct, SAFE_DECIMALS) > LEAKAGE_FALL_PCT and not facts.leakage_confirmed:
            values = {"area": label, "year": facts.year, "fall": fall_pct}
            message = (
                say("{area}: spending outside the project in {year} is {fall:.1f}% below the initial plan.", **values)
                if planned >= last
                else say(
                    "{area}: spending outside the project in {year} is {fall:.1f}% below the year before.", **values
                )
            )
            remedy = say(
                "Explain the fall. If the verifier confirms leakage, say so in the report: the year earns nothing."
            )
            trace.finding("leakage", "5.2", message, remedy)
