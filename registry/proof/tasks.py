from celery import shared_task

from registry.proof.services import bundles, checkpoints


@shared_task
def checkpoint() -> None:
    """The hourly round: sign the ledger's head, and build any bundle that is missing."""
    checkpoints.checkpoint_if_due()
    bundles.order_missing()
