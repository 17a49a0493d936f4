"""What becomes of the demo's credits: sales, retirements, a storm, and tasks for the holder and for staff."""

from dataclasses import replace

from django.db import transaction

from registry.issuance.services import cancellations, reversals
from registry.ledger.models import Block, Status, Transfer
from registry.ledger.picking import FROZEN, Pick, held_in
from registry.ledger.selectors import admission_of
from registry.ledger.services import retiring, transfers
from registry.ledger.services.holders import decide_admission
from registry.projects.models import Project
from registry.projects.services.access import lock_project
from registry.reporting.models import Period
from verification.demo.cast import Cast, second_staff

SMALLEST_LOT = 20
PURPOSES = ("Staff travel", "Heating of the head office", "The yearly conference")


def prepare_holders(cast: Cast) -> None:
    for actor in (cast.operator, cast.holder):
        admission = admission_of(actor.organisation_id)
        if actor.organisation and (admission is None or admission.state == admission.State.REQUESTED):
            decide_admission(cast.staff, actor.organisation, approved=True)


@transaction.atomic
def trade(cast: Cast) -> None:
    """All or nothing, and only while nobody has traded, so that a restart repeats none of it."""
    lots = _largest_lots(cast)
    if Transfer.objects.exists() or not lots:
        return
    # Projects are locked before the ledger.
    for project_id in sorted(cast.operator.require_admin().projects.values_list("id", flat=True)):
        lock_project(project_id)
    _lose_trees_in_a_storm(cast)
    _propose_a_cancellation(lots[-1])
    buyer = cast.holder.require_admin()
    for lot, purpose in zip(lots, PURPOSES, strict=False):
        pick = Pick(lot.quantity // 4, project=lot.batch.project_id, vintage=lot.batch.vintage)
        sale = transfers.offer(cast.operator, pick, receiver=buyer.name)
        transfers.accept(cast.holder, sale)
        pick = replace(pick, quantity=sale.quantity // 2)
        retiring.retire(cast.holder, pick, beneficiary=buyer.name, purpose=f"{purpose}. Made up for the demo.")
    transfers.offer(cast.operator, Pick(SMALLEST_LOT // 4), receiver=buyer.name, note="Made up for the demo.")


def _largest_lots(cast: Cast) -> list[Block]:
    """The operator's largest range of each project, largest first."""
    held = held_in(cast.operator.require_admin().id).filter(~FROZEN)
    largest = {lot.batch.project_id: lot for lot in sorted(held, key=lambda lot: lot.quantity)}
    return sorted((lot for lot in largest.values() if lot.quantity >= SMALLEST_LOT), key=lambda lot: -lot.quantity)


def _lose_trees_in_a_storm(cast: Cast) -> None:
    """In a project with no report under way, which the ruling would outdate."""
    at_rest = Project.objects.filter(operator=cast.operator.require_admin(), reversals=None).exclude(
        periods__status__in=Period.OPEN
    )
    pooled = Block.objects.filter(status=Status.POOLED, batch__project_id__in=at_rest.values("id"))
    if share := max(pooled.select_related("batch"), key=lambda block: block.quantity, default=None):
        lost = (share.quantity + 1) // 2
        text = "A windstorm felled trees along the northern edge. Made up for the demo."
        notice = reversals.report_loss(cast.operator, at_rest.get(id=share.batch.project_id), text=text, credits=lost)
        reason = "A site visit bore out the operator's estimate. Made up for the demo."
        reversals.rule(cast.staff, notice, quantity=lost, cause="unavoidable", reason=reason)


def _propose_a_cancellation(lot: Block) -> None:
    """By a second staff member, so that the demo's staff login may approve it."""
    reason = "One tree was counted twice. Made up for the demo."
    cancellations.propose(second_staff(), serials=[f"{lot.batch.prefix}-{lot.last}"], reason=reason)
