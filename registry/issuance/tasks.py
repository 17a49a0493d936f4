from celery import shared_task
from django.db import transaction
from django.utils import timezone

from registry.core.models import Waiting
from registry.issuance.models import Reversal
from registry.issuance.services import progress


@shared_task
def flag_overdue_reversals() -> None:
    """Put each missed deadline before staff, once."""
    late = Reversal.objects.filter(status=Reversal.Status.OWED, due_on__lt=timezone.localdate(), defaulted_at=None)
    for reversal in late:
        if not Waiting.objects.filter(key=f"reversal:{reversal.id}").exists():
            with transaction.atomic():
                progress.address_tasks(progress.lock_reversal(reversal))
