from typing import Any

from django import forms

from quantification.messages import say


class SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class SeveralFilesField(forms.FileField):
    widget = SeveralFilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [file for upload in data or [None] if (file := clean_one(upload, initial))]


class ImportForm(forms.Form):
    tables = SeveralFilesField(
        label=say("Workbook, or CSV files"), help_text=say("Name each CSV file after its sheet, such as credits.csv.")
    )
    boundaries = SeveralFilesField(
        label=say("Boundary files"),
        required=False,
        help_text=say("Those that the Projects sheet names. Without one, land cannot be checked for overlap."),
    )
