"""A duty's "waiting for you" row, and the reminders that put it there."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils import timezone

from quantification.messages import joined, say
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.duties.models import Duty, Reminder
from registry.projects.services.access import lock_project

# Reports need fieldwork, and fieldwork a season.
DAYS_AHEAD = {Duty.Kind.REPORT: 90, Duty.Kind.FIELDWORK: 90, Duty.Kind.MONITORING: 30, Duty.Kind.DOCUMENT: 30}


def show(duty: Duty, *, mail: bool = True) -> None:
    """Bring the row into line with the duty. A row that reads as before is not mailed again."""
    key, project = f"duty:{duty.id}", duty.project
    if title := _title(duty):
        party = STAFF if duty.status == Duty.Status.FILED else project.contact
        url = duty.get_absolute_url()
        wait_for(party, key, title, about=project.name, url=url, project_id=project.id, shared=False, mail=mail)
    else:
        stop_waiting(key)


def _title(duty: Duty) -> str:
    if duty.status == Duty.Status.FILED:
        return say("Review: {duty}", duty=duty)
    if duty.status != Duty.Status.OPEN:
        return ""
    sent = set(duty.reminders.filter(due=duty.due).values_list("is_overdue", flat=True))
    was_returned = duty.reports.exists()
    if not sent:
        return say("Returned by staff: {duty}", duty=duty) if was_returned else ""
    when = say("Overdue since {day}", day=duty.due) if True in sent else say("Due by {day}", day=duty.due)
    if was_returned:
        return say("{when}, and returned by staff: {duty}", when=when, duty=duty)
    return joined([when, duty], ": ")


def remind() -> int:
    """Send what is owed today, whenever this last ran. A duty that fell overdue meanwhile gets that reminder alone."""
    today, duties = timezone.localdate(), Duty.objects.filter(status=Duty.Status.OPEN)
    sent = Reminder.objects.filter(duty=OuterRef("id"), due=OuterRef("due"))
    owed = list(duties.filter(~Exists(sent.filter(is_overdue=True)), due__lt=today))
    for kind, days in DAYS_AHEAD.items():
        owed += duties.filter(~Exists(sent), kind=kind, due__range=(today, today + timedelta(days)))
    return sum(map(_send, owed))


@transaction.atomic
def _send(found: Duty) -> bool:
    """The record and the row commit together, under the lock that a second scheduler waits for."""
    duty = lock_project(found.project_id).duties.filter(id=found.id, status=Duty.Status.OPEN, due=found.due).first()
    if duty is None:
        return False
    _, is_new = Reminder.objects.get_or_create(duty=duty, due=duty.due, is_overdue=duty.days_overdue > 0)
    if is_new:
        show(duty)
    return is_new
