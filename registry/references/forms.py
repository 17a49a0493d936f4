from typing import Any

from django import forms

from quantification.intake.spec import Column
from quantification.reference.table import NUMERIC_KINDS, ReferenceSpec
from registry.core.forms import long_text
from registry.references.changes import SOURCE, STATUS
from registry.references.sheets import LIMIT_MB

TEXT_LIMIT = 500


class ChangeForm(forms.Form):
    base = forms.CharField(widget=forms.HiddenInput)
    reason = long_text("Reason", help_text="Anyone can read this in the table's history.")


class LoadForm(forms.Form):
    file = forms.FileField(label="Spreadsheet", help_text=f"Excel, OpenDocument or CSV, up to {LIMIT_MB} MB.")
    source = forms.CharField(
        label="Source of the figures",
        max_length=TEXT_LIMIT,
        help_text="Cited by each new or changed row that gives no new source of its own.",
    )
    replace = forms.BooleanField(
        label="Replace the whole table",
        required=False,
        help_text="Rows that the file lacks are removed. Otherwise they stay as they are.",
    )


def _field(column: Column) -> forms.Field:
    common: dict[str, Any] = {"label": column.label, "required": column.required, "help_text": column.help}
    if column.choices:
        return forms.ChoiceField(choices=[("", "Choose…"), *((choice, choice) for choice in column.choices)], **common)
    if column.kind in NUMERIC_KINDS:
        number: Any = forms.IntegerField if column.kind == "integer" else forms.FloatField
        # A browser's number field drops what it cannot read without a word.
        widget = forms.TextInput({"inputmode": "decimal"})
        return number(min_value=column.minimum, max_value=column.maximum, widget=widget, **common)
    return forms.CharField(max_length=TEXT_LIMIT, **common)


def row_fields(spec: ReferenceSpec) -> dict[str, forms.Field]:
    return {
        **{column.name: _field(column) for column in spec.columns},
        "source": forms.CharField(label=SOURCE.label, max_length=TEXT_LIMIT, help_text=SOURCE.help),
        "status": _field(STATUS),
        "provisional": forms.BooleanField(
            label="Provisional", required=False, help_text="No credits are issued on the row until it is adopted."
        ),
    }


def row_form(spec: ReferenceSpec, data: Any, initial: dict[str, Any], *, is_new: bool) -> ChangeForm:
    form = ChangeForm(data, initial=initial)
    form.fields = row_fields(spec) | form.fields
    for name in spec.key:
        form.fields[name].disabled = not is_new
    return form
