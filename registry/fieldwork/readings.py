"""The values that a crew enters, held to the same limits as a file's."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.validators import RegexValidator

from quantification.errors import InputError, Problem
from quantification.intake.limits import MAX_DBH_CM, MAX_HEIGHT_M
from quantification.intake.spec import Column
from quantification.intake.values.choices import choice_in_words
from quantification.intake.values.lengths import DECIMALS
from quantification.messages import capitalised, joined, say
from quantification.units import CM_PER_INCH, M_PER_FOOT
from registry.core.inputforms.numbers import NumberField
from registry.fieldwork import tables
from registry.fieldwork.models import Entry, Sample

# A length's units, the table's own first, each with its size in that one.
UNITS = {"diameter": {"cm": 1, "in": CM_PER_INCH, "mm": 0.1}, "height": {"m": 1, "ft": M_PER_FOOT}}
# JSON can carry half of a surrogate pair, which no page or workbook could then hold.
_WHOLE_CHARACTERS = RegexValidator(r"[\ud800-\udfff]", say("This is not valid Unicode text."), inverse_match=True)
_UNIT_LABELS = {"diameter": say("Unit of the diameter"), "height": say("Unit of the height")}
_LIMITS = {"diameter": MAX_DBH_CM, "height": MAX_HEIGHT_M}


class TypedReading(NumberField):
    """A phone's keypad may offer only a comma, whatever the page's language. "1,234" is still never guessed at."""

    _DECIMAL_COMMA = re.compile(r"(?![1-9]\d{0,2},\d{3}$)\d*,\d+")

    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and self._DECIMAL_COMMA.fullmatch(value.strip()):
            value = value.replace(",", ".")
        return super().to_python(value)


def columns_of(sample: Sample) -> list[Column]:
    return tables.tree_columns(sample.spec) if sample.has_many_lines else tables.measured_columns(sample.spec)


def _name(column: Column) -> str:
    """A length is not entered under its column's name, which has a unit in it."""
    return column.kind if column.kind in UNITS else column.name


def table_unit(column: Column) -> str:
    return next(iter(UNITS.get(column.kind, [""])))


def choice_label(choice: str) -> str:
    return capitalised(choice_in_words(choice))


def fields_of(sample: Sample, *, typed: bool = False) -> dict[str, forms.Field]:
    """`typed` is for a page. What a program sends means the same in every language."""
    fields: dict[str, forms.Field] = {}
    for column in columns_of(sample):
        fields[_name(column)] = _field(column, typed=typed)
        if column.kind in UNITS:
            units = [("", say("Unit")), *((unit, unit) for unit in UNITS[column.kind])]
            widget = forms.Select({"aria-label": _UNIT_LABELS[column.kind]})
            fields[f"{column.kind}_unit"] = forms.ChoiceField(choices=units, required=False, widget=widget)
    return fields


def _field(column: Column, *, typed: bool) -> forms.Field:
    required = column.name == "status" or (column.required and not column.blank_ok and column.kind not in UNITS)
    options: dict[str, Any] = {"label": column.label, "help_text": column.help, "required": required}
    if column.kind == "choice":
        choices = [(choice, choice_label(choice)) for choice in column.choices]
        return forms.ChoiceField(choices=choices, widget=forms.RadioSelect, **options)
    if column.kind in UNITS:
        return TypedReading(**options) if typed else forms.FloatField(**options)
    if column.kind in ("integer", "number"):
        options |= {"min_value": column.minimum, "max_value": column.maximum}
        if typed:
            return TypedReading(whole=column.kind == "integer", **options)
        return forms.IntegerField(**options) if column.kind == "integer" else forms.FloatField(**options)
    return forms.CharField(max_length=200, validators=[_WHOLE_CHARACTERS], **options)


def needed_for_a_tree(sample: Sample) -> list[str]:
    """In a plot these are blank only on the one line that says that it has no trees."""
    columns = columns_of(sample)
    if not sample.has_many_lines or any(column.name == "status" for column in columns):
        return []
    return [_name(column) for column in columns if column.required]


def is_blank(values: Mapping[str, Any]) -> bool:
    return all(value in (None, "") or name.endswith("_unit") for name, value in values.items())


def clean(sample: Sample, given: Mapping[str, Any]) -> dict[str, Any]:
    fields, values = fields_of(sample), {}
    problems = [
        Problem(say("This sample takes: {fields}.", fields=", ".join(fields)), name)
        for name in given
        if name not in fields
    ]
    for name, field in fields.items():
        try:
            # As text, so that `true` or a list is no number.
            value = field.clean("" if given.get(name) is None else str(given[name]))
        except forms.ValidationError as error:
            problems.append(Problem(" ".join(error.messages), name))
        else:
            if value not in (None, ""):
                values[name] = value
    for column in columns_of(sample):
        if column.kind in UNITS and column.kind in values:
            problems += _length_problems(column, values)
    if not is_blank(given):
        lacking = [name for name in needed_for_a_tree(sample) if given.get(name) in (None, "")]
        problems += [Problem(say("Every tree needs this."), name) for name in lacking]
    if problems:
        raise InputError.of(problems)
    return values


def _length_problems(column: Column, values: dict[str, Any]) -> list[Problem]:
    if f"{column.kind}_unit" not in values:
        return [Problem(say("Choose the unit: {units}.", units=", ".join(UNITS[column.kind])), f"{column.kind}_unit")]
    low, high = column.minimum or 0, min(column.maximum or _LIMITS[column.kind], _LIMITS[column.kind])
    if low < _in_table_unit(column, values) <= high:
        return []
    message = say("It must be above {low:g} and at most {high:g} {unit}.", low=low, high=high, unit=table_unit(column))
    return [Problem(message, column.kind)]


def _in_table_unit(column: Column, values: Mapping[str, Any]) -> Any:
    value = values.get(_name(column))
    if value is None or column.kind not in UNITS:
        return value
    return round(value * UNITS[column.kind][values[f"{column.kind}_unit"]], DECIMALS)


def as_row(sample: Sample, values: Mapping[str, Any]) -> dict[str, Any]:
    """By column name, with diameters in cm and heights in m."""
    return {column.name: _in_table_unit(column, values) for column in columns_of(sample)}


def in_words(sample: Sample, values: Mapping[str, Any]) -> str:
    given = [column for column in columns_of(sample) if values.get(_name(column)) is not None]
    return joined((_worded(column, values) for column in given), " · ") or say("No tree")


def worded_entries(sample: Sample, entries: list[Entry]) -> list[tuple[Entry, str]]:
    return [(entry, say("Struck out") if entry.values is None else in_words(sample, entry.values)) for entry in entries]


def _worded(column: Column, values: Mapping[str, Any]) -> str:
    value = values[_name(column)]
    if column.kind in UNITS:
        return say(
            "{measure}: {value:.15g} {unit}", measure=column.label, value=value, unit=values[f"{column.kind}_unit"]
        )
    if column.kind in ("choice", "species"):
        return choice_label(value) if column.choices else value
    return joined([column.label, int(value) if isinstance(value, float) and value.is_integer() else value], ": ")
