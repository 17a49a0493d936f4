from typing import Any

from django import forms

from registry.core.forms import long_text
from registry.duties.services.reports import ATTESTATION, FILE_LIMIT_MB


class ReportForm(forms.Form):
    file = forms.FileField(
        label="Evidence",
        required=False,
        help_text=f"Such as photos in a zip, or field notes. Up to {FILE_LIMIT_MB} MB.",
    )
    attested = forms.BooleanField(label=ATTESTATION)

    def __init__(self, *arguments: Any, questions: list[str], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.asked: dict[str, forms.Field] = {f"answers.{n}": long_text(text) for n, text in enumerate(questions)}
        self.fields = self.asked | self.fields

    def as_arguments(self) -> dict[str, Any]:
        data = dict(self.cleaned_data)
        return {"answers": [data.pop(name) for name in self.asked]} | data
