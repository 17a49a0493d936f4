import secrets
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils import timezone

from quantification.messages import say
from registry.core.forms import date_field, long_text
from registry.core.inputforms.numbers import NumberField
from registry.fieldwork import photos, readings
from registry.fieldwork.models import Sample
from registry.fieldwork.services.draws import MAX_SIZE, RECHECK_SIZE


class SlotForm(forms.Form):
    slot = forms.CharField(widget=forms.HiddenInput, strip=False)


class SizeForm(forms.Form):
    size = NumberField(
        whole=True, label=say("New size"), min_value=1, max_value=MAX_SIZE, help_text=say("In all, not in addition.")
    )


class RecheckForm(SlotForm):
    size = NumberField(
        whole=True, label=say("Rows to remeasure"), min_value=1, max_value=MAX_SIZE, initial=RECHECK_SIZE
    )


class SetAsideForm(forms.Form):
    reason = long_text(
        say("Reason"), help_text=say("The operator and the verifier will read this, and it becomes public.")
    )
    redraw = forms.BooleanField(
        label=say("Draw a new sample now"),
        required=False,
        initial=True,
        help_text=say("Untick this if no draw is wanted, as for plots that were laid out before the project."),
    )


@dataclass(frozen=True)
class Row:
    """A reading on the page, with its unit beside it. One that few trees have is folded away."""

    field: forms.BoundField
    unit: forms.BoundField | None
    is_needed: bool
    is_rare: bool


class EntryForm(forms.Form):
    # Not `image/*`, which lets a phone send HEIC.
    photo = forms.FileField(
        label=say("Photo"),
        required=False,
        widget=forms.FileInput({"accept": "image/jpeg,image/png,image/webp"}),
        help_text=say(
            "Up to {limit_mb} MB, with the camera's location on. It is never public.", limit_mb=photos.LIMIT_MB
        ),
    )
    visited_on = date_field(say("Date of the visit"))
    note = forms.CharField(label=say("Note"), max_length=1000, required=False)
    line = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=1, max_value=10**6)
    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0)
    sent_once = forms.CharField(widget=forms.HiddenInput, required=False, max_length=64, initial=secrets.token_hex)
    # Sent by a button of its own, so that a slip of the thumb does not record an empty plot.
    no_trees = forms.BooleanField(required=False)

    def __init__(self, *arguments: Any, sample: Sample, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.sample, self.readings = sample, readings.fields_of(sample, typed=True)
        self.fields = self.readings | self.fields
        if "visited_on" not in self.initial and not self.is_bound:
            # Only the phone knows its own day, so a script puts that in place of the server's.
            self.initial["visited_on"] = timezone.localdate()
            self.fields["visited_on"].widget.attrs["data-today"] = True
        if "species" in self.fields:
            self.fields["species"].widget.attrs |= {
                "list": "species-seen",
                "autocomplete": "off",
                "spellcheck": "false",
            }

    def rows(self) -> list[Row]:
        needed = readings.needed_for_a_tree(self.sample)
        rows = []
        for name, field in self.readings.items():
            if not name.endswith("_unit"):
                unit = self[f"{name}_unit"] if f"{name}_unit" in self.fields else None
                # A length that only some species can do without is not called optional.
                is_needed = field.required or name in needed or (bool(needed) and unit is not None)
                is_number = isinstance(field, readings.TypedReading)
                is_rare = self.sample.has_many_lines and is_number and not is_needed and unit is None
                rows.append(Row(self[name], unit, is_needed, is_rare))
        return rows

    def clean(self) -> None:
        if self.errors or not self.sample.has_many_lines:
            return
        is_blank = readings.is_blank({name: self.cleaned_data[name] for name in self.readings})
        if is_blank and not self.cleaned_data["no_trees"]:
            self.add_error(None, say("Enter the tree's measurements, or say below that the plot has no trees."))
        elif self.cleaned_data["no_trees"] and not is_blank:
            self.add_error(None, say("The form describes a tree. Save it, or clear it if the plot has no trees."))

    def as_arguments(self) -> dict[str, Any]:
        data = {name: value for name, value in self.cleaned_data.items() if name != "no_trees"}
        return {"values": {name: data.pop(name) for name in self.readings}} | data
