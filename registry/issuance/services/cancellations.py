"""Cancelling credits, and correcting an issuance that was too large. Each takes two staff members."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet, Sum
from django.urls import reverse
from django.utils import timezone

from quantification import rounding
from quantification.credits import pool_share
from quantification.errors import InputError
from quantification.messages import joined, say, say_count
from registry.accounts.actor import Actor
from registry.accounts.notifications import mail_party
from registry.core.errors import Refused
from registry.core.mail import absolute
from registry.core.timeline import record
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.issuance.models import Cancellation, Issuance
from registry.issuance.selectors import spans_of
from registry.ledger import chain
from registry.ledger.models import Block, Entry, Status
from registry.ledger.picking import up_to
from registry.ledger.selectors import QUANTITY, credits_in
from registry.ledger.serials import Span, read_all
from registry.ledger.services import retiring
from registry.ledger.wording import counted_credits
from registry.projects.models import Project
from registry.projects.services.access import lock_project
from registry.reporting.services import standing


@transaction.atomic
def propose(actor: Actor, *, serials: Sequence[str], reason: str) -> Cancellation:
    actor.require_staff()
    spans = read_all(serials)
    if len({span.batch.project_id for span in spans}) > 1:
        raise InputError(say("These credits are of several projects. Cancel each project's apart."), field="serials")
    project = lock_project(spans[0].batch.project_id)
    chain.lock()
    retiring.cancellable(spans)
    return _propose(actor, project, spans, reason)


@transaction.atomic
def propose_correction(actor: Actor, issuance: Issuance, *, credits: int, reason: str) -> Cancellation:
    """`credits` is what should have been issued. The pool keeps its share of that, and the operator gives the rest."""
    actor.require_staff()
    project = lock_project(issuance.project_id)
    chain.lock()
    if issuance.corrections.filter(status=Cancellation.Status.PROPOSED).exists():
        raise Refused("correction_open", say("Another correction of this issuance awaits its decision."))
    blocks = Block.objects.filter(batch__issuance_id=issuance.id).exclude(status=Status.CANCELLED)
    if not 0 <= credits < (present := credits_in(blocks)):
        message = say_count(
            "The issuance stands at {count:,} credit, and a correction can only lower that.",
            "The issuance stands at {count:,} credits, and a correction can only lower that.",
            present,
        )
        raise InputError(joined([message, say("Credits that it lacks come with the next report.")]), field="credits")
    pool_keeps = pool_share(credits, issuance.run.outcome.issued_before, project.protocol.pool_rate)
    pooled, held = (
        blocks.filter(status=Status.POOLED),
        blocks.filter(status=Status.HELD, account_id=project.operator_id),
    )
    pool_excess = credits_in(blocks.filter(account__organisation=None)) - pool_keeps
    from_pool = max(0, min(pool_excess, credits_in(pooled), present - credits))
    from_operator = present - credits - from_pool
    if from_operator > (has := credits_in(held)):
        message = say_count(
            "The operator would give up {count:,} credit of this issuance, and holds only {held:,}.",
            "The operator would give up {count:,} credits of this issuance, and holds only {held:,}.",
            from_operator,
            held=has,
        )
        raise Refused("not_enough_credits", joined([message, say("Cancel chosen serials instead.")]))
    return _propose(actor, project, _spread(held, from_operator) + _spread(pooled, from_pool), reason, issuance)


def _spread(blocks: QuerySet[Block], credits: int) -> list[Span]:
    """Credits from each vintage in proportion to what it has."""
    if not credits:
        return []
    weights = dict(blocks.values_list("batch__vintage").annotate(credits=Sum(QUANTITY)))
    return [
        Span(block.batch, first, last)
        for vintage, share in rounding.apportion(credits, {year: int(n) for year, n in weights.items()}).items()
        for block, first, last in up_to(blocks.filter(batch__vintage=vintage).order_by("first"), share)
    ]


def _propose(
    actor: Actor, project: Project, spans: list[Span], reason: str, issuance: Issuance | None = None
) -> Cancellation:
    proposal = Cancellation.objects.create(
        project=project,
        issuance=issuance,
        ranges=[[str(span.batch.id), span.first, span.last] for span in spans],
        quantity=sum(span.quantity for span in spans),
        reason=reason,
        proposed_by=actor.user,
    )
    credits = counted_credits(proposal.quantity)
    _record(actor, proposal, say("Proposed to cancel {credits}", credits=credits))
    wait_for(
        STAFF,
        f"cancellation:{proposal.id}",
        say("Decide on a cancellation, as the second staff member"),
        about=joined([project.name, credits], ", "),
        url=proposal.get_absolute_url(),
        project_id=project.id,
        shared=False,
    )
    return proposal


@transaction.atomic
def approve(actor: Actor, cancellation: Cancellation) -> Cancellation:
    cancellation = _decide(actor, cancellation, Cancellation.Status.APPROVED)
    retiring.cancel(actor, spans_of(cancellation), cause_id=cancellation.id)
    standing.count_cancelled(cancellation.project, cancellation.quantity)
    credits = counted_credits(cancellation.quantity)
    _record(actor, cancellation, say("Cancelled {credits}: {reason}", credits=credits, reason=cancellation.reason))
    _tell_holders(cancellation)
    return cancellation


def _tell_holders(cancellation: Cancellation) -> None:
    """A buyer cannot open the project, and so does not see its events."""
    project = cancellation.project
    taken = Entry.objects.filter(cause_id=cancellation.id, to_account__organisation__isnull=False)
    for holder_id, credits in taken.values_list("to_account__organisation").annotate(credits=Sum(QUANTITY)).order_by():
        what = say_count(
            "Staff cancelled {count:,} credit of {project} in your account",
            "Staff cancelled {count:,} credits of {project} in your account",
            int(credits),
            project=project.code,
        )
        summary = joined([what, cancellation.reason], ": ")
        record(
            None, "credits.cancelled", cancellation, summary, project_id=project.id, shared=False, also_for=holder_id
        )
        mail_party(holder_id, what, joined([summary, f"\n\n{absolute(reverse('account-history'))}\n"], ""))


@transaction.atomic
def reject(actor: Actor, cancellation: Cancellation) -> Cancellation:
    """The proposer may do this too, to take a proposal back."""
    cancellation = _decide(actor, cancellation, Cancellation.Status.REJECTED)
    credits = counted_credits(cancellation.quantity)
    _record(actor, cancellation, say("Rejected the cancellation of {credits}", credits=credits))
    return cancellation


def _decide(actor: Actor, cancellation: Cancellation, status: Cancellation.Status) -> Cancellation:
    actor.require_staff()
    cancellation = lock_project(cancellation.project_id).cancellations.get(id=cancellation.id)
    if cancellation.status == Cancellation.Status.APPROVED:
        raise Refused("wrong_status", say("This cancellation was already approved."))
    if cancellation.status == Cancellation.Status.REJECTED:
        raise Refused("wrong_status", say("This cancellation was already rejected."))
    if status == Cancellation.Status.APPROVED and cancellation.proposed_by_id == actor.user_id:
        raise Refused("same_person", say("You proposed this, so another staff member must approve it."))
    chain.lock()
    cancellation.status, cancellation.decided_by, cancellation.decided_at = status, actor.user, timezone.now()
    cancellation.save()
    stop_waiting(f"cancellation:{cancellation.id}")
    return cancellation


def _record(actor: Actor, cancellation: Cancellation, summary: str) -> None:
    verb, shared = f"cancellation.{cancellation.status}", cancellation.status == Cancellation.Status.APPROVED
    record(actor, verb, cancellation, summary, project_id=cancellation.project_id, shared=shared)
