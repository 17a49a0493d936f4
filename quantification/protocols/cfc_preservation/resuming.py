"""The state of a project that an earlier registry credited. Each period works out the whole total afresh and takes off
the credits issued, so no total needs checking."""

from quantification.messages import say
from quantification.protocols.cfc_preservation.period import State
from quantification.protocols.cfc_preservation.project import Project
from quantification.protocols.resuming import Past, Resumption

KEYS = {
    "last_date": say("Required. The date of the last request for credits."),
    "first_issued_on": say(
        "Required if there are credits. The date of the first issuance, from which years are counted."
    ),
    "disturbed_soil_acres": say("Acres ploughed or stripped so far."),
    "raised_limits.ZONE": say("The impervious limit of the zone with that number, as a share, where it has risen."),
    "measurement.method": say(
        "The last measurement's method. Without these four keys, the next report must measure anew."
    ),
    "measurement.date": say("Its date."),
    "measurement.undeducted_tco2e": say("Its stock before the deduction for uncertainty."),
    "measurement.accounting_tco2e": say("Its stock after that deduction."),
}


def complete(project: Project, given: State, past: Past) -> State:
    past.has(given, "last_date", *(["first_issued_on"] if past.credits.claimed else []))
    if given.first_issued_on and project.application_date and given.first_issued_on < project.application_date:
        past.object(
            "first_issued_on",
            say("This is before the application of {application_date}.", application_date=project.application_date),
        )
    if given.measurement and given.measurement.accounting_tco2e > given.measurement.undeducted_tco2e:
        past.object("measurement.accounting_tco2e", say("This cannot be above the stock before the deduction."))
    for zone in given.raised_limits:
        if not project.has_soil_credit(zone):
            past.object(f"raised_limits.{zone}", say("The project has no zone {zone} with soil credit.", zone=zone))
    return given


RESUMPTION = Resumption(complete, KEYS)
