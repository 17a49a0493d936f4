"""Who may hold credits."""

from django.db import transaction
from django.urls import reverse

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core import sql
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.ledger import chain
from registry.ledger.models import Account, Admission
from registry.ledger.selectors import may_hold

HOLDING_KINDS = (Organisation.Kind.OPERATOR, Organisation.Kind.HOLDER)


def require_admitted(*organisations: Organisation) -> None:
    ids = [organisation.id for organisation in organisations]
    admissions = sql.instances(Admission, f"WHERE organisation_id IN {sql.marks(ids)}", *ids)
    admitted = {admission.organisation_id for admission in admissions if admission.state == Admission.State.APPROVED}
    for organisation in organisations:
        if organisation.id not in admitted:
            raise Refused(
                "holder_not_approved",
                say("Registry staff have not approved {organisation} to hold credits.", organisation=organisation),
            )


@transaction.atomic
def request_admission(actor: Actor) -> Admission:
    organisation = actor.require_kind(*HOLDING_KINDS)
    chain.lock()
    if may_hold(organisation.id):
        raise Refused("already_approved", say("Your organisation may already hold credits."))
    record(actor, "holder.requested", organisation, say("Asked to hold credits"), shared=False)
    return put_before_staff(organisation)


def put_before_staff(organisation: Organisation) -> Admission:
    url = reverse("holder-decide", args=[organisation.id])
    wait_for(STAFF, f"holder:{organisation.id}", say("Approve an account holder"), about=organisation.name, url=url)
    return Admission.objects.update_or_create(organisation=organisation, defaults={"state": "requested"})[0]


@transaction.atomic
def decide_admission(actor: Actor, organisation: Organisation, *, approved: bool, note: str = "") -> Admission:
    """Refusing an organisation that holds credits leaves them in its account, where it cannot move them."""
    actor.require_staff()
    if organisation.kind not in HOLDING_KINDS:
        raise Refused("not_independent", say("A verification body cannot hold credits."))
    if not (approved or note.strip()):
        raise InputError(say("Say why. The organisation will read it."), field="note")
    chain.lock()
    Account.of(organisation)
    state = Admission.State.APPROVED if approved else Admission.State.REFUSED
    if approved:
        summary = say("Approved {organisation} as a holder", organisation=organisation)
    else:
        summary = say("Refused {organisation} as a holder", organisation=organisation)
    record(actor, f"holder.{state}", organisation, summary, shared=False, also_for=organisation.id)
    stop_waiting(f"holder:{organisation.id}")
    return Admission.objects.update_or_create(organisation=organisation, defaults={"state": state, "note": note})[0]
