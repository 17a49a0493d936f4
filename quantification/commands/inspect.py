"""Say what an upload would make of a tree inventory, a boundary or a file of canopy points."""

import json
import shlex
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from quantification.errors import InputError, Problem
from quantification.forestry.urban_allometry import carbon_kg
from quantification.intake.boundaries import is_boundary, read_boundary
from quantification.intake.columns import CANOPY_POINTS, TREES
from quantification.intake.options import NOTHING, NeedsAnswer, Question, ReadOptions, with_answer
from quantification.intake.reader import Reading, preview, read_table
from quantification.intake.wording import row_count, short_list
from quantification.units import KG_PER_TONNE

_OPTIONS = {
    "dbh_unit": (("in", "cm", "mm"), "the diameters' unit, if the file does not state it"),
    "height_unit": (("ft", "m"), "the heights' unit, if the file does not state it"),
    "dbh_measure": (("diameter", "girth"), "what the diameter column holds"),
    "sheet": (None, "the workbook's sheet"),
    "header_row": (None, "the row with the headers, counted from 1; 0 if there is none"),
    "encoding": (None, "a text file's encoding, such as cp1252"),
    "decimal_mark": ((".", ","), "settles numbers such as 1,234"),
    "date_order": (("day-first", "month-first"), "settles dates such as 01/02/2024"),
    "numbered_diameters": (("stems", "ignore"), "what DBH2, DBH3 and so on are, beside DBH1"),
    "repeated_ids": (("count-once", "stems", "separate"), "what rows with the same id are"),
}
_MOST_QUESTIONS = 10


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a table (CSV, TSV, XLSX, XLS, ODS) or a boundary")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    for option, (choices, meaning) in _OPTIONS.items():
        parser.add_argument(_flag(option), choices=choices, help=meaning)
    repeated: dict[str, Any] = {"action": "append", "default": []}
    meaning = f'the column that holds a field, or "{NOTHING}"'
    parser.add_argument("--column", nargs=2, metavar=("FIELD", "HEADER"), help=meaning, **repeated)
    meaning = "what a species, status or cover class in the file means"
    parser.add_argument("--value", nargs=3, metavar=("FIELD", "WRITTEN", "MEANING"), help=meaning, **repeated)


def run(arguments: Namespace) -> int:
    path: Path = arguments.file
    if path.is_file() and is_boundary(path):
        boundary = read_boundary(path)
        result = {"kind": "boundary", "hectares": boundary.hectares, "notes": list(boundary.notes)}
        lines = [f"Boundary: {boundary.hectares:,.3f} ha", *(f"Note: {note}" for note in boundary.notes)]
    else:
        try:
            result, lines = _inspect_table(path, _options(arguments))
        except NeedsAnswer as open_questions:
            raise _naming_flags(open_questions.questions, path.name) from None
    print(json.dumps(result, indent=2) if arguments.json else "\n".join(lines))
    return 0


def _options(arguments: Namespace) -> ReadOptions:
    answers = [([option], getattr(arguments, option)) for option in _OPTIONS]
    answers += [(["columns", field], header) for field, header in arguments.column]
    answers += [(["values", field, written], meaning) for field, written, meaning in arguments.value]
    options = ReadOptions()
    for key, answer in answers:
        options = with_answer(options, key, answer or "")
    return options


def _inspect_table(path: Path, options: ReadOptions) -> tuple[dict[str, Any], list[str]]:
    if "cover" not in {*options.columns, *options.values}:
        try:
            return _trees(read_table(path, TREES, options))
        except NeedsAnswer:
            if (
                preview(path, TREES, options).columns["dbh_cm"]
                or not preview(path, CANOPY_POINTS, options).columns["cover"]
            ):
                raise
    return _canopy_points(read_table(path, CANOPY_POINTS, options))


def _trees(reading: Reading) -> tuple[dict[str, Any], list[str]]:
    summary = reading.summary
    trees = reading.extract.counted(["species", "dbh_cm", "height_m"])
    carbon = float(carbon_kg(trees).sum()) / KG_PER_TONNE
    lines = [
        f"Trees: {summary.counted:,} counted of {row_count(summary.rows)}",
        f"Species: {summary.species_matched:,} known at least to genus",
        f"Carbon: {carbon:,.3f} t C by the ARB equations",
    ]
    return {"kind": "trees", **summary.model_dump(), "carbon_tc": carbon}, lines + _details(reading)


def _canopy_points(reading: Reading) -> tuple[dict[str, Any], list[str]]:
    summary = reading.summary
    hits = int((reading.extract.counted(["cover"])["cover"] == "tree").sum())
    cover = hits / summary.counted if summary.counted else None
    lines = [f"Canopy points: {summary.counted:,} counted of {row_count(summary.rows)}, {hits:,} on trees"]
    lines += [] if cover is None else [f"Cover: {cover:.1%}"]
    result = {"kind": "canopy-points", "points": summary.counted, "cover": cover}
    return result | summary.model_dump(
        exclude={"species_matched", "species", "other_species", "sizes"}
    ), lines + _details(reading)


def _details(reading: Reading) -> list[str]:
    summary = reading.summary
    lines = [f"Set aside: {count:,} ({reason})" for reason, count in summary.set_aside.items()]
    lines += [f"Sheet: {summary.sheet}"] if summary.sheet else []
    for field, header in summary.columns.items():
        lines.append(f"Column {field}: {header}" + (f" [{summary.units[field]}]" if field in summary.units else ""))
    lines += [f"Note: {note}" for note in summary.notes]
    lines += [f"Optional: {_with_flag(question)}" for question in summary.unsettled[:_MOST_QUESTIONS]]
    if len(summary.unsettled) > _MOST_QUESTIONS:
        lines.append(f"--json lists all {len(summary.unsettled):,} optional questions.")
    return lines


def _naming_flags(questions: list[Question], file: str) -> InputError:
    return InputError.of(
        Problem(_with_flag(asked), file=file, row=asked.row, column=asked.column) for asked in questions
    )


def _with_flag(question: Question) -> str:
    option, *path = question.key
    flag = shlex.join([_flag(option.removesuffix("s") if path else option), *path])
    if option == "columns":
        return f"{question.text} Answer with {flag} HEADER."
    return (
        f"{question.text} Answer with {flag} and one of: {short_list(shlex.quote(c.value) for c in question.choices)}"
    )


def _flag(option: str) -> str:
    return "--" + option.replace("_", "-")
