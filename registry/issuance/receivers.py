"""What reversals, bars and holding mean for a project's application, status and parties."""

from typing import Any

from django.db.models.signals import post_save
from django.dispatch import receiver

from quantification.messages import say
from quantification.trace import Check
from registry.accounts.models import Organisation
from registry.core.errors import Refused
from registry.issuance.models import Bar, Reversal
from registry.issuance.services.progress import address_tasks
from registry.ledger import chain
from registry.ledger.selectors import admission_of
from registry.ledger.services.holders import put_before_staff
from registry.projects.models import ActivityArea, Project
from registry.projects.signals import checking_application, parties_changed, project_moved
from registry.reporting.land import overlapping_land


def _blocker(code: str, message: str) -> Check:
    return Check(
        level="blocker", code=code, clause="", message=message, remedy=say("Only registry staff can lift the bar.")
    )


def _barred_land(project: Project) -> list[str]:
    bars = Bar.objects.filter(lifted_at=None, operator=None)
    overlaps = overlapping_land(project, Project.objects.filter(id__in=bars.values("reversal__project_id")))
    return [
        say(
            "{hectares:,.2f} ha of this land are barred, since an avoidable reversal ended {code} there.",
            hectares=hectares,
            code=ended.code,
        )
        for ended, hectares in overlaps.items()
    ]


@receiver(checking_application)
def check_bars(project: Project, **_: Any) -> list[Check]:
    checks = [_blocker("land-barred", message) for message in _barred_land(project)]
    if Bar.objects.filter(lifted_at=None, operator=project.operator).exists():
        message = say(
            "{operator} failed to make good a reversal, and is barred from applying.", operator=project.operator
        )
        checks.append(_blocker("operator-barred", message))
    return checks


@receiver(post_save, sender=ActivityArea)
def check_added_land(instance: ActivityArea, **_: Any) -> None:
    """An accepted project adds land without a new application."""
    if instance.project.number and instance.geometry_id and (barred := _barred_land(instance.project)):
        raise Refused("land_barred", barred[0])


@receiver(project_moved)
def follow_status(project: Project, transition: str, **_: Any) -> None:
    if transition == "complete" and project.reversals.filter(status__in=Reversal.UNRESOLVED).exists():
        raise Refused("open_reversal", say("The project cannot be completed until its reversal is settled."))
    if transition == "accept":
        chain.lock()
        if admission_of(project.operator_id) is None:
            put_before_staff(project.operator)


@receiver(parties_changed)
def follow_handover(project: Project, old_operator: Organisation, **_: Any) -> None:
    """What is owed for a reversal passes on with the project."""
    if old_operator == project.operator:
        return
    if Bar.objects.filter(lifted_at=None, operator=project.operator).exists():
        raise Refused(
            "operator_barred", say("{operator} is barred, and cannot take over a project.", operator=project.operator)
        )
    chain.lock()
    for reversal in project.reversals.filter(status=Reversal.Status.OWED):
        address_tasks(reversal)
