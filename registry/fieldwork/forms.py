from typing import Any

from django import forms

from registry.core.forms import date_field, long_text
from registry.fieldwork import photos, readings
from registry.fieldwork.models import Sample
from registry.fieldwork.services.draws import MAX_SIZE, RECHECK_SIZE


class SlotForm(forms.Form):
    slot = forms.CharField(widget=forms.HiddenInput, strip=False)


class SizeForm(forms.Form):
    size = forms.IntegerField(label="New size", min_value=1, max_value=MAX_SIZE, help_text="In all, not in addition.")


class RecheckForm(SlotForm):
    size = forms.IntegerField(label="Rows to remeasure", min_value=1, max_value=MAX_SIZE, initial=RECHECK_SIZE)


class SetAsideForm(forms.Form):
    reason = long_text("Reason", help_text="The operator and the verifier will read this, and it becomes public.")
    redraw = forms.BooleanField(
        label="Draw a new sample now",
        required=False,
        initial=True,
        help_text="Untick this if no draw is wanted, as for plots that were laid out before the project.",
    )


class EntryForm(forms.Form):
    # Not `image/*`, which lets a phone send HEIC.
    photo = forms.FileField(
        required=False,
        widget=forms.FileInput({"accept": "image/jpeg,image/png,image/webp"}),
        help_text=f"Up to {photos.LIMIT_MB} MB, with the camera's location on. It is never public.",
    )
    visited_on = date_field("Date of the visit")
    note = forms.CharField(max_length=1000, required=False)
    line = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=1, max_value=10**6)
    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0)

    def __init__(self, *arguments: Any, sample: Sample, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.readings = readings.fields_of(sample)
        self.fields = self.readings | self.fields

    def as_arguments(self) -> dict[str, Any]:
        data = dict(self.cleaned_data)
        return {"values": {name: data.pop(name) for name in self.readings}} | data
