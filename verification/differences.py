"""How one version of a report differs from the one before."""

from collections.abc import Iterator, Mapping
from typing import Literal

import pandas as pd

from quantification.intake.extract import ROW
from quantification.messages import Prose, joined, say, say_count, say_in
from quantification.records import Record
from registry.core.templatetags.formatting import basis, figure, level_name
from registry.documents.models import Version
from registry.reporting.models import Run
from registry.reporting.sources import load_extract
from verification.contents import (
    Contents,
    Table,
    contents_of,
    name_of_fact,
    name_of_line,
    substance_of,
    value_of_fact,
)

Part = Literal["inputs", "tables", "documents", "figures", "checks"]
_PART_NAMES = {
    "inputs": say("Inputs"),
    "tables": say("Tables"),
    "documents": say("Documents"),
    "figures": say("Figures"),
    "checks": say("Checks"),
}
# Rows are compared while the page waits, so larger tables are compared by their hashes alone.
MOST_ROWS_COMPARED = 250_000
ROWS_NAMED = 10
# Key → (name, what is compared, what is shown).
Entries = Mapping[object, tuple[str, object, str]]


class Difference(Record):
    """`before` is null for something new, and `after` for something gone."""

    part: Part
    name: Prose
    before: Prose | None
    after: Prose | None
    detail: Prose = ""

    @property
    def part_name(self) -> str:
        return _PART_NAMES[self.part]


def version_before(run: Run) -> Run | None:
    return run.period.runs.filter(version=run.version - 1).first() if run.version else None


def differences(earlier: Run, later: Run) -> list[Difference]:
    old, new = contents_of(earlier), contents_of(later)
    return [
        *_compare("inputs", _inputs(old), _inputs(new)),
        *_table_changes(old.tables, new.tables),
        *_compare("documents", _documents(old), _documents(new)),
        *_compare("figures", _figures(old), _figures(new)),
        *_compare("checks", _checks(old), _checks(new)),
    ]


def _compare(part: Part, old: Entries, new: Entries) -> Iterator[Difference]:
    for key, (name, _, _) in {**old, **new}.items():
        before, after = old.get(key), new.get(key)
        if not (before and after and before[1] == after[1]):
            was, now = (entry[2] if entry else None for entry in (before, after))
            detail = ""
            if before and after and was == now:
                detail = say("Exactly: {before} before, {after} now.", before=before[1], after=after[1])
            yield Difference(part=part, name=name, before=was, after=now, detail=detail)


def _inputs(contents: Contents) -> Entries:
    return {fact.path: (name_of_fact(fact), fact.value, value_of_fact(fact)) for fact in contents.inputs}


def _documents(contents: Contents) -> Entries:
    def shown(document: Version) -> str:
        if document.attestation:
            return say("Version {number}: signed", number=document.number)
        return say("Version {number}: {file}", number=document.number, file=document.file_name)

    return {document.key: (document.title, substance_of(document), shown(document)) for document in contents.documents}


def _figures(contents: Contents) -> Entries:
    return {
        (line.name, line.scope, line.label): (
            name_of_line(line),
            line.value,
            joined([joined([figure(line.value), line.unit]), basis(line)], ", "),
        )
        for line in contents.trace
    }


def _checks(contents: Contents) -> Entries:
    said: dict[tuple[str, str], list[str]] = {}
    for check in contents.checks:
        said.setdefault((check.level, check.code), []).append(check.message)
    return {
        (level, code): (joined([level_name(level), code], ": "), sorted(messages), joined(messages, "\n"))
        for (level, code), messages in said.items()
    }


def _table_changes(earlier: list[Table], later: list[Table]) -> Iterator[Difference]:
    old, new = ({table.path: table for table in tables} for tables in (earlier, later))
    for path, table in (old | new).items():
        before, after = old.get(path), new.get(path)
        if not (before and after and before.upload.extract_id == after.upload.extract_id):
            was, now = (joined([each.upload.name, each.counts], ": ") if each else None for each in (before, after))
            detail = _rows_changed(before, after) if before and after else ""
            yield Difference(part="tables", name=table.title, before=was, after=now, detail=detail)


def _rows_changed(before: Table, after: Table) -> str:
    if max(table.upload.summary["rows"] for table in (before, after)) > MOST_ROWS_COMPARED:
        return say("The tables are too large to compare row by row here. Their contents differ.")
    old, new = _row_hashes(before), _row_hashes(after)
    gone, come = old[~old.index.isin(new.index)], new[~new.index.isin(old.index)]
    if gone.empty and come.empty:
        return say("The same rows, in another order or place.")
    return say(
        "New or changed: {come}. No longer there as they were: {gone}.", come=_name_rows(come), gone=_name_rows(gone)
    )


def _row_hashes(table: Table) -> pd.Series:
    """Row numbers by content. Identical rows are told apart by a count, so that one more of them is a change."""
    assert table.upload.extract_id
    rows = load_extract(table.upload.extract_id).table.to_pandas(date_as_object=False)
    numbers = rows.select_dtypes("number").columns
    hashes = pd.util.hash_pandas_object(rows.astype(dict.fromkeys(numbers, float)).drop(columns=ROW), index=False)
    return rows[ROW].set_axis(pd.MultiIndex.from_arrays([hashes, hashes.groupby(hashes).cumcount()]))


def _name_rows(rows: pd.Series) -> str:
    if rows.empty:
        return say_in("rows", "none")
    numbers = ", ".join(map(str, rows.iloc[:ROWS_NAMED]))
    if len(rows) > ROWS_NAMED:
        return say("rows {numbers} and {more:,} more", numbers=numbers, more=len(rows) - ROWS_NAMED)
    return say_count("row {numbers}", "rows {numbers}", len(rows), numbers=numbers)
