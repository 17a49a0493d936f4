"""One period: from the stock to the tonnes released so far (sections 6 and 8)."""

from datetime import date

from quantification import rounding
from quantification.errors import InputError
from quantification.messages import say
from quantification.protocols.base import Claim
from quantification.protocols.cfc_preservation import avoided, stock
from quantification.protocols.cfc_preservation import constants as c
from quantification.protocols.cfc_preservation.period import PreservationStep, State
from quantification.protocols.cfc_preservation.pictures import pictures_of
from quantification.protocols.dates import whole_years
from quantification.protocols.inputs import SHARE


def quantify(step: PreservationStep) -> Claim[State]:
    day = step.period.date
    _check_date(step)
    measurement = stock.current_stock(step)
    limits = avoided.raised_limits(step)
    disturbed_acres = step.state.disturbed_soil_acres + step.period.disturbed_soil_acres
    emissions = avoided.avoided_emissions(step, measurement.accounting_tco2e, limits, disturbed_acres)
    attributed = emissions.attributed
    first_issued_on = _first_issued_on(step)
    years = max(0, whole_years(first_issued_on, day)) if first_issued_on else 0
    share = _released_share(step, years)
    entitlement = step.trace.figure(
        "entitlement_tco2e",
        say("Released so far"),
        share * attributed,
        "t CO2e",
        basis="to_date",
        formula="released_share × attributed_tco2e",
        inputs={"released_share": share, "attributed_tco2e": attributed},
        clause="6",
    )
    first_issued_on = first_issued_on or (day if rounding.floor(entitlement) else None)
    later = _later_entitlements(step.project.acres, attributed, first_issued_on, years)
    return Claim(
        state=State(
            last_date=day,
            first_issued_on=first_issued_on,
            measurement=measurement,
            disturbed_soil_acres=disturbed_acres,
            raised_limits=limits,
        ),
        entitlement_tco2e=entitlement,
        vintages={day.year: 1},
        clause="6",
        stored_tco2e=attributed if _is_committed(step) else None,
        pictures=pictures_of(step, measurement, emissions, entitlement, later),
    )


def _check_date(step: PreservationStep) -> None:
    day, last, applied = step.period.date, step.state.last_date, step.project.application_date
    if last and day <= last:
        raise InputError(say("Periods go in order, and this one must be after {last}.", last=last), field="date")
    if applied and day < applied:
        message = say("This request is dated before the application of {applied}.", applied=applied)
        step.trace.blocker("before-commencement", "5, 6", message, say("Date it after the project was accepted."))


def _first_issued_on(step: PreservationStep) -> date | None:
    """The later of the first request's date and the ledger's, so that backdating a request releases nothing early."""
    requested, issued = step.state.first_issued_on, step.period.first_issued_on
    if issued and not requested:
        raise InputError(say("No earlier period has earned credits, so none were issued."), field="first_issued_on")
    return max(requested, issued) if requested and issued else requested


def released_shares(acres: float) -> list[float]:
    """The share released by each whole year since the first issuance, from year 0 until it is 1."""
    yearly = c.LARGE_PROJECT_RELEASE if acres > c.LARGE_PROJECT_ACRES else c.ACRES_RELEASED_A_YEAR / acres
    shares = [min(1.0, yearly)]
    while shares[-1] < 1:
        shares.append(min(1.0, yearly * (1 + len(shares))))
    return shares


def _later_entitlements(acres: float, attributed: float, first_issued_on: date | None, years: int) -> dict[int, float]:
    """By calendar year. Until a credit is issued, no years are counted."""
    if first_issued_on is None:
        return {}
    shares = enumerate(released_shares(acres))
    return {first_issued_on.year + year: share * attributed for year, share in shares if year > years}


def _released_share(step: PreservationStep, years: int) -> float:
    acres = step.project.acres
    shares = released_shares(acres)
    return step.trace.line(
        "released_share",
        say("Share released so far"),
        shares[years] if years < len(shares) else 1.0,
        SHARE,
        formula=say("min(1, (20 / acres, or 0.1 above 200 acres) × (1 + whole_years_since_first_issuance))"),
        inputs={"acres": acres, "whole_years_since_first_issuance": years},
        clause="6",
        ruling=say("The share applies to the latest attributed total, and exactly 20 acres issue at once."),
    )


def _is_committed(step: PreservationStep) -> bool:
    end = step.project.commitment_end
    if end is None or step.period.date <= end:
        return True
    message = say(
        "The commitment ended on {end}. Growth still earns credits, and a loss is no longer a reversal.", end=end
    )
    step.trace.note("commitment-ended", "8, 9", message)
    return False
