"""A run as a workbook: its inputs, its trace, and each row of its tables with what the protocol made of it."""

from collections.abc import Callable, Iterator
from typing import IO, Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from quantification.engine import Carried, run_period
from quantification.errors import InputError
from quantification.intake.columns import STATUS
from quantification.intake.extract import ROW, SET_ASIDE, Reason
from quantification.intake.values.choices import choice_in_words
from quantification.messages import say, say_in
from quantification.reference.table import ReferenceSpec, ReferenceTable
from quantification.trace import Trace, TreeResults
from registry.core.inputforms.summary import describe
from registry.core.templatetags.formatting import basis, level_name
from registry.references.selectors import table_by_hash
from registry.reporting.models import Run
from registry.reporting.selectors import slots_of_run
from registry.reporting.slots import FilledSlot
from registry.reporting.sources import StoredSources, load_extract, table_name
from verification.contents import name_of_fact
from verification.reports import pieces
from verification.reports.sheets import Sheets

BATCH_ROWS = 10_000
UNITS = {"diameter": "cm", "height": "m"}
REPEATED = say("From the protocol's own calculation, which was run again and gave this run's trace exactly.")
NOT_REPEATED = say("Left out: today's engine no longer gives the trace that this run recorded.")


class _SourcesOfRun(StoredSources):
    """The reference tables as the run had them, whatever staff have loaded since."""

    def __init__(self, run: Run) -> None:
        super().__init__()
        self._versions = run.outcome.references

    def reference(self, spec: ReferenceSpec) -> ReferenceTable:
        sha256 = self._versions.get(spec.name)
        return table_by_hash(spec, sha256) if sha256 else super().reference(spec)


def tree_results(run: Run) -> list[TreeResults] | None:
    """None if the calculation no longer comes out as it did, since its rows would not add up to the report."""
    (facts, inputs, _), trace = run.step_arguments, Trace()
    try:
        start = Carried.model_validate(run.start)
        again = run_period(run.period.project.protocol, facts, inputs, start, _SourcesOfRun(run), trace)
    except InputError:
        return None
    then, now = ([(line.name, line.scope, line.value) for line in each.trace] for each in (run.outcome, again))
    return trace.tree_results if then == now else None


def write_workbook(run: Run, file: IO[bytes], progress: Callable[[float], None]) -> None:
    results, sheets = tree_results(run), Sheets(file)
    _write_summary(sheets, run, NOT_REPEATED if results is None else REPEATED)
    _write_trace(sheets, run)
    tables = list(_tables(run, results or []))
    total, written = sum(table.num_rows for _, table in tables), 0

    def rows_of(table: pa.Table) -> Iterator[tuple[Any, ...]]:
        nonlocal written
        for batch in table.to_batches(BATCH_ROWS):
            yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
            written += batch.num_rows
            progress(0.9 * written / total)

    for name, table in tables:
        sheets.add(name, table.column_names, rows_of(table))
    for breakdown in pieces.breakdowns_of(run):
        sheets.add(breakdown.title, breakdown.columns, breakdown.rows)
    sheets.close()


def _write_summary(sheets: Sheets, run: Run, per_tree: str) -> None:
    protocol = run.period.project.protocol
    about = pieces.identity(run, (say("Per-tree results"), per_tree)).facts
    rows = [(label, *([value] if isinstance(value, str) else value)) for label, value in about]
    rows += [
        (say("Reference table {name}", name=name), f"SHA-256 {sha256}")
        for name, sha256 in run.outcome.references.items()
    ]
    sheets.add(say_in("sheet", "About"), [say("Item"), say("Value"), say("Detail")], rows, [36, 80, 60])
    given = [(say("Project"), protocol.project_model, run.facts), (say("Period"), protocol.period_model, run.inputs)]
    inputs = [
        (owner, name_of_fact(fact), fact.value, fact.unit, fact.path)
        for owner, model, data in given
        for fact in describe(model, data)
    ]
    sheets.add(
        say("Inputs"),
        [say("Belongs to"), say("Input"), say("Value"), say("Unit"), say_in("name of an input", "Key")],
        inputs,
        [10, 60, 30, 14, 30],
    )
    checks = [(level_name(check.level), check.code, check.message, check.remedy, check.clause) for check in run.checks]
    sheets.add(
        say("Checks"),
        [say("Level"), say("Code"), say("What was found"), say("Remedy"), say("Clause")],
        checks,
        [10, 22, 90, 60, 14],
    )


