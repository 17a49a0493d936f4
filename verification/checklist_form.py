"""The checklist as a form, on which several people can work at once."""

import hashlib
from dataclasses import dataclass
from typing import Any

from django import forms

from quantification.errors import InputError
from quantification.messages import say
from verification.checklist import Item
from verification.models import ChecklistAnswer


def _fingerprint(verdict: str, note: str) -> str:
    return hashlib.sha256(" ".join([verdict, *note.split()]).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class ChecklistRow:
    item: Item
    verdict: forms.BoundField
    note: forms.BoundField
    # What the item's answer was when the page was opened.
    opened_with: str
    # A colleague has answered since. The page now shows their answer, so saving again replaces it knowingly.
    is_overtaken: bool


class ChecklistForm(forms.Form):
    """Only what this person changed is saved, so two people can work on different items at once."""

    run = forms.UUIDField(widget=forms.HiddenInput)

    def __init__(self, *arguments: Any, items: list[Item], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.rows = [self._add_row(item) for item in items]

    def _add_row(self, item: Item) -> ChecklistRow:
        key = item.key
        verdict, note = (item.answer.verdict, item.answer.note) if item.answer else ("", "")
        self.fields[f"{key}-verdict"] = forms.ChoiceField(
            choices=ChecklistAnswer.Verdict.choices, widget=forms.RadioSelect, required=False, initial=verdict
        )
        self.fields[f"{key}-note"] = forms.CharField(
            label=say("Note"), max_length=4000, required=False, initial=note, widget=forms.Textarea({"rows": 1})
        )
        self.fields[f"{key}-revision"] = forms.IntegerField(required=False)
        opened_with = self.data.get(f"{key}-opened-with", _fingerprint(verdict, note))
        is_overtaken = self.data.get(f"{key}-revision", str(item.revision)) != str(item.revision)
        return ChecklistRow(item, self[f"{key}-verdict"], self[f"{key}-note"], opened_with, is_overtaken)

    def changed_answers(self) -> list[dict[str, Any]]:
        answers = []
        for row in self.rows:
            key = row.item.key
            verdict, note, revision = (self.cleaned_data[f"{key}-{part}"] for part in ("verdict", "note", "revision"))
            if note and not verdict:
                raise InputError(say("Choose an answer to go with this note."), field=row.note.name)
            if verdict and _fingerprint(verdict, note) != row.opened_with:
                answers.append({"key": key, "verdict": verdict, "note": note, "revision": revision or 0})
        return answers
