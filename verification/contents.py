"""All that one version of a report consists of, in the form in which it is shown and compared."""

from dataclasses import dataclass

from quantification.messages import joined, say_count
from quantification.trace import Check, TraceLine
from registry.core.inputforms.summary import Fact, describe
from registry.core.templatetags.formatting import as_entered
from registry.documents.models import Version
from registry.documents.selectors import documents_of_run
from registry.reporting.models import Run, Upload
from registry.reporting.selectors import slots_of_run


@dataclass(frozen=True)
class Table:
    path: str
    title: str
    upload: Upload

    @property
    def counts(self) -> str:
        rows, counted = self.upload.summary["rows"], self.upload.summary["counted"]
        return say_count(
            "{count:,} row, {counted:,} counted", "{count:,} rows, {counted:,} counted", rows, counted=counted
        )


@dataclass(frozen=True)
class Contents:
    inputs: list[Fact]
    tables: list[Table]
    documents: list[Version]
    trace: list[TraceLine]
    checks: list[Check]

    def __bool__(self) -> bool:
        return any(vars(self).values())


def tables_of(run: Run) -> list[Table]:
    return [Table(place.slot.name, place.slot.label, place.ready) for place in slots_of_run(run) if place.ready]


def contents_of(run: Run) -> Contents:
    # Without its defaults, an input is the same whether a form spelled it out or an API call left it out.
    inputs = run.step_arguments[1]
    facts = describe(type(inputs), inputs.model_dump(mode="json", exclude_defaults=True))
    return Contents(facts, tables_of(run), list(documents_of_run(run).values()), run.outcome.trace, run.checks)


def name_of_fact(fact: Fact) -> str:
    return joined([fact.within, fact.label], " › ")


def value_of_fact(fact: Fact) -> str:
    return joined([as_entered(fact.value), fact.unit])


def name_of_line(line: TraceLine) -> str:
    return joined([line.scope, line.label], ": ")


def count_credits(credits: float) -> str:
    return say_count("{count:,} credit", "{count:,} credits", credits)


def substance_of(document: Version) -> str:
    """The same words, signed afresh for a resubmission, are no change."""
    return document.attestation or document.file_id
