"""A verification body asks for approval, and staff decide."""

from datetime import date

from django.db import transaction
from django.urls import reverse

from quantification.errors import InputError
from quantification.messages import joined, listed, say
from quantification.protocols import protocol_ids
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Refused
from registry.core.mail import absolute, queue_mail
from registry.core.timeline import record
from registry.core.waiting import STAFF, stop_waiting, wait_for
from verification.models import ApprovalRequest, BodyApproval


@transaction.atomic
def request_approval(actor: Actor, body: Organisation, *, protocols: list[str], qualifications: str) -> None:
    """It replaces a request that staff have not yet decided."""
    actor.require_writer(body)
    asked = {"protocols": _known(protocols), "qualifications": qualifications}
    ApprovalRequest.objects.update_or_create(body=body, defaults=asked)
    record(actor, "body.requested", body, say("Asked for approval as a verification body"), shared=False)
    url = reverse("body-approve", args=[body.id])
    wait_for(STAFF, f"body:{body.id}", say("Decide on a verification body's approval"), about=body.name, url=url)


@transaction.atomic
def approve_body(actor: Actor, body: Organisation, *, protocols: list[str], expires_on: date) -> BodyApproval:
    """No protocols, or a past date, ends an approval."""
    actor.require_staff()
    if body.kind != Organisation.Kind.VERIFIER:
        raise InputError(say("{body} is not a verification body.", body=body.name))
    approval, _ = BodyApproval.objects.update_or_create(
        body=body, defaults={"protocols": _known(protocols), "expires_on": expires_on}
    )
    if approval.is_current:
        names = listed(approval.protocol_titles)
        summary = say("Approved {body} for {protocols} until {day}", body=body.name, protocols=names, day=expires_on)
    else:
        summary = say("{body} is not approved for any protocol", body=body.name)
    record(actor, "body.approved", body, summary, shared=False)
    _answer_request(body, summary)
    return approval


@transaction.atomic
def decline_request(actor: Actor, body: Organisation, *, reason: str) -> None:
    """An approval that the body already has stays as it is."""
    actor.require_staff()
    summary = say("Declined the request of {body} for approval", body=body.name)
    if not _answer_request(body, joined([summary, reason], ": ")):
        raise Refused("wrong_status", say("This body has no open request."))
    record(actor, "body.declined", body, summary, shared=False)


def _known(protocols: list[str]) -> list[str]:
    if unknown := set(protocols) - set(protocol_ids()):
        raise InputError(say("There is no protocol {names}.", names=listed(sorted(unknown), "or")), field="protocols")
    return sorted(set(protocols))


def _answer_request(body: Organisation, decision: str) -> bool:
    """Returns whether there was one."""
    deleted, _ = ApprovalRequest.objects.filter(body=body).delete()
    if deleted:
        stop_waiting(f"body:{body.id}")
        people = body.memberships.filter(user__is_active=True).values_list("user__email", "user__language")
        text = joined([decision, absolute(reverse("organisation"))], "\n\n")
        queue_mail(people, say("Registry staff have decided on your approval"), text)
    return bool(deleted)