def _write_trace(sheets: Sheets, run: Run) -> None:
    lines = list(enumerate(run.outcome.trace, 1))
    sheets.add(
        say("Trace"),
        [
            say("Step"),
            say("Name"),
            say("Scope"),
            say("Description"),
            say("Value"),
            say("Unit"),
            say("Kind of amount"),
            say("Formula"),
            say("Clause"),
            say("Our reading"),
        ],
        (
            (n, at.name, at.scope, at.label, at.value, at.unit, basis(at), at.formula, at.clause, at.ruling)
            for n, at in lines
        ),
        [6, 28, 18, 48, 16, 12, 16, 70, 14, 60],
    )
    used = ((number, line.name, name, value) for number, line in lines for name, value in line.inputs.items())
    sheets.add(say("Trace inputs"), [say("Step"), say("Name"), say("Input"), say("Value")], used, [6, 28, 32, 20])


def _tables(run: Run, results: list[TreeResults]) -> Iterator[tuple[str, pa.Table]]:
    """Each uploaded table, then any that an earlier period uploaded and this one weighed again."""
    uploaded = {}
    for place in slots_of_run(run):
        assert place.ready and place.ready.extract_id
        uploaded[table_name(place.ready.extract_id)] = place
    for file in uploaded | dict.fromkeys(each.file for each in results):
        extract = load_extract(file.partition(".")[0]).table
        own = [each for each in results if each.file == file]
        source = uploaded.get(file)
        for scope in dict.fromkeys(each.scope for each in own) or [""]:
            table = _titled(_in_words(extract, source), source)
            for title, values in _result_columns(extract, [each for each in own if each.scope == scope]).items():
                table = table.append_column(str(title), values)
            yield scope or (source.slot.label if source else say("Trees")), table


def _in_words(extract: pa.Table, source: FilledSlot | None) -> pa.Table:
    """Reasons and choices in the reader's language."""
    words = {SET_ASIDE: {reason.value: reason.label for reason in Reason}}
    for column in source.slot.spec.columns if source else (STATUS,):
        if column.choices and column.name in extract.column_names:
            words[column.name] = {choice: choice_in_words(choice) for choice in column.choices}
    for name, labels in words.items():
        codes = extract[name].cast(pa.string())
        worded = pa.array([str(label) for label in labels.values()]).take(pc.index_in(codes, pa.array(list(labels))))
        extract = extract.set_column(extract.column_names.index(name), name, pc.coalesce(worded, codes))
    return extract


def _titled(extract: pa.Table, source: FilledSlot | None) -> pa.Table:
    """Without the columns that the file did not have."""
    titles: dict[str, str] = {ROW: say("Row in the file"), SET_ASIDE: say("Set aside as")}
    for column in source.slot.spec.columns if source else ():
        unit = UNITS.get(column.kind)
        titles[column.name] = say("{title} ({detail})", title=column.label, detail=unit) if unit else column.label
    filled = [name for name in extract.column_names if name != ROW and extract[name].null_count < extract.num_rows]
    return extract.select([ROW, *filled]).rename_columns([str(titles.get(name, name)) for name in [ROW, *filled]])


def _result_columns(extract: pa.Table, results: list[TreeResults]) -> dict[str, pa.Array]:
    """Each result, lined up with the table's rows. A row that did not count is left blank."""
    parts: dict[str, list[pd.Series]] = {}
    for each in results:
        for title, values in each.values.items():
            parts.setdefault(title, []).append(pd.Series(values).set_axis(each.rows.to_numpy()))
    rows = extract[ROW].to_numpy()
    return {title: pa.array(pd.concat(series).reindex(rows), from_pandas=True) for title, series in parts.items()}
