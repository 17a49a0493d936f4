"""A report's checklist: the protocol's items, then one for each automatic finding that the verifier must settle."""

import hashlib
from dataclasses import dataclass

from quantification.trace import Check, TraceLine
from registry.reporting.models import Run
from verification.models import ChecklistAnswer, Engagement


@dataclass(frozen=True)
class Item:
    key: str
    text: str
    clause: str
    trace: list[TraceLine]
    checks: list[Check]
    answer: ChecklistAnswer | None


def checklist(engagement: Engagement, run: Run) -> list[Item]:
    answers = {answer.key: answer for answer in engagement.answers.filter(run=run)}
    items = [
        Item(
            declared.key,
            declared.text,
            declared.clause,
            trace=[line for line in run.outcome.trace if line.name in declared.trace],
            checks=[check for check in run.checks if check.code in declared.checks],
            answer=answers.get(declared.key),
        )
        for declared in run.period.project.protocol.checklist(*run.step_arguments)
    ]
    for check in run.checks:
        if check.level == "finding":
            key = f"check-{check.code}-{hashlib.sha256(check.message.encode()).hexdigest()[:8]}"
            items.append(Item(key, "This automatic finding is settled.", check.clause, [], [check], answers.get(key)))
    return items
