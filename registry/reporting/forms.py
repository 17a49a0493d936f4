from typing import Any

from django import forms

from quantification.messages import say
from registry.core.forms import long_text
from registry.reporting.models import Overlap


class EditPeriodForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)


class SubmitForm(forms.Form):
    run = forms.UUIDField(widget=forms.HiddenInput)


class RulingForm(forms.Form):
    ruling = forms.ChoiceField(label=say("Who may be credited"), widget=forms.RadioSelect)
    reason = long_text(
        say("Reason"), help_text=say("Both operators and their verifiers will read this. Name nothing private.")
    )

    def __init__(self, *arguments: Any, overlap: Overlap) -> None:
        super().__init__(*arguments)
        labels = {
            Overlap.Ruling.BOTH: say("Both: no tonne is counted twice"),
            Overlap.Ruling.FIRST: say("Only {code}, {name}", code=overlap.first.code, name=overlap.first.name),
            Overlap.Ruling.SECOND: say("Only {code}, {name}", code=overlap.second.code, name=overlap.second.name),
        }
        self.fields["ruling"].choices = list(labels.items())  # type: ignore[attr-defined]
