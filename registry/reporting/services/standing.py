"""Moving on the state that a project's next period starts from. The caller holds the project's lock."""

from django.utils import timezone

from quantification.credits import CreditHistory
from quantification.engine import Carried
from registry.projects.models import Project
from registry.reporting.models import Period, Run, Standing
from registry.reporting.services.runs import restart


def advance(run: Run, *, disallowed: int) -> None:
    """Make an approved run's end the project's new start."""
    standing = Standing.of(run.period.project)
    standing.carried, standing.last_run = run.result["state"], run
    standing.ledger_inputs = {"credits_disallowed": disallowed} if disallowed else {}
    if run.outcome.figures["credits_gross"] and not Carried.model_validate(run.start).credits.claimed:
        standing.ledger_inputs["first_issued_on"] = timezone.localdate().isoformat()
    _save(standing)


def history(standing: Standing) -> CreditHistory:
    """The project's credits as its next period will find them."""
    since = standing.ledger_inputs
    return Carried.model_validate(standing.carried).credits.plus(
        disallowed=since.get("credits_disallowed", 0),
        cancelled=since.get("credits_cancelled", 0),
        compensated=since.get("credits_compensated", 0) - since.get("credits_reinstated", 0),
    )


def credits_backed(project: Project) -> int:
    """Credits that the project's trees must still back, and so the most that it can lose."""
    return history(Standing.of(project)).standing


def count_cancelled(project: Project, credits: int) -> None:
    """Credits that were already made good for a loss need no backing, so cancelling them changes nothing more."""
    standing = Standing.of(project)
    before = standing.ledger_inputs.get("credits_cancelled", 0)
    _set_inputs(standing, credits_cancelled=before + min(credits, history(standing).standing))


def count_compensated(project: Project, change: int) -> None:
    """A loss ruled between periods, or the fall of one that a dispute lowered."""
    standing = Standing.of(project)
    since = standing.ledger_inputs
    net = since.get("credits_compensated", 0) - since.get("credits_reinstated", 0) + change
    _set_inputs(standing, credits_compensated=max(0, net), credits_reinstated=max(0, -net))


def _set_inputs(standing: Standing, **counts: int) -> None:
    inputs = {key: count for key, count in (standing.ledger_inputs | counts).items() if count}
    if inputs != standing.ledger_inputs:
        standing.ledger_inputs = inputs
        _save(standing)


def _save(standing: Standing) -> None:
    standing.revision += 1
    standing.save()
    for waiting in standing.project.periods.filter(status__in=Period.EDITABLE):
        restart(waiting)
