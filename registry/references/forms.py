from functools import partial
from typing import Any

from django import forms

from quantification.intake.spec import Column
from quantification.messages import say
from quantification.reference.table import NUMERIC_KINDS, ReferenceSpec
from registry.core.forms import long_text
from registry.core.inputforms.numbers import NumberField
from registry.references.changes import SOURCE, STATUS
from registry.references.sheets import LIMIT_MB

TEXT_LIMIT = 500


class ChangeForm(forms.Form):
    base = forms.CharField(widget=forms.HiddenInput)
    reason = long_text(say("Reason"), help_text=say("Anyone can read this in the table's history."))


class LoadForm(forms.Form):
    file = forms.FileField(
        label=say("Spreadsheet"), help_text=say("Excel, OpenDocument or CSV, up to {limit} MB.", limit=LIMIT_MB)
    )
    source = forms.CharField(
        label=say("Source of the figures"),
        max_length=TEXT_LIMIT,
        help_text=say("Cited by each new or changed row that gives no new source of its own."),
    )
    replace = forms.BooleanField(
        label=say("Replace the whole table"),
        required=False,
        help_text=say("Rows that the file lacks are removed. Otherwise they stay as they are."),
    )


def _field(column: Column, *, is_typed: bool = False) -> forms.Field:
    common: dict[str, Any] = {"label": column.label, "required": column.required, "help_text": column.help}
    if column.choices:
        return forms.ChoiceField(
            choices=[("", say("Choose…")), *((choice, choice) for choice in column.choices)], **common
        )
    if column.kind in NUMERIC_KINDS:
        number: Any = forms.IntegerField if column.kind == "integer" else forms.FloatField
        if is_typed:
            number = partial(NumberField, whole=column.kind == "integer")
        return number(min_value=column.minimum, max_value=column.maximum, **common)
    return forms.CharField(max_length=TEXT_LIMIT, **common)


def row_fields(spec: ReferenceSpec, *, is_typed: bool = False) -> dict[str, forms.Field]:
    """Numbers that a person types follow their language. A program's never do."""
    return {
        **{column.name: _field(column, is_typed=is_typed) for column in spec.columns},
        "source": forms.CharField(label=SOURCE.label, max_length=TEXT_LIMIT, help_text=SOURCE.help),
        "status": _field(STATUS),
        "provisional": forms.BooleanField(
            label=say("Provisional"),
            required=False,
            help_text=say("No credits are issued on the row until it is adopted."),
        ),
    }


def row_form(spec: ReferenceSpec, data: Any, initial: dict[str, Any], *, is_new: bool) -> ChangeForm:
    form = ChangeForm(data, initial=initial)
    form.fields = row_fields(spec, is_typed=True) | form.fields
    for name in spec.key:
        form.fields[name].disabled = not is_new
    return form
