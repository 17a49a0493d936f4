"""The transitions that ask for a reason, in the words that pages and the API's schema use."""

from collections.abc import Callable
from dataclasses import dataclass

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.projects.models import Project
from registry.projects.services import lifecycle


@dataclass(frozen=True)
class Move:
    perform: Callable[..., Project]
    title: str
    consequence: str


MOVES = {
    "reject": Move(
        lifecycle.reject,
        say("Reject the application"),
        say("This is final, and the project never becomes public. To let the operator mend it, return it instead."),
    ),
    "withdraw": Move(
        lifecycle.withdraw,
        say("Withdraw the project"),
        say("This is final, and its open reports are withdrawn too. A project that has credits cannot be withdrawn."),
    ),
    "suspend": Move(
        lifecycle.suspend,
        say("Suspend the project"),
        say(
            "No report can be opened, changed, verified or approved until it is reinstated. Its duties and "
            "credits stay."
        ),
    ),
    "reinstate": Move(
        lifecycle.reinstate, say("Reinstate the project"), say("Its reports go on from where they stopped.")
    ),
    "renew": Move(
        lifecycle.renew,
        say("Renew the crediting period"),
        say(
            "The operator cites this decision in the first report after the old end, and is credited as the "
            "protocol says."
        ),
    ),
    "complete": Move(
        lifecycle.complete,
        say("Complete the project"),
        say(
            "This is final, for a project that has met every duty. Its draft reports are withdrawn, and its "
            "credits stay."
        ),
    ),
    "terminate": Move(
        lifecycle.terminate,
        say("Terminate the project"),
        say(
            "This is final. Its open reports are withdrawn and their verifiers lose access. "
            "Its credits stay, and so does anything that it owes for a reversal."
        ),
    ),
}


def moves_open_to(actor: Actor, project: Project) -> dict[str, Move]:
    """By the name of each one's page."""
    return {f"project-{name}": MOVES[name] for name in lifecycle.open_to(actor, project) if name in MOVES}
