"""What every change of a reversal shares: its locks, its record, and what follows from its new state."""

from typing import Any

from django.core.files.uploadedfile import UploadedFile

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.core.files import store_upload
from registry.core.timeline import record
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.issuance.models import Reversal
from registry.ledger import chain, running_totals
from registry.ledger.services.retiring import set_frozen
from registry.ledger.wording import counted_credits
from registry.projects.services import lifecycle
from registry.projects.services.access import lock_project

Status = Reversal.Status
EVIDENCE_MB = 50


def lock_reversal(reversal: Reversal) -> Reversal:
    project = lock_project(reversal.project_id)
    chain.lock()
    return project.reversals.get(id=reversal.id)


def stored_evidence(file: UploadedFile | None) -> dict[str, Any]:
    """The fields of a note. Call it before the transaction."""
    return dict(zip(("file", "file_name"), store_upload(file, limit_mb=EVIDENCE_MB), strict=True)) if file else {}


def save(actor: Actor, reversal: Reversal, verb: str, summary: str) -> None:
    if reversal.ruled_at:
        reversal.status = _status_of_ruled(reversal)
    stored = Reversal.objects.filter(id=reversal.id).first()
    reversal.save()
    newly_lost = reversal.written_off - (stored.written_off if stored else 0)
    running_totals.write_off(newly_lost, project_id=reversal.project_id, programme=reversal.programme)
    summary = say("Reversal {number}: {summary}", number=reversal.number, summary=summary)
    record(actor, f"reversal.{verb}", reversal, summary, project_id=reversal.project_id)
    set_frozen(reversal.freezes, project_id=reversal.project_id, cause_id=reversal.id)
    address_tasks(reversal)


def _status_of_ruled(reversal: Reversal) -> Reversal.Status:
    if reversal.outstanding:
        return Status.DEFICIT if reversal.falls_to_pool else Status.OWED
    return Status.SETTLED if reversal.counted or reversal.terminates else Status.DISMISSED


def staff_task(reversal: Reversal) -> str:
    if reversal.status == Status.OPEN:
        return say("Quantify a reversal and rule on its cause")
    if reversal.is_disputed:
        return say("Answer the dispute of a reversal")
    return say("Act on an overdue reversal") if reversal.is_overdue and not reversal.defaulted_at else ""


def _operator_task(reversal: Reversal) -> str:
    if reversal.status != Status.OWED:
        return ""
    credits = counted_credits(reversal.outstanding)
    if reversal.due_on:
        return say("Make good {credits} by {day}", credits=credits, day=reversal.due_on)
    return say("Make good {credits}", credits=credits)


def address_tasks(reversal: Reversal) -> None:
    """The debt waits for the operator and not its designee, who cannot touch the account."""
    debt = _operator_task(reversal)
    for party, key, title in [(STAFF, "reversal", staff_task(reversal)), (reversal.project.operator, "debt", debt)]:
        if title:
            url, project_id = reversal.get_absolute_url(), reversal.project_id
            wait_for(party, f"{key}:{reversal.id}", title, about=str(reversal), url=url, project_id=project_id)
        else:
            stop_waiting(f"{key}:{reversal.id}")


def terminate(actor: Actor, reversal: Reversal, reason: str) -> None:
    if lifecycle.allows("terminate", reversal.project):
        lifecycle.terminate(actor, reversal.project, reason=reason)
        reversal.project.refresh_from_db()
