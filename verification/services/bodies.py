"""Staff's list of approved verification bodies."""

from datetime import date

from django.db import transaction

from quantification.errors import InputError
from quantification.messages import listed, say
from quantification.protocols import protocol_ids
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.timeline import record
from verification.models import BodyApproval


@transaction.atomic
def approve_body(actor: Actor, body: Organisation, *, protocols: list[str], expires_on: date) -> BodyApproval:
    """No protocols, or a past date, ends an approval."""
    actor.require_staff()
    if body.kind != Organisation.Kind.VERIFIER:
        raise InputError(say("{body} is not a verification body.", body=body.name))
    if unknown := set(protocols) - set(protocol_ids()):
        raise InputError(say("There is no protocol {names}.", names=listed(sorted(unknown), "or")), field="protocols")
    approval, _ = BodyApproval.objects.update_or_create(
        body=body, defaults={"protocols": sorted(set(protocols)), "expires_on": expires_on}
    )
    if approval.protocols:
        names = listed(approval.protocols)
        summary = say("Approved {body} for {protocols} until {day}", body=body.name, protocols=names, day=expires_on)
    else:
        summary = say("Ended the approval of {body}", body=body.name)
    record(actor, "body.approved", body, summary, shared=False)
    return approval
