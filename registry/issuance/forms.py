import re
from typing import Any
from uuid import UUID

from django import forms

from quantification.messages import joined, say, say_count
from registry.core.forms import long_text
from registry.core.inputforms.numbers import NumberField
from registry.issuance.models import Reversal
from registry.ledger.picking import Pick
from registry.ledger.selectors import balances
from registry.ledger.serials import LARGEST
from registry.projects.models import Project

PUBLIC_AND_FINAL = say("Public, and it can never be changed.")


def credits_field(label: str, least: int = 1, **options: Any) -> NumberField:
    return NumberField(whole=True, label=label, min_value=least, max_value=LARGEST, **options)


class SerialsField(forms.CharField):
    """A list of serials and ranges, as pasted from a page or a spreadsheet."""

    def __init__(self, label: str, **options: Any) -> None:
        help_text = say("One range or serial a line, such as CFC-US-0012-2024-01-101-150.")
        super().__init__(label=label, widget=forms.Textarea({"rows": 2}), help_text=help_text, **options)

    def clean(self, value: Any) -> list[str]:
        return [text.strip() for text in re.split(r"[\n\r\t,;]", super().clean(value)) if text.strip()]


def _holding(project: Project, row: dict[str, Any]) -> str:
    return say_count(
        "{project}, vintage {vintage}: {count:,} credit",
        "{project}, vintage {vintage}: {count:,} credits",
        row["credits"],
        project=project,
        vintage=row["vintage"],
    )


class PickForm(forms.Form):
    """Which of an account's credits to move."""

    quantity = credits_field(say("Number of credits"), required=False)
    source = forms.ChoiceField(label=say("Take them from"), required=False)
    serials = SerialsField(say("Or these serial numbers"), required=False)
    any_source = say("Any project, the oldest vintage first")

    def __init__(self, *arguments: Any, account_id: UUID, **options: Any) -> None:
        super().__init__(*arguments, **options)
        held = list(balances(account_id))
        projects = Project.objects.in_bulk({row["project"] for row in held})
        sources = [(f"{row['project']} {row['vintage']}", _holding(projects[row["project"]], row)) for row in held]
        field: Any = self.fields["source"]
        field.choices = [("", self.any_source), *sorted(sources, key=lambda source: source[1])]

    def pick(self) -> Pick:
        project, _, vintage = self.cleaned_data["source"].partition(" ")
        narrowed: dict[str, Any] = {"project": UUID(project), "vintage": int(vintage)} if project else {}
        return Pick(self.cleaned_data["quantity"], self.cleaned_data["serials"], **narrowed)


class TransferForm(PickForm):
    receiver = forms.CharField(
        label=say("Receiver"), max_length=200, help_text=say("Its exact name, or its account number.")
    )
    note = long_text(say("Note"), required=False, help_text=say("Only the receiver and registry staff read this."))
    field_order = ["receiver"]


class RetirementForm(PickForm):
    beneficiary = forms.CharField(
        label=say("Beneficiary"), max_length=200, help_text=joined([say("Who claims the tonnes."), PUBLIC_AND_FINAL])
    )
    purpose = long_text(say("Purpose"), help_text=PUBLIC_AND_FINAL)


class SurrenderForm(PickForm):
    any_source = say("This project first, then others of its programme")


class LossForm(forms.Form):
    text = long_text(say("What happened"), help_text=say("When, where and why. Only the project's parties read this."))
    credits = credits_field(say("Your estimate of the credits lost"), 0, required=False)
    file = forms.FileField(label=say("Evidence"), required=False, help_text=say("One file of up to 50 MB."))


class DisputeForm(forms.Form):
    text = long_text(say("Why the ruling is wrong"))
    credits = credits_field(say("Credits lost, by your measurements"), 0)
    file = forms.FileField(
        label=say("Measurements"), required=False, help_text=say("Needed for a smaller loss. Up to 50 MB.")
    )


class RulingForm(forms.Form):
    quantity = credits_field(
        say("Credits lost"), 0, help_text=say("Credits that the trees no longer back. 0 dismisses it.")
    )
    cause = forms.ChoiceField(
        label=say("Cause"),
        required=False,
        choices=[
            ("", say("Choose, unless nothing was lost")),
            (Reversal.Cause.UNAVOIDABLE, say("Unavoidable: fire, storm, disease or the like")),
            (Reversal.Cause.AVOIDABLE, say("Avoidable: intent or negligence")),
        ],
    )
    reason = long_text(say("Reasons"), help_text=say("How you measured the loss and judged its cause."))
    terminates = forms.BooleanField(label=say("The loss ends the project: terminate it for good"), required=False)

    def __init__(self, *arguments: Any, reversal: Reversal, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if reversal.terminates:
            del self.fields["terminates"]


class PaymentForm(forms.Form):
    credits = credits_field(say("Credits paid for"))
    reference = forms.CharField(label=say("Payment reference"), max_length=200)


class DefaultForm(forms.Form):
    reason = long_text(say("Reason"), help_text=say("The operator will read this."))
    bar_operator = forms.BooleanField(label=say("Bar the operator from applying again"), required=False)
    terminates = forms.BooleanField(
        label=say("Terminate the project, and let the pool pay what is left"), required=False
    )

    def __init__(self, *arguments: Any, reversal: Reversal, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if not reversal.terms.bars_operator:
            del self.fields["bar_operator"]


class CancellationForm(forms.Form):
    serials = SerialsField(say("Serial numbers"))
    reason = long_text(say("Reason"), help_text=say("Public once the cancellation is approved."))


class CorrectionForm(forms.Form):
    credits = credits_field(say("Credits that should have been issued"), 0, help_text=say("With the pool's share."))
    reason = long_text(say("Reason"), help_text=say("Public once the correction is approved."))
