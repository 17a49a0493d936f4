"""Opening a reversal, ruling on it, and disputing the ruling.

The same tonne is compensated once. A project has at most one reversal that awaits a ruling, and every report of a
loss joins it. The carried state always holds exactly `Reversal.counted` for each reversal: an approved period has
put its own figure there, and a ruling adds or takes off only the difference.
"""

from datetime import timedelta

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import joined, say, say_count
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Forbidden, Refused
from registry.issuance.models import Compensation, Issuance, Reversal, ReversalNote
from registry.issuance.services import bars, compensation, progress
from registry.ledger import chain
from registry.ledger.models import Block
from registry.ledger.models import Status as CreditStatus
from registry.ledger.selectors import credits_in
from registry.ledger.wording import counted_credits
from registry.projects.models import Project
from registry.projects.selectors import projects_for
from registry.projects.services.access import lock_project
from registry.reporting.models import Run, Standing
from registry.reporting.services import standing

Status, Source, Cause = Reversal.Status, Reversal.Source, Reversal.Cause


def source_for(actor: Actor, project: Project) -> Reversal.Source | None:
    """In which role the actor may report a loss of this project, if in any."""
    if actor.is_staff:
        return Source.STAFF
    if project.is_edited_by(actor):
        return Source.NOTICE
    verifies = actor.can_write and actor.kind == Organisation.Kind.VERIFIER
    return Source.FINDING if verifies and projects_for(actor).filter(id=project.id).exists() else None


def require_reporter(actor: Actor, project: Project) -> Reversal.Source:
    if source := source_for(actor, project):
        return source
    raise Forbidden(say("Only the operator, its designee, the assigned verification body or staff can report a loss."))


def report_loss(
    actor: Actor, project: Project, *, text: str, credits: int | None = None, file: UploadedFile | None = None
) -> Reversal:
    """`credits` is the reporter's estimate. Nothing is owed until staff rule."""
    require_reporter(actor, project)
    evidence = progress.stored_evidence(file)
    with transaction.atomic():
        project = lock_project(project.id)
        source = require_reporter(actor, project)
        chain.lock()
        reversal = _unruled(project, source)
        if not (reversal.quantity or reversal.terminates or standing.credits_backed(project)):
            raise Refused("no_credits", say("No credits rest on this project's trees, so there are none to reverse."))
        progress.save(actor, reversal, "reported", say("a loss was reported"))
        reversal.notes.create(kind=source, text=text, credits=credits, **evidence)
    return reversal


def _unruled(project: Project, source: Reversal.Source) -> Reversal:
    return project.reversals.filter(status=Status.OPEN).first() or Reversal(
        project=project, number=project.reversals.count() + 1, programme=project.protocol.programme.code, source=source
    )


def require_no_stop(run: Run, credits: int) -> None:
    """A report that itself shows a loss answers an open notice, so that giving notice never costs the operator."""
    project = run.period.project
    stopping = [Status.OWED] if run.outcome.figures["credits_to_retire"] else Reversal.UNRESOLVED
    if credits and project.protocol.reversal.stops_issuance and project.reversals.filter(status__in=stopping).exists():
        raise Refused("open_reversal", say("No credits are issued to this project until its reversal is settled."))


def follow_period(actor: Actor, issuance: Issuance) -> None:
    """Take up the loss or the termination that an approved period shows. The caller holds both locks."""
    outcome = issuance.run.outcome
    lost, ends = int(outcome.figures["credits_to_retire"]), outcome.state.terminated
    if not (lost or ends):
        return
    reversal = _unruled(issuance.project, Source.PERIOD)
    reversal.quantity += lost
    reversal.verified += lost
    reversal.terminates |= ends
    period, credits = issuance.period.label, counted_credits(lost)
    if ends:
        shown = say("{period} shows a loss of {credits}, which ends the project", period=period, credits=credits)
    else:
        shown = say("{period} shows a loss of {credits}", period=period, credits=credits)
    sentence = joined([shown, "."], "")
    progress.save(actor, reversal, "verified", shown)
    reversal.notes.create(kind=ReversalNote.Kind.PERIOD, text=sentence, credits=lost, issuance=issuance)
    if ends:
        progress.terminate(actor, reversal, sentence)


@transaction.atomic
def rule(
    actor: Actor, reversal: Reversal, *, quantity: int, cause: str = "", reason: str, terminates: bool = False
) -> Reversal:
    """Fix the credits lost and the cause, or revise them. A loss of 0 dismisses the reversal."""
    actor.require_staff()
    reversal = progress.lock_reversal(reversal)
    reversal.terminates |= terminates
    _check_ruling(reversal, quantity, cause)
    counted_before = reversal.counted
    _set_deadline(reversal, quantity, cause)
    reversal.quantity, reversal.cause = quantity, cause if quantity or reversal.terminates else ""
    reversal.verified = min(reversal.verified, quantity)
    reversal.ruled_at, reversal.is_disputed = timezone.now(), False
    _carry_change(reversal.project, reversal.counted - counted_before)
    summary, sentence = _ruling_in_words(reversal)
    progress.save(actor, reversal, "ruled", summary)
    reversal.notes.create(kind=ReversalNote.Kind.RULING, text=joined([sentence, reason]), credits=quantity)
    compensation.draw(actor, reversal)
    if reversal.terminates:
        progress.terminate(actor, reversal, say("Reversal {number}: {summary}", number=reversal.number, summary=reason))
        bars.set_land_bar(actor, reversal, barred=cause == Cause.AVOIDABLE)
    return reversal


