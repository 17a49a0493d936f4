"""A report's checklist: the protocol's items, each with its evidence, then whatever none of them covers."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from quantification.messages import say
from quantification.protocols.declarations import ChecklistItem
from registry.reporting.models import Run
from verification.contents import Contents, contents_of, name_of_fact, name_of_line, substance_of
from verification.models import ChecklistAnswer, Engagement, Finding

REMAINDER = say("The inputs, tables and documents that no other item covers agree with the operator's records.")


@dataclass(frozen=True)
class Item:
    key: str
    text: str
    clause: str
    evidence: Contents
    run: Run
    # The newest answer, which may be about other evidence.
    last_answer: ChecklistAnswer | None
    findings: list[Finding]

    @cached_property
    def digests(self) -> dict[str, str]:
        """A message's `repr` is its English, so an answer holds whichever language it was given in."""
        parts = defaultdict(list)
        for name, content in _pieces(self.evidence):
            parts[name].append(repr(content))
        return {name: hashlib.sha256(repr(sorted(part)).encode()).hexdigest()[:16] for name, part in parts.items()}

    @property
    def reopened_by(self) -> list[str]:
        """The evidence that a later version has changed since the item was answered."""
        if self.last_answer is None or self.last_answer.run_id == self.run.id:
            return []
        then, now = self.last_answer.evidence, self.digests
        return [name for name in now | then if then.get(name) != now.get(name)]

    @property
    def answer(self) -> ChecklistAnswer | None:
        return None if self.reopened_by else self.last_answer

    @property
    def revision(self) -> int:
        return self.last_answer.revision if self.last_answer else 0


def checklist(engagement: Engagement, run: Run) -> list[Item]:
    answers = {answer.key: answer for answer in engagement.answers.select_related("answered_by", "run").defer(*_BULK)}
    findings = list(engagement.findings.all())
    return [
        Item(key, text, clause, evidence, run, answers.get(key), [found for found in findings if found.item == key])
        for key, text, clause, evidence in _questions(run)
    ]


_BULK = ("run__result", "run__inputs", "run__facts", "run__start")


def _questions(run: Run) -> Iterator[tuple[str, str, str, Contents]]:
    whole, declared = contents_of(run), run.period.project.protocol.checklist(*run.step_arguments)
    cited = [_cited_by(item, whole) for item in declared]
    for item, evidence in zip(declared, cited, strict=True):
        yield item.key, item.text, item.clause, evidence
    checks = [check for check in whole.checks if not any(check in part.checks for part in cited)]
    # An automatic finding that stands beside one of the protocol's items is settled there, and not asked again.
    unsettled = {check.code: check.clause for check in checks if check.level == "finding"}
    for code, clause in unsettled.items():
        own = [check for check in checks if check.code == code]
        yield f"check-{code}", say("This automatic finding is settled."), clause, Contents([], [], [], [], own)
    if remainder := Contents(
        [fact for fact in whole.inputs if not any(fact in part.inputs for part in cited)],
        [table for table in whole.tables if not any(table in part.tables for part in cited)],
        [document for document in whole.documents if not any(document in part.documents for part in cited)],
        [],
        [check for check in checks if check.code not in unsettled],
    ):
        yield "remainder", REMAINDER, "", remainder


def _cited_by(item: ChecklistItem, whole: Contents) -> Contents:
    names = set(item.inputs)
    return Contents(
        [fact for fact in whole.inputs if names.intersection(fact.path.split("."))],
        [table for table in whole.tables if names.intersection(table.path.split("."))],
        [document for document in whole.documents if document.key in item.documents],
        [line for line in whole.trace if line.name in item.trace],
        [check for check in whole.checks if check.code in item.checks],
    )


def _pieces(evidence: Contents) -> Iterator[tuple[str, object]]:
    yield from ((name_of_fact(fact), fact.value) for fact in evidence.inputs)
    yield from ((table.title, (table.path, table.upload.extract_id)) for table in evidence.tables)
    yield from ((document.title, substance_of(document)) for document in evidence.documents)
    yield from ((name_of_line(line), (line.value, sorted(line.inputs.items()))) for line in evidence.trace)
    yield from ((say('The check "{code}"', code=check.code), (check.level, check.message)) for check in evidence.checks)
