"""Columns, units and options in the words that people read."""

from dataclasses import dataclass

from quantification.intake.options import NOTHING
from quantification.intake.spec import Column, TableSpec
from quantification.intake.values.choices import choice_in_words
from quantification.intake.wording import quoted
from quantification.messages import joined, say, say_in

UNITS = {"in": say("Inches"), "cm": say("Centimetres"), "mm": say("Millimetres"), "ft": say("Feet"), "m": say("Metres")}
IN_UNITS = {
    "in": say("in inches"),
    "cm": say("in centimetres"),
    "mm": say("in millimetres"),
    "ft": say("in feet"),
    "m": say("in metres"),
}
_CLEAN_UNITS = {"diameter": "(cm)", "height": "(m)"}


@dataclass(frozen=True)
class Option:
    label: str
    choices: dict[str, str]
    # It is offered for tables with a column of one of these kinds.
    kinds: tuple[str, ...]


def _units(*units: str) -> dict[str, str]:
    return {unit: UNITS[unit] for unit in units}


OPTIONS = {
    "dbh_unit": Option(say("Unit of the diameters"), _units("in", "cm", "mm"), ("diameter",)),
    "dbh_measure": Option(
        say("What was measured"), {"diameter": say("The diameter"), "girth": say("The girth")}, ("diameter",)
    ),
    "height_unit": Option(say("Unit of the heights"), _units("ft", "m"), ("height",)),
    "decimal_mark": Option(
        say("Decimal mark"), {".": say("A point: 1,234.5"), ",": say("A comma: 1.234,5")}, ("diameter", "number")
    ),
    "date_order": Option(
        say("Order of dates"), {"day-first": say("Day first"), "month-first": say("Month first")}, ("date",)
    ),
    "percent_scale": Option(say("Percentages"), {"0-100": say("From 0 to 100"), "0-1": say("From 0 to 1")}, ()),
    "numbered_diameters": Option(
        say("Further diameter columns"), {"stems": say("Further stems"), "ignore": say("The same stem")}, ()
    ),
    "repeated_ids": Option(
        say("Rows with the same id"),
        {
            "count-once": say("Count the tree once"),
            "stems": say("Stems of one tree"),
            "separate": say("Separate trees"),
        },
        (),
    ),
}
_PLACES = {"sheet": say("Sheet"), "header_row": say("Header row"), "encoding": say("Text encoding")}


def clean_label(column: Column) -> str:
    """With the unit that the clean table holds it in."""
    return joined([column.label, _CLEAN_UNITS.get(column.kind, "")])


def label_of(spec: TableSpec, name: str) -> str:
    return next((column.label for column in spec.columns if column.name == name), name)


def describe_key(spec: TableSpec, key: list[str]) -> str:
    match key:
        case ["columns", column]:
            return say('Column for "{label}"', label=label_of(spec, column))
        case ["values", column, written]:
            return joined([label_of(spec, column), quoted(written)])
    return OPTIONS[key[0]].label if key[0] in OPTIONS else _PLACES.get(key[0], key[0])


def describe_value(key: list[str], value: str) -> str:
    if value == NOTHING:
        return say_in("column", "None") if key[0] == "columns" else say("Blank or unknown")
    if key[0] == "values":
        return choice_in_words(value)
    return OPTIONS[key[0]].choices.get(value, value) if key[0] in OPTIONS else value
