"""Staff's list of approved verification bodies."""

from datetime import date

from django.db import transaction

from quantification.errors import InputError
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
        raise InputError(f"{body.name} is not a verification body.")
    if unknown := set(protocols) - set(protocol_ids()):
        raise InputError(f"There is no protocol {', '.join(sorted(unknown))}.", field="protocols")
    approval, _ = BodyApproval.objects.update_or_create(
        body=body, defaults={"protocols": sorted(set(protocols)), "expires_on": expires_on}
    )
    summary = f"Approved {body.name} for {', '.join(approval.protocols) or 'no protocol'} until {expires_on}"
    record(actor, "body.approved", body, summary, shared=False)
    return approval
