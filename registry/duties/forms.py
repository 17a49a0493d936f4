from typing import Any

from django import forms

from quantification.messages import say
from registry.core.forms import long_text
from registry.documents.wording import page_language_field
from registry.duties.services.reports import ATTESTATION, FILE_LIMIT_MB


class ReportForm(forms.Form):
    file = forms.FileField(
        label=say("Evidence"),
        required=False,
        help_text=say("Such as photos in a zip, or field notes. Up to {limit} MB.", limit=FILE_LIMIT_MB),
    )
    attested = forms.BooleanField(label=ATTESTATION)
    language = page_language_field()

    def __init__(self, *arguments: Any, questions: list[str], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.asked: dict[str, forms.Field] = {f"answers.{n}": long_text(text) for n, text in enumerate(questions)}
        self.fields = self.asked | self.fields

    def as_arguments(self) -> dict[str, Any]:
        data = dict(self.cleaned_data)
        return {"answers": [data.pop(name) for name in self.asked]} | data
