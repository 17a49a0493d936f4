"""The values that a crew enters, held to the same limits as a file's."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.validators import RegexValidator

from quantification.errors import InputError, Problem
from quantification.intake.limits import MAX_DBH_CM, MAX_HEIGHT_M
from quantification.intake.spec import Column
from quantification.intake.values.lengths import DECIMALS
from quantification.units import CM_PER_INCH, M_PER_FOOT
from registry.fieldwork import tables
from registry.fieldwork.models import Sample

# A length's units, the table's own first, each with its size in that one.
UNITS = {"diameter": {"cm": 1, "in": CM_PER_INCH, "mm": 0.1}, "height": {"m": 1, "ft": M_PER_FOOT}}
# JSON can carry half of a surrogate pair, which no page or workbook could then hold.
_WHOLE_CHARACTERS = RegexValidator(r"[\ud800-\udfff]", "This is not valid Unicode text.", inverse_match=True)
_LIMITS = {"diameter": MAX_DBH_CM, "height": MAX_HEIGHT_M}


def columns_of(sample: Sample) -> list[Column]:
    return tables.tree_columns(sample.spec) if sample.has_many_lines else tables.measured_columns(sample.spec)


def _name(column: Column) -> str:
    """A length is not entered under its column's name, which has a unit in it."""
    return column.kind if column.kind in UNITS else column.name


def table_unit(column: Column) -> str:
    return next(iter(UNITS.get(column.kind, [""])))


def fields_of(sample: Sample) -> dict[str, forms.Field]:
    fields: dict[str, forms.Field] = {}
    for column in columns_of(sample):
        fields[_name(column)] = _field(column)
        if column.kind in UNITS:
            units = [("", "Choose"), *((unit, unit) for unit in UNITS[column.kind])]
            label = f"Unit of the {column.kind}"
            fields[f"{column.kind}_unit"] = forms.ChoiceField(label=label, choices=units, required=False)
    return fields


def _field(column: Column) -> forms.Field:
    required = column.name == "status" or (column.required and not column.blank_ok and column.kind not in UNITS)
    options: dict[str, Any] = {"label": column.label, "help_text": column.help, "required": required}
    if column.kind == "choice":
        choices = [(choice, choice.capitalize()) for choice in column.choices]
        return forms.ChoiceField(choices=choices, widget=forms.RadioSelect, **options)
    if column.kind in UNITS:
        return forms.FloatField(widget=forms.NumberInput({"inputmode": "decimal"}), **options)
    if column.kind in ("integer", "number"):
        options |= {"min_value": column.minimum, "max_value": column.maximum}
        return forms.IntegerField(**options) if column.kind == "integer" else forms.FloatField(**options)
    return forms.CharField(max_length=200, validators=[_WHOLE_CHARACTERS], **options)


def clean(sample: Sample, given: Mapping[str, Any]) -> dict[str, Any]:
    fields, values = fields_of(sample), {}
    problems = [Problem(f"This sample takes: {', '.join(fields)}.", name) for name in given if name not in fields]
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
    if problems:
        raise InputError.of(problems)
    return values


def _length_problems(column: Column, values: dict[str, Any]) -> list[Problem]:
    if f"{column.kind}_unit" not in values:
        return [Problem(f"Choose the unit: {', '.join(UNITS[column.kind])}.", f"{column.kind}_unit")]
    low, high = column.minimum or 0, min(column.maximum or _LIMITS[column.kind], _LIMITS[column.kind])
    if low < _in_table_unit(column, values) <= high:
        return []
    return [Problem(f"It must be above {low:g} and at most {high:g} {table_unit(column)}.", column.kind)]


def _in_table_unit(column: Column, values: Mapping[str, Any]) -> Any:
    value = values.get(_name(column))
    if value is None or column.kind not in UNITS:
        return value
    return round(value * UNITS[column.kind][values[f"{column.kind}_unit"]], DECIMALS)


def as_row(sample: Sample, values: Mapping[str, Any]) -> dict[str, Any]:
    """By column name, with diameters in cm and heights in m."""
    return {column.name: _in_table_unit(column, values) for column in columns_of(sample)}


def in_words(sample: Sample, values: Mapping[str, Any]) -> str:
    words = []
    for column in columns_of(sample):
        if (value := values.get(_name(column))) is None:
            continue
        if column.kind in UNITS:
            words.append(f"{column.kind} {value:.15g} {values[f'{column.kind}_unit']}")
        else:
            words.append(value if column.kind in ("choice", "species") else f"{column.label.lower()} {value}")
    return ", ".join(words) or "no tree"
