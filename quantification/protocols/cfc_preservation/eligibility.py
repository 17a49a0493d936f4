"""Sections 1, 4 and 5: may this land be a preservation project?"""

from quantification.messages import say
from quantification.protocols.cfc_preservation import constants as c
from quantification.protocols.cfc_preservation.project import Project
from quantification.protocols.dates import add_months
from quantification.trace import Trace

ANSWER = say("Answer this in the application.")


def screen(project: Project, trace: Trace) -> None:
    for check in (_location, _canopy, _credit_right, _commitment, _dates, _unprotected, _developable, _threat):
        check(project, trace)


def _location(project: Project, trace: Trace) -> None:
    if project.location is None:
        trace.not_shown("location", "1.3", say("that the land is in or along an urban boundary"), ANSWER)
    elif project.location == "elsewhere":
        message = say("The land is neither in nor along any of the eligible urban boundaries.")
        trace.blocker("location", "1.3", message, say("Keep to parcels that are, or that adjoin one."))


def _canopy(project: Project, trace: Trace) -> None:
    if project.precipitation_in is None or project.canopy is None:
        trace.not_shown(
            "minimum-canopy", "1.4.C", say("the tree canopy and the yearly precipitation"), say("Give both.")
        )
    else:
        check_minimum_canopy(project, project.canopy, trace)


def check_minimum_canopy(project: Project, canopy: float, trace: Trace) -> None:
    if (minimum := project.minimum_canopy) is not None and canopy < minimum:
        trace.blocker(
            "minimum-canopy",
            "1.4.C",
            say(
                "Canopy is {canopy:.1%}. With {precipitation_in:g} inches a year it must reach {minimum:.0%}.",
                canopy=canopy,
                precipitation_in=project.precipitation_in,
                minimum=minimum,
            ),
            say("Map the gaps and leave them out of the project area."),
        )


def _credit_right(project: Project, trace: Trace) -> None:
    if project.credit_right is None:
        trace.not_shown("credit-right", "1.5", say("the operator's right to the credits"), ANSWER)
    elif project.credit_right == "none":
        message = say("The operator has no right to the credits.")
        trace.blocker("credit-right", "1.5", message, say("Obtain a signed agreement from the landowner."))
    elif project.credit_right == "agreement" and project.land == "private" and not project.agreement_recorded:
        remedy = say("Record it with the county, alone or in the easement.")
        if project.agreement_recorded is None:
            trace.not_shown("credit-right", "1.5.C", say("that the landowner's agreement is recorded"), remedy)
        else:
            trace.blocker("credit-right", "1.5.C", say("On private land the agreement must be recorded."), remedy)


def _commitment(project: Project, trace: Trace) -> None:
    if None in (project.land, project.commitment, project.commitment_years):
        what = say("who owns the land, what preserves the trees, and for how long")
        trace.not_shown("commitment", "4.1", what, say("Give all three."))
    if project.land == "private" and project.commitment == "government-plan":
        message = say("On private land only a recorded easement counts as preservation.")
        trace.blocker("commitment", "4.1.A", message, say("Record an easement."))
    if project.commitment_years is not None and project.commitment_years < c.COMMITMENT_YEARS:
        message = say(
            "The trees are preserved for {years} years, not the {required} required.",
            years=project.commitment_years,
            required=c.COMMITMENT_YEARS,
        )
        trace.blocker("commitment", "4.1", message, say("Extend the term."))


def _dates(project: Project, trace: Trace) -> None:
    committed, applied = project.commitment_date, project.application_date
    if committed and committed < c.EARLIEST_COMMITMENT:
        message = say(
            "The commitment dates from {committed}, and none before {earliest} is eligible.",
            committed=committed,
            earliest=c.EARLIEST_COMMITMENT,
        )
        trace.blocker(
            "commencement", "5", message, say("Correct the date if it is wrong. Otherwise nothing mends this.")
        )
    if committed is None or applied is None:
        trace.not_shown(
            "commencement", "5", say("the dates of the commitment and of the application"), say("Give both.")
        )
    elif applied > (last_day := add_months(committed, c.MONTHS_TO_APPLY)):
        message = say("The application was due by {last_day}, a year after the commitment.", last_day=last_day)
        trace.blocker(
            "commencement", "5", message, say("Correct the dates if they are wrong. Otherwise it is too late.")
        )
    elif applied < committed:
        message = say("The commitment is dated after the application, so the trees are not yet preserved.")
        trace.blocker("commencement", "4.1, 5", message, say("Apply once it has been recorded or adopted."))


def _unprotected(project: Project, trace: Trace) -> None:
    if project.previously_protected is None:
        trace.not_shown("already-protected", "4.2", say("that the trees were unprotected before"), ANSWER)
    elif project.previously_protected:
        message = say("The trees were already protected from removal.")
        trace.blocker("already-protected", "4.2", message, say("Leave the protected land out of the project area."))


def _developable(project: Project, trace: Trace) -> None:
    if project.non_forest_use_allowed is None or project.overlay is None:
        trace.not_shown("developable", "4.3.A", say("that designation and overlays allowed development"), ANSWER)
    if project.non_forest_use_allowed is False:
        message = say("The land's designation allowed no use but forest.")
        trace.blocker("developable", "4.3.A", message, say("Keep to land that could have been developed."))
    if project.overlay == "prohibits":
        remedy = say("Leave that land out, or ask the registry to rule that the overlay allows development.")
        trace.blocker("developable", "4.3.A", say("An overlay zone forbade all development."), remedy)


def _threat(project: Project, trace: Trace) -> None:
    perimeter = None if project.developed_perimeter is None else project.developed_perimeter >= c.DEVELOPED_PERIMETER
    tests = (perimeter, _valuable(project), project.appraised_higher_if_converted)
    remedy = say(
        "Show one of: development along half the perimeter; a sale or assessment above $10,000 an acre in the three "
        "years before the commitment; or an appraisal that values the land higher if cleared."
    )
    if all(met is None for met in tests):
        trace.not_shown("threat-of-loss", "4.3", say("a threat of loss"), remedy)
    elif not any(tests):
        trace.blocker("threat-of-loss", "4.3", say("None of the three tests of a threat of loss is met."), remedy)


def _valuable(project: Project) -> bool | None:
    value, valued_on, committed = project.land_value_usd_per_acre, project.land_value_date, project.commitment_date
    if value is None or valued_on is None or committed is None:
        return None
    return (
        value > c.LAND_VALUE_USD_PER_ACRE and add_months(committed, -12 * c.LAND_VALUE_YEARS) <= valued_on <= committed
    )
