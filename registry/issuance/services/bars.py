"""Barring an operator or a project's land from new applications, where the protocol provides for it."""

from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.issuance.models import Bar, Reversal
from registry.projects.services.access import lock_project


def bar_operator(actor: Actor, reversal: Reversal) -> None:
    if not reversal.terms.bars_operator:
        raise InputError(say("This protocol does not bar an operator."), field="bar_operator")
    _impose(actor, reversal, reversal.project.operator)


def set_land_bar(actor: Actor, reversal: Reversal, *, barred: bool) -> None:
    """For a reversal that ended its project. Paying for it does not free the land, and staff's lifting is final."""
    if not barred:
        for bar in reversal.bars.filter(operator=None, lifted_at=None):
            lift(actor, bar, reason=say("The loss was ruled unavoidable."))
    elif reversal.terms.bars_land and not any(bar.was_lifted_by_staff for bar in reversal.bars.filter(operator=None)):
        _impose(actor, reversal, None)


def _impose(actor: Actor, reversal: Reversal, operator: Organisation | None) -> None:
    bar, is_new = reversal.bars.get_or_create(operator=operator, lifted_at=None)
    if is_new:
        record(
            actor,
            "bar.imposed",
            bar,
            say("{barred} is barred from new projects", barred=bar),
            project_id=reversal.project_id,
        )


@transaction.atomic
def lift(actor: Actor, bar: Bar, *, reason: str) -> Bar:
    actor.require_staff()
    project = lock_project(bar.reversal.project_id)
    if not Bar.objects.filter(id=bar.id, lifted_at=None).update(lifted_at=timezone.now(), lifted_because=reason):
        raise Refused("wrong_status", say("This bar was already lifted."))
    record(
        actor,
        "bar.lifted",
        bar,
        say("{barred} is no longer barred: {reason}", barred=bar, reason=reason),
        project_id=project.id,
    )
    return bar
