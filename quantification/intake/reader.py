"""Reads a table as people save it. The result is that of a clean file, or a question, or an error with its place."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from quantification.errors import InputError
from quantification.intake.cleaning import Cleaner
from quantification.intake.distributions import Distributions
from quantification.intake.extract import ROW, SET_ASIDE, Extract, extract_schema
from quantification.intake.files.formats import open_sheets
from quantification.intake.files.sheet import Sheet
from quantification.intake.inquiry import Inquiry
from quantification.intake.judging import judge
from quantification.intake.layout import Layout, find_layout
from quantification.intake.mapping import Mapping, map_columns
from quantification.intake.options import NeedsAnswer, ReadOptions
from quantification.intake.raw_table import read_rows
from quantification.intake.reading import Preview, Reading, Summary
from quantification.intake.repeats import id_field, settle_repeats
from quantification.intake.spec import TableSpec
from quantification.intake.values.species_names import review_names
from quantification.intake.verdicts import Verdicts
from quantification.intake.wording import quoted, short_list
from quantification.messages import say

__all__ = ["Preview", "Reading", "Summary", "preview", "read_table"]

Progress = Callable[[float], None]
_PREVIEW_ROWS = 10
_PREVIEW_CHARS = 200


def read_table(
    path: Path,
    spec: TableSpec,
    options: ReadOptions | None = None,
    *,
    name: str | None = None,
    progress: Progress | None = None,
) -> Reading:
    """`name` is the file's name in messages. `progress` gets the share done, and may raise to cancel."""
    inquiry = Inquiry(name or path.name, options or ReadOptions())
    report = progress or (lambda share: None)
    with open_sheets(path, inquiry, whole=True, alive=lambda: report(0)) as sheets:
        layout = find_layout(sheets, spec, inquiry)
        # Every other question depends on the sheet and its header row.
        _stop_for_questions(inquiry)
        mapping = map_columns(layout, spec, inquiry)
        _try_first_rows(layout, mapping, spec, inquiry)
        raw = read_rows(layout, mapping, spec, inquiry, lambda share: report(0.6 * share))
        if not len(raw.rows):
            raise inquiry.error(say("The table has no rows below its headers."))
        clean = Cleaner(raw, layout, mapping, spec, inquiry)
        clean.read_all(lambda share: report(0.6 + 0.3 * share))
        verdicts, empty = judge(clean)
        settle_repeats(clean, verdicts, empty)
        _stop_for_questions(inquiry)
        if spec.bad_rows == "refuse":
            verdicts.refuse_bad_rows(inquiry.file)
        reading = _reading(clean, verdicts, empty, layout.sheet, _other_sheets(sheets, layout))
    report(1)
    return reading


def preview(path: Path, spec: TableSpec, options: ReadOptions | None = None, *, name: str | None = None) -> Preview:
    """Raises only if the file is no table at all."""
    inquiry = Inquiry(name or path.name, options or ReadOptions())
    problems = []
    with open_sheets(path, inquiry, whole=False, alive=lambda: None) as sheets:
        layout, mapping = find_layout(sheets, spec, inquiry), Mapping()
        try:
            mapping = map_columns(layout, spec, inquiry)
            _read_first_rows(layout, mapping, spec, inquiry)
        except InputError as error:
            problems = [str(replace(problem, file=None)) for problem in error.problems]
    width = len(layout.headers)
    rows = [row for row in layout.sheet.head[layout.rows_above :] if any(row)][:_PREVIEW_ROWS]
    return Preview(
        sheets=[sheet.name for sheet in sheets if sheet.name is not None],
        sheet=layout.sheet.name,
        header_row=layout.header_row,
        headers=[header.name for header in layout.headers],
        rows=[[cell[:_PREVIEW_CHARS] for cell in (row + [""] * width)[:width]] for row in rows],
        columns={column.name: None for column in spec.columns} | _header_names(mapping, spec),
        units=inquiry.units,
        questions=inquiry.questions,
        problems=problems,
    )


def _read_first_rows(layout: Layout, mapping: Mapping, spec: TableSpec, inquiry: Inquiry) -> None:
    raw = read_rows(layout, mapping, spec, inquiry, None)
    if len(raw.rows):
        Cleaner(raw, layout, mapping, spec, inquiry).read_all(lambda share: None)


def _try_first_rows(layout: Layout, mapping: Mapping, spec: TableSpec, inquiry: Inquiry) -> None:
    """An error that the first rows show is raised before the rest is read. Their doubts wait, for later rows may
    settle them, unless a column is in question and the reading cannot succeed anyway."""
    trial = inquiry if inquiry.questions else Inquiry(inquiry.file, inquiry.options)
    _read_first_rows(layout, mapping, spec, trial)
    _stop_for_questions(inquiry)


def _stop_for_questions(inquiry: Inquiry) -> None:
    if inquiry.questions:
        raise NeedsAnswer(inquiry.questions, file=inquiry.file)


def _other_sheets(sheets: list[Sheet], layout: Layout) -> list[Sheet]:
    return [sheet for sheet in sheets if sheet.name != layout.sheet.name and any(map(any, sheet.head))]


def _header_names(mapping: Mapping, spec: TableSpec) -> dict[str, str]:
    return {column.name: mapping.columns[column.name].name for column in spec.columns if column.name in mapping.columns}


def _reading(clean: Cleaner, verdicts: Verdicts, empty: np.ndarray, sheet: Sheet, others: list[Sheet]) -> Reading:
    spec, inquiry, counted = clean.spec, clean.inquiry, verdicts.counted
    columns = {**clean.columns, ROW: clean.raw.rows, SET_ASIDE: verdicts.reasons()}
    extract = Extract(pa.table(columns, extract_schema(spec)))
    species = next((column.name for column in spec.columns if column.kind == "species"), "")
    matched = review_names(clean.names, counted, species, others, inquiry) if clean.names else 0
    if others:
        unread = short_list(quoted(other.name or "") for other in others)
        inquiry.notes.append(say("Other sheets were not read: {sheets}.", sheets=unread))
    trees = Distributions({name: clean.columns[name] for name in clean.mapping.columns}, spec, counted & ~empty)
    commonest, other_species = trees.species()
    summary = Summary(
        rows=len(counted),
        counted=int(counted.sum()),
        set_aside=extract.set_aside(),
        columns=_header_names(clean.mapping, spec),
        units=inquiry.units,
        sheet=sheet.name,
        species_matched=matched,
        species=commonest,
        other_species=other_species,
        sizes=trees.sizes(),
        notes=inquiry.notes,
        unsettled=inquiry.unsettled,
    )
    return Reading(extract, summary, verdicts.table(clean.columns.get(id_field(spec) or "")))
