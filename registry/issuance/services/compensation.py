"""Making a reversal good: from the pool, with the operator's credits, or with money."""

from decimal import Decimal
from typing import Any

from django.db import transaction

from quantification.errors import InputError
from quantification.messages import say, say_count
from registry.accounts.actor import Actor
from registry.core.errors import Refused
from registry.issuance.models import Compensation, Reversal
from registry.issuance.services import progress
from registry.ledger import chain
from registry.ledger.picking import Pick
from registry.ledger.services import retiring

Source = Compensation.Source


def draw(actor: Actor, reversal: Reversal) -> int:
    """Retire what the pool owes for a reversal, as far as it has credits. The caller holds the ledger's lock."""
    if reversal.status != Reversal.Status.DEFICIT:
        return 0
    drawn = retiring.draw_on_pool(
        actor, reversal.programme, reversal.outstanding, project_id=reversal.project_id, cause_id=reversal.id
    )
    if drawn:
        _count(actor, reversal, Source.POOL, drawn)
    return drawn


def make_good_deficit(actor: Actor, programme: str) -> None:
    """After the pool has gained credits: the oldest reversal is paid first."""
    chain.lock()
    short = Reversal.objects.filter(programme=programme, status=Reversal.Status.DEFICIT)
    for reversal in short.select_related("project__operator").order_by("created_at"):
        if not draw(actor, reversal):
            break


@transaction.atomic
def surrender(actor: Actor, reversal: Reversal, pick: Pick) -> Reversal:
    reversal = progress.lock_reversal(reversal)
    project = reversal.project
    actor.require_writer(project.operator)
    _require_owed(reversal, pick.quantity or 0, "quantity")
    retired = retiring.surrender(
        actor, project.operator, pick, programme=reversal.programme, project_id=project.id, cause_id=reversal.id
    )
    _require_owed(reversal, retired, "serials")
    _count(actor, reversal, Source.OPERATOR, retired)
    return reversal


@transaction.atomic
def record_payment(actor: Actor, reversal: Reversal, *, credits: int, reference: str) -> Reversal:
    """Staff record money that has arrived in place of credits, at the protocol's price."""
    actor.require_staff()
    reversal = progress.lock_reversal(reversal)
    if (price := reversal.terms.usd_per_tonne) is None:
        raise Refused("no_payment", say("This protocol takes no payment in place of credits."))
    if credits < 1:
        raise InputError(say("A payment covers at least 1 credit."), field="credits")
    _require_owed(reversal, credits, "credits")
    _count(actor, reversal, Source.PAYMENT, credits, usd=credits * Decimal(str(price)), reference=reference)
    return reversal


def _require_owed(reversal: Reversal, credits: int, field: str) -> None:
    if reversal.status != Reversal.Status.OWED:
        raise Refused("wrong_status", say("The operator owes nothing for this reversal now."))
    if credits > reversal.outstanding:
        message = say_count(
            "These are {credits:,} credits, and only {count:,} is owed.",
            "These are {credits:,} credits, and only {count:,} are owed.",
            reversal.outstanding,
            credits=credits,
        )
        raise InputError(message, field=field)


def _count(actor: Actor, reversal: Reversal, source: Compensation.Source, credits: int, **payment: Any) -> None:
    reversal.compensations.create(source=source, credits=credits, **payment)
    reversal.compensated += credits
    progress.save(actor, reversal, "compensated", _made_good(source, credits))


def _made_good(source: Compensation.Source, credits: int) -> str:
    if source == Source.POOL:
        return say_count("{count:,} credit retired from the pool", "{count:,} credits retired from the pool", credits)
    if source == Source.OPERATOR:
        return say_count(
            "{count:,} credit retired by the operator", "{count:,} credits retired by the operator", credits
        )
    return say_count("{count:,} credit paid by the operator", "{count:,} credits paid by the operator", credits)