def _carry_change(project: Project, change: int) -> None:
    """Credits that were cancelled while a loss covered them went uncounted. As the loss falls, they take its place."""
    standing.count_compensated(project, change)
    if change < 0:
        cancelled = credits_in(Block.objects.filter(batch__project_id=project.id, status=CreditStatus.CANCELLED))
        if (uncounted := cancelled - standing.history(Standing.of(project)).cancelled) > 0:
            standing.count_cancelled(project, min(uncounted, -change))


def _ruling_in_words(reversal: Reversal) -> tuple[str, str]:
    """For the timeline, and for the reversal's own page."""
    if not reversal.cause:
        return say("ruled that no credit was lost"), say("Staff ruled that no credit was lost.")
    cause = say("avoidable") if reversal.cause == Cause.AVOIDABLE else say("unavoidable")
    ruled = {"cause": cause, "credits": counted_credits(reversal.quantity)}
    return say("ruled {cause}, with {credits} lost", **ruled), say("Staff ruled {cause}, with {credits} lost.", **ruled)


def _check_ruling(reversal: Reversal, quantity: int, cause: str) -> None:
    if not reversal.can_be_ruled:
        raise Refused("wrong_status", say("This reversal is closed. Report a new loss instead."))
    if (quantity or reversal.terminates) and cause not in Cause.values:
        raise InputError(say("Say whether the loss was avoidable."), field="cause")
    if not 0 <= quantity <= (most := reversal.counted + standing.credits_backed(reversal.project)):
        raise InputError(
            say("The project can lose from 0 to {credits}.", credits=counted_credits(most)), field="quantity"
        )
    if quantity < reversal.verified and not reversal.is_disputed:
        shown = counted_credits(reversal.verified)
        message = say("An approved report shows {credits} lost. Only a dispute can lower that.", credits=shown)
        raise InputError(message, field="quantity")
    if cause == Cause.AVOIDABLE and reversal.compensations.filter(source=Compensation.Source.POOL).exists():
        raise InputError(
            say("The pool has paid for this loss, and retirement is final. It stays unavoidable."), field="cause"
        )


def _set_deadline(reversal: Reversal, quantity: int, cause: str) -> None:
    """A dispute wins no time. Only a larger debt is a new notice."""
    days = reversal.terms.days_to_compensate
    if days is None or cause != Cause.AVOIDABLE:
        reversal.due_on = None
    elif reversal.due_on is None or quantity > reversal.quantity:
        reversal.due_on, reversal.defaulted_at = timezone.localdate() + timedelta(days=days), None


def dispute(actor: Actor, reversal: Reversal, *, text: str, credits: int, file: UploadedFile | None = None) -> Reversal:
    """`credits` is the loss by the operator's own measurements, which `file` holds. Staff answer by ruling again."""
    reversal.project.require_editor(actor)
    evidence = progress.stored_evidence(file)
    with transaction.atomic():
        reversal = progress.lock_reversal(reversal)
        reversal.project.require_editor(actor)
        if not reversal.can_be_disputed:
            raise Refused("wrong_status", say("There is no ruling to dispute now."))
        if credits < reversal.quantity and not evidence:
            raise InputError(say("Attach the measurements that show a smaller loss."), field="file")
        reversal.is_disputed = True
        summary = say("disputed the ruling, and measures {credits} lost", credits=counted_credits(credits))
        progress.save(actor, reversal, "disputed", summary)
        reversal.notes.create(kind=ReversalNote.Kind.DISPUTE, text=text, credits=credits, **evidence)
    return reversal


@transaction.atomic
def declare_default(
    actor: Actor, reversal: Reversal, *, reason: str, bar_operator: bool = False, terminates: bool = False
) -> Reversal:
    """The deadline has passed. The operator goes on owing, unless the project is terminated: then the pool pays."""
    actor.require_staff()
    reversal = progress.lock_reversal(reversal)
    if not reversal.is_overdue:
        raise Refused("not_overdue", say("The operator has missed no deadline for this reversal."))
    if reversal.is_disputed:
        raise Refused("disputed", say("Answer the operator's dispute first."))
    if bar_operator:
        bars.bar_operator(actor, reversal)
    reversal.defaulted_at = timezone.now()
    reversal.terminates |= terminates
    reversal.passed_to_pool = terminates and bool(reversal.project.protocol.pool_rate)
    summary = say_count(
        "{count:,} credit was not made good in time",
        "{count:,} credits were not made good in time",
        reversal.outstanding,
    )
    progress.save(actor, reversal, "defaulted", summary)
    reversal.notes.create(kind=ReversalNote.Kind.DEFAULT, text=reason, credits=None)
    compensation.draw(actor, reversal)
    if terminates:
        why = say("Reversal {number} was not made good: {reason}", number=reversal.number, reason=reason)
        progress.terminate(actor, reversal, why)
        bars.set_land_bar(actor, reversal, barred=True)
    return reversal
