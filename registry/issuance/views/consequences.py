"""What a retirement, a transfer or a step of a reversal did, in words for the person who is about to take it."""

from collections.abc import Callable, Iterator
from uuid import UUID

from quantification.messages import say, say_count
from registry.issuance.models import Compensation, Reversal
from registry.issuance.selectors import with_projects
from registry.issuance.services.progress import lock_reversal
from registry.issuance.views.rehearsal import Consequences
from registry.ledger.models import Retirement, Transfer
from registry.ledger.selectors import blocks_of
from registry.ledger.wording import counted_credits
from registry.projects.models import Project

Source, Status = Compensation.Source, Reversal.Status


def of_retirement(retirement: Retirement) -> tuple[Retirement, Consequences]:
    credits = counted_credits(retirement.quantity)
    question = say("Retire {credits} for {beneficiary}?", credits=credits, beneficiary=retirement.beneficiary)
    sentences = [
        say("This is final. The credits below can never be transferred or retired again."),
        say(
            "It is public. Anyone can read the serial numbers, the beneficiary, the purpose, the date and the name "
            "{organisation}, and none of these can be changed.",
            organisation=retirement.organisation,
        ),
        say("You get a public page and a certificate."),
    ]
    entered = [(say("Beneficiary"), retirement.beneficiary), (say("Purpose"), retirement.purpose)]
    return retirement, Consequences(question, sentences, with_projects(blocks_of(retirement.id)), entered)


def of_offer(transfer: Transfer) -> tuple[Transfer, Consequences]:
    receiver = transfer.receiver
    question = say("Offer {credits} to {receiver}?", credits=counted_credits(transfer.quantity), receiver=receiver)
    sentences = [
        say("{receiver} has the account number {number}.", receiver=receiver, number=receiver.id),
        say("You can withdraw the offer until it is answered. Once it is accepted, you cannot take the credits back."),
        say("The public ledger shows the serial numbers and both organisations, but not your note."),
    ]
    entered = [(say("Note"), transfer.note)] if transfer.note else []
    return transfer, Consequences(question, sentences, with_projects(blocks_of(transfer.id)), entered)


def of_reversal(question: str, before: Reversal, step: Callable[[], Reversal]) -> tuple[Reversal, Consequences]:
    """Takes the step, and compares the reversal and its project with what they were."""
    notes = lock_reversal(before).notes.count()
    paid, bars = (set(rows.values_list("id", flat=True)) for rows in (before.compensations, before.bars))
    retired: set[UUID] = set(blocks_of(before.id).values_list("id", flat=True))
    after = step()
    ends_project = before.project.status != after.project.status == Project.Status.TERMINATED
    sentences = [
        *map(_paid, after.compensations.exclude(id__in=paid)),
        *_standing(after),
        *([say("The project is terminated for good.")] if ends_project else []),
        *(say("{barred} is barred from new projects.", barred=bar) for bar in after.bars.exclude(id__in=bars)),
    ]
    ranges = with_projects(blocks_of(after.id).exclude(id__in=retired))
    return after, Consequences(question, sentences, ranges, revision=notes)


def _paid(part: Compensation) -> str:
    credits = counted_credits(part.credits)
    if part.source == Source.POOL:
        return say("The pool retires {credits} at once. This is public, and cannot be undone.", credits=credits)
    if part.source == Source.OPERATOR:
        return say("You retire {credits} from your account. This is public, and cannot be undone.", credits=credits)
    return say("US${usd:,.2f} is recorded in place of {credits}. This cannot be undone.", usd=part.usd, credits=credits)


def _standing(reversal: Reversal) -> Iterator[str]:
    if reversal.status == Status.DISMISSED:
        yield say("The reversal is dismissed. Nothing is owed, and it cannot be opened again.")
        return
    lost, left = counted_credits(reversal.quantity), counted_credits(reversal.outstanding)
    if reversal.cause == Reversal.Cause.AVOIDABLE:
        yield say("The public registry shows an avoidable loss of {credits}.", credits=lost)
    else:
        yield say("The public registry shows an unavoidable loss of {credits}.", credits=lost)
    operator = reversal.project.operator
    if reversal.status == Status.SETTLED:
        yield say("The reversal is settled.")
    elif reversal.status == Status.DEFICIT:
        yield say_count(
            "The pool is {count:,} credit short, which is retired as new contributions arrive.",
            "The pool is {count:,} credits short, which are retired as new contributions arrive.",
            reversal.outstanding,
        )
    elif reversal.due_on:
        yield say("{operator} then owes {credits}, due on {day}.", operator=operator, credits=left, day=reversal.due_on)
    else:
        yield say("{operator} then owes {credits}.", operator=operator, credits=left)
    if reversal.status == Status.OWED and reversal.terms.stops_issuance:
        yield say("The project is issued no credits until this is settled.")
    if reversal.freezes:
        yield say("The project's credits are frozen, whoever holds them.")
