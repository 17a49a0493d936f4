import hashlib
from dataclasses import dataclass
from typing import Any

from django import forms
from django.utils.text import Truncator

from quantification.errors import InputError
from quantification.messages import say, say_in
from quantification.protocols import all_protocols
from registry.core.forms import date_field, long_text
from registry.issuance.forms import credits_field
from registry.reporting.models import Period
from verification.checklist import Item
from verification.models import ChecklistAnswer, Finding, Statement, Visit
from verification.selectors import eligible_bodies
from verification.services.findings import ATTACHMENT_MB, MOST_ATTACHMENTS

PUBLIC = say("Public once credits are issued.")


class BodyApprovalForm(forms.Form):
    protocols = forms.MultipleChoiceField(
        label=say("Protocols that it may verify"),
        choices=lambda: [(protocol.id, protocol.title) for protocol in all_protocols()],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    expires_on = date_field(say("Approved until"))


class ValidationForm(forms.Form):
    run = forms.UUIDField(widget=forms.HiddenInput, required=False)
    approve_stated_figures = forms.BooleanField(
        label=say("I approve the figures above and their sources"), required=False
    )
    note = long_text(say("Validation note"), required=False, help_text=PUBLIC)

    def __init__(self, *arguments: Any, has_stated_figures: bool, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if not has_stated_figures:
            del self.fields["approve_stated_figures"]


class ApprovalForm(forms.Form):
    run = forms.UUIDField(widget=forms.HiddenInput, required=False)
    note = long_text(
        say("Validation note"), required=False, help_text=say("It goes into the public validation report.")
    )


class AssignForm(forms.Form):
    def __init__(self, *arguments: Any, period: Period, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["body"] = forms.ModelChoiceField(
            eligible_bodies(period),
            label=say("Verification body"),
            empty_label=say("Choose…"),
            help_text=say("Listed are the bodies with a current approval for this protocol and no declared conflict."),
        )


class EndForm(forms.Form):
    reason = long_text(
        say("Reason"), help_text=say("The operator reads this, and it goes into the public validation report.")
    )


class DeclarationForm(forms.Form):
    has_conflict = forms.TypedChoiceField(
        label=say("Does your organisation, or anyone who will work on this report, have a conflict of interest?"),
        choices=[
            ("no", say("We have no conflict of interest")),
            ("yes", say("We have a conflict, and give up this engagement")),
        ],
        coerce=lambda answer: answer == "yes",
        widget=forms.RadioSelect,
    )
    details = long_text(
        say("Details"), required=False, help_text=say("Needed for a conflict. Only registry staff read them.")
    )

    def __init__(self, *arguments: Any, is_cleared: bool, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if is_cleared:
            del self.fields["has_conflict"]
            self.fields["details"] = long_text(
                say("What the conflict is"), help_text=say("Only registry staff read this.")
            )


class VisitForm(forms.Form):
    kind = forms.ChoiceField(label=say("Kind"), choices=Visit.Kind.choices)
    held_on = date_field(say("Date"))
    summary = long_text(say("What was examined"), help_text=PUBLIC)
    attendees = forms.CharField(
        label=say("Who took part"), max_length=500, required=False, help_text=say("Never published.")
    )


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


class _ManyFilesInput(forms.FileInput):
    allow_multiple_selected = True


class AttachmentsField(forms.Field):
    """Any number of files, which the service checks."""

    widget = _ManyFilesInput

    def __init__(self) -> None:
        help_text = say(
            "Up to {most} files, of {size} MB each. They are never published.",
            most=MOST_ATTACHMENTS,
            size=ATTACHMENT_MB,
        )
        super().__init__(label=say("Attachments"), required=False, help_text=help_text)


class FindingForm(forms.Form):
    title = forms.CharField(label=say("Title"), max_length=200, help_text=PUBLIC)
    kind = forms.ChoiceField(
        label=say("Kind"),
        choices=Finding.Kind.choices,
        help_text=say(
            "A corrective action asks for a change, a clarification for an explanation. An observation informs."
        ),
    )
    is_material = forms.BooleanField(
        label=say("Material: no statement can be signed until it is closed"), required=False
    )
    text = long_text(say("What you found"))
    attachments = AttachmentsField()

    def __init__(self, *arguments: Any, items: list[Item], **options: Any) -> None:
        super().__init__(*arguments, **options)
        numbered = [(item.key, f"{number}. {Truncator(item.text).chars(80)}") for number, item in enumerate(items, 1)]
        self.fields["item"] = forms.ChoiceField(
            label=say("Checklist item"), required=False, choices=[("", say_in("checklist item", "None")), *numbered]
        )
        self.order_fields(["title", "item"])


class MessageForm(forms.Form):
    text = long_text(say("Your message"))
    attachments = AttachmentsField()


class LossForm(forms.Form):
    text = long_text(say("What was lost, and how"))
    credits = credits_field(say("Credits lost, by your estimate"), required=False)


class StatementForm(forms.Form):
    run = forms.UUIDField(widget=forms.HiddenInput)
    opinion = forms.ChoiceField(label=say("Opinion"), choices=[("", say("Choose…")), *Statement.Opinion.choices])
    credits = forms.IntegerField(
        label=say("Credits that may be issued"),
        min_value=0,
        help_text=say("Before the pool's share. Credits that you disallow can never be claimed again."),
    )
    text = long_text(say("Statement"), help_text=PUBLIC)
