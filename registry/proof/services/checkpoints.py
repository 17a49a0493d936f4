"""Signing the head of the ledger's chain."""

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.ledger.models import ChainHead
from registry.proof import selectors
from registry.proof.audit import departure
from registry.proof.checkpoint_file import CheckpointFile
from registry.proof.models import Checkpoint
from registry.proof.services import keys

ALARM = "checkpoint"


@transaction.atomic
def make_checkpoint(actor: Actor) -> Checkpoint:
    actor.require_staff()
    checkpoint = _sign_head()
    summary = say("Signed a checkpoint at entry {sequence:,}", sequence=checkpoint.sequence)
    record(actor, "checkpoint.made", checkpoint, summary)
    return checkpoint


@transaction.atomic
def checkpoint_if_due() -> None:
    """When the ledger or the key has changed since the last one. Staff are told if it cannot be signed."""
    last, head = selectors.checkpoints().first(), _head()
    if last and (last.sequence, last.hash, last.key) == (head.sequence, head.hash, keys.active_key()):
        return
    try:
        _sign_head()
    except Refused as refusal:
        title = say("The ledger could not be checkpointed")
        wait_for(STAFF, ALARM, title, about=refusal.message, url=reverse("proof"))


def _head() -> ChainHead:
    return ChainHead.objects.first() or ChainHead()


def _sign_head() -> Checkpoint:
    last = selectors.checkpoints().first()
    if last and (how := departure(last.sequence, last.hash)):
        message = say("The ledger departs from the last checkpoint: {how}. Run `tallywood audit`.", how=how)
        raise Refused("ledger_rewritten", message)
    head, key, now = _head(), keys.active_key(), timezone.now()
    file = CheckpointFile(
        kind="tallywood-checkpoint",
        format=1,
        registry=settings.PUBLIC_URL,
        created_at=now.isoformat(timespec="seconds"),
        sequence=head.sequence,
        hash=head.hash,
        public_key=key.public_key,
        signature="",
    )
    file.signature = keys.private_half(key).sign(file.message()).hex()
    stop_waiting(ALARM)
    return Checkpoint.objects.create(
        created_at=now, sequence=head.sequence, hash=head.hash, key=key, document=file.model_dump()
    )
