from typing import Any

from django import forms

from quantification.errors import InputError
from quantification.protocols import all_protocols
from registry.core.forms import date_field, long_text
from registry.projects.models import Project
from verification.checklist import Item
from verification.models import ChecklistAnswer, Finding, Statement
from verification.selectors import eligible_bodies


class BodyApprovalForm(forms.Form):
    protocols = forms.MultipleChoiceField(
        label="Protocols that it may verify",
        choices=lambda: [(protocol.id, protocol.title) for protocol in all_protocols()],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    expires_on = date_field("Approved until")


class ValidationForm(forms.Form):
    note = long_text("Validation note", required=False)
    approve_stated_figures = forms.BooleanField(label="I approve the figures above and their sources", required=False)

    def __init__(self, *arguments: Any, has_stated_figures: bool, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if not has_stated_figures:
            del self.fields["approve_stated_figures"]


class AssignForm(forms.Form):
    def __init__(self, *arguments: Any, project: Project, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["body"] = forms.ModelChoiceField(
            eligible_bodies(project),
            label="Verification body",
            empty_label="Choose…",
            help_text="Only bodies with a current approval for this protocol are listed.",
        )


class ChecklistForm(forms.Form):
    run = forms.UUIDField(widget=forms.HiddenInput)

    def __init__(self, *arguments: Any, items: list[Item], **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.items = items
        for item in items:
            self.fields[f"{item.key}-verdict"] = forms.ChoiceField(
                choices=ChecklistAnswer.Verdict.choices,
                widget=forms.RadioSelect,
                required=False,
                initial=item.answer and item.answer.verdict,
            )
            self.fields[f"{item.key}-note"] = forms.CharField(
                label="Note", max_length=4000, required=False, initial=item.answer and item.answer.note
            )

    def rows(self) -> list[tuple[Item, forms.BoundField, forms.BoundField]]:
        return [(item, self[f"{item.key}-verdict"], self[f"{item.key}-note"]) for item in self.items]

    def changed_answers(self) -> list[dict[str, str]]:
        answers = []
        for item, verdict, note in self.rows():
            if note.data and not verdict.data:
                raise InputError("Choose an answer to go with this note.", field=note.name)
            if verdict.data and {verdict.name, note.name} & set(self.changed_data):
                answers.append({"key": item.key, "verdict": verdict.data, "note": self.cleaned_data[note.name]})
        return answers


class FindingForm(forms.Form):
    title = forms.CharField(label="Title", max_length=200)
    kind = forms.ChoiceField(
        label="Kind",
        choices=Finding.Kind.choices,
        help_text="A corrective action asks for a change, a clarification for an explanation. An observation informs.",
    )
    is_material = forms.BooleanField(label="Material: no statement can be signed until it is closed", required=False)
    text = long_text("What you found")


class MessageForm(forms.Form):
    text = long_text("Your message")


class StatementForm(forms.Form):
    run = forms.UUIDField(widget=forms.HiddenInput)
    opinion = forms.ChoiceField(label="Opinion", choices=[("", "Choose…"), *Statement.Opinion.choices])
    credits = forms.IntegerField(
        label="Credits that may be issued",
        min_value=0,
        help_text="Before the pool's share. Credits that you disallow can never be claimed again.",
    )
    text = long_text("Statement", help_text="Public once credits are issued.")
