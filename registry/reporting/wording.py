"""Columns, units and options in the words that people read."""

from dataclasses import dataclass

from quantification.intake.options import NOTHING
from quantification.intake.spec import Column, TableSpec
from quantification.intake.wording import quoted

UNITS = {"in": "Inches", "cm": "Centimetres", "mm": "Millimetres", "ft": "Feet", "m": "Metres"}
_CLEAN_UNITS = {"diameter": " (cm)", "height": " (m)"}


@dataclass(frozen=True)
class Option:
    label: str
    choices: dict[str, str]
    # It is offered for tables with a column of one of these kinds.
    kinds: tuple[str, ...]


def _units(*units: str) -> dict[str, str]:
    return {unit: UNITS[unit] for unit in units}


OPTIONS = {
    "dbh_unit": Option("Unit of the diameters", _units("in", "cm", "mm"), ("diameter",)),
    "dbh_measure": Option("What was measured", {"diameter": "The diameter", "girth": "The girth"}, ("diameter",)),
    "height_unit": Option("Unit of the heights", _units("ft", "m"), ("height",)),
    "decimal_mark": Option("Decimal mark", {".": "A point: 1,234.5", ",": "A comma: 1.234,5"}, ("diameter", "number")),
    "date_order": Option("Order of dates", {"day-first": "Day first", "month-first": "Month first"}, ("date",)),
    "percent_scale": Option("Percentages", {"0-100": "From 0 to 100", "0-1": "From 0 to 1"}, ()),
    "numbered_diameters": Option("Further diameter columns", {"stems": "Further stems", "ignore": "Other visits"}, ()),
    "repeated_ids": Option(
        "Rows with the same id",
        {"count-once": "Count the tree once", "stems": "Stems of one tree", "separate": "Separate trees"},
        (),
    ),
}
_PLACES = {"sheet": "Sheet", "header_row": "Header row", "encoding": "Text encoding"}


def clean_label(column: Column) -> str:
    """With the unit that the clean table holds it in."""
    return column.label + _CLEAN_UNITS.get(column.kind, "")


def label_of(spec: TableSpec, name: str) -> str:
    return next((column.label for column in spec.columns if column.name == name), name)


def describe_key(spec: TableSpec, key: list[str]) -> str:
    match key:
        case ["columns", column]:
            return f"Column for {quoted(label_of(spec, column))}"
        case ["values", column, written]:
            return f"{label_of(spec, column)} {quoted(written)}"
    return OPTIONS[key[0]].label if key[0] in OPTIONS else _PLACES.get(key[0], key[0])


def describe_value(key: list[str], value: str) -> str:
    if value == NOTHING:
        return "None" if key[0] == "columns" else "Blank or unknown"
    return OPTIONS[key[0]].choices.get(value, value) if key[0] in OPTIONS else value
