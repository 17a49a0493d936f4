"""The period's dates, the contract, and the 30-year crediting period."""

from datetime import date

from quantification.errors import InputError
from quantification.messages import say
from quantification.protocols.car_mexico.constants import CREDITING_YEARS
from quantification.protocols.car_mexico.project_inputs import Project
from quantification.protocols.car_mexico.site import first_day_of
from quantification.protocols.car_mexico.state import MexicoStep, State
from quantification.protocols.dates import last_day, years_covered

# Contract years are typed to two decimals.
YEARS_TOLERANCE = 0.01


def check_dates(step: MexicoStep) -> None:
    first_day, end = first_day_of(step.project, step.state), step.period.end
    if end < first_day:
        message = say("A period cannot end on {end}: the project starts on {start}.", end=end, start=first_day)
        if step.state.end:
            message = say(
                "A period cannot end on {end}: the last period ended on {last}.", end=end, last=step.state.end
            )
        raise InputError(message, field="end")
    if end > last_day(first_day, 1):
        message = say(
            "The period from {first_day} is longer than a year, and all its removals count as held from then.",
            first_day=first_day,
        )
        step.trace.finding(
            "long-period", "B.3, C.3", message, say("Report each year, or show that the registry agreed.")
        )


def contract_left(project: Project, state: State, end: date) -> float:
    """What remains of the last period's contract on `end`, if it is not extended."""
    return max(0.0, state.contract_years - years_covered(first_day_of(project, state), end))


def check_contract(step: MexicoStep) -> None:
    """Credits were issued on the years promised, and a shorter contract would lower what a loss costs."""
    left, given = contract_left(step.project, step.state, step.period.end), step.period.contract_years
    if given < left - YEARS_TOLERANCE:
        message = say(
            "The contract is given as {given:g} more years, but {left:.2f} remain of the one already credited.",
            given=given,
            left=left,
        )
        step.trace.blocker("contract-shortened", "5.6.1", message, say("Enter at least {left:.2f} years.", left=left))


def crediting_end(project: Project, renewals: int) -> date:
    return last_day(project.start, CREDITING_YEARS * (1 + renewals))


def count_renewals(step: MexicoStep) -> int:
    renewals, source = step.state.renewals, step.period.renewal_source
    ends = crediting_end(step.project, renewals)
    if source:
        if step.period.end <= ends:
            raise InputError(
                say("No renewal is due: the crediting period runs to {ends}.", ends=ends), field="renewal_source"
            )
        renewals += 1
        ends = crediting_end(step.project, renewals)
        step.trace.stated(
            "crediting-period", say("Crediting period renewed to"), str(ends), "", source=source, clause="5"
        )
    if step.period.end > ends:
        message = say("The {years}-year crediting period ended on {ends}.", years=CREDITING_YEARS, ends=ends)
        step.trace.blocker("crediting-period", "5", message, say("Cite the registry's approval of its renewal."))
    return renewals
