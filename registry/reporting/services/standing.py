"""Moving on the state that a project's next period starts from. The caller holds the project's lock."""

from registry.reporting.models import Period, Run, Standing
from registry.reporting.services.runs import restart


def advance(run: Run, *, disallowed: int) -> None:
    """Make an approved run's end the project's new start."""
    standing = Standing.of(run.period.project)
    standing.carried, standing.last_run = run.result["state"], run
    standing.ledger_inputs = {"credits_disallowed": disallowed} if disallowed else {}
    _save(standing)


def _save(standing: Standing) -> None:
    standing.revision += 1
    standing.save()
    for waiting in standing.project.periods.filter(status__in=Period.EDITABLE):
        restart(waiting)
