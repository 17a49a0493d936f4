"""Holding, cancellations, reversals and bars."""

from django.core.files.uploadedfile import SimpleUploadedFile

from registry.issuance.models import Bar
from registry.issuance.services import cancellations, reversals
from registry.ledger.picking import Pick
from registry.ledger.selectors import blocks_for
from registry.ledger.services import holders, retiring, transfers
from tests.registry.access.table import SECRET, Own, Private, Public, StaffOnly, each


def furnish(world, scene):
    buyer = world.organisation("buyer", "holder").organisation
    holders.decide_admission(world.staff, buyer, approved=True, note=SECRET)
    scene.transfer = transfers.offer(world.operator, Pick(1), receiver=buyer.name, note=SECRET)
    scene.retirement = retiring.retire(world.operator, Pick(1), beneficiary="A town", purpose="Its buses")
    held = blocks_for(world.operator).filter(status="held").first()
    scene.cancellation = cancellations.propose(world.second_staff, serials=[held.serials], reason=SECRET)
    scene.reversal = reversals.report_loss(
        world.operator, scene.project, text=SECRET, file=SimpleUploadedFile(SECRET, SECRET.encode())
    )
    scene.reversal_note, scene.bar = scene.reversal.notes.get(), Bar.objects.create(reversal=scene.reversal)


ROUTES = {
    **each(Public("retirement"), "retirement", "retirement-certificate"),
    **each(Own(), "holdings", "account-history", "transfers", "transfer-new", "retirements", "retirement-new"),
    **each(Own(), "reversals", "holder-request", "api:holder-list", "api:holding-list", "api:entry-list"),
    **each(Own(), "api:transfer-list", "api:retirement-list", "api:reversal-list"),
    **each(Private("transfer"), "transfer", "transfer-accept", "transfer-decline", "transfer-withdraw"),
    **each(Private("transfer"), "api:transfer-detail", "api:transfer-accept", "api:transfer-decline"),
    "api:transfer-withdraw": Private("transfer"),
    **each(Private("retirement"), "api:retirement-detail", "api:retirement-certificate"),
    **each(Private("project"), "project-reversals", "reversal-new"),
    **each(Private("reversal"), "reversal", "reversal-rule", "reversal-dispute", "reversal-surrender"),
    **each(Private("reversal"), "reversal-payment", "reversal-default", "api:reversal-detail", "api:reversal-rule"),
    **each(Private("reversal"), "api:reversal-dispute", "api:reversal-surrender", "api:reversal-payment"),
    "api:reversal-default": Private("reversal"),
    **each(Private("reversal_note"), "reversal-evidence", "api:reversal-evidence-detail"),
    **each(StaffOnly(), "holders", "cancellations", "cancellation-new", "pool-cover", "bars", "api:bar-list"),
    **each(StaffOnly(), "api:cancellation-list", "api:cancellation-correction", "api:pool-cover-list"),
    **each(StaffOnly("organisation"), "holder-decide", "api:holder-decide"),
    **each(StaffOnly("cancellation"), "cancellation", "cancellation-approve", "cancellation-reject"),
    **each(StaffOnly("cancellation"), "api:cancellation-detail", "api:cancellation-approve", "api:cancellation-reject"),
    **each(StaffOnly("bar"), "bar-lift", "api:bar-lift"),
    "issuance-correct": StaffOnly("issuance"),
}
