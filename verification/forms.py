from typing import Any

from django import forms
from django.utils.text import Truncator

from quantification.messages import say, say_in
from quantification.protocols import all_protocols
from registry.core.forms import date_field, long_text
from registry.core.inputforms.numbers import NumberField
from registry.issuance.forms import credits_field
from registry.reporting.models import Period
from verification.checklist import Item
from verification.models import Finding, Statement, Visit
from verification.selectors import eligible_bodies
from verification.services.findings import ATTACHMENT_MB, MOST_ATTACHMENTS

PUBLIC = say("Public once credits are issued.")


def _protocols_field(label: str, *, required: bool) -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label=label,
        choices=lambda: [(protocol.id, protocol.title) for protocol in all_protocols()],
        widget=forms.CheckboxSelectMultiple,
        required=required,
    )


class ApprovalRequestForm(forms.Form):
    protocols = _protocols_field(say("Protocols that you want to verify"), required=True)
    qualifications = long_text(
        say("Your accreditation and experience"),
        help_text=say("Name your accreditation, its number and its expiry. Only registry staff read this."),
    )


class BodyApprovalForm(forms.Form):
    protocols = _protocols_field(say("Protocols that it may verify"), required=False)
    expires_on = date_field(say("Approved until"))


class DeclineForm(forms.Form):
    reason = long_text(say("Reason"), help_text=say("It is mailed to the body's members."))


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


class ClosingForm(forms.Form):
    text = long_text(say("Why it is settled"), help_text=PUBLIC)
    attachments = AttachmentsField()


class LossForm(forms.Form):
    text = long_text(say("What was lost, and how"))
    credits = credits_field(say("Credits lost, by your estimate"), required=False)


class StatementForm(forms.Form):
    run = forms.UUIDField(widget=forms.HiddenInput)
    opinion = forms.ChoiceField(
        label=say("Opinion"),
        choices=[("", say("Choose…")), *Statement.Opinion.choices],
        help_text=say(
            "Positive: the report is sound. Qualified: it is sound but for what you state below. Adverse: it is "
            "not, and supports no credits."
        ),
    )
    credits = NumberField(
        whole=True,
        label=say("Credits that may be issued"),
        min_value=0,
        help_text=say("Before the pool's share. Credits that you disallow can never be claimed again."),
    )
    text = long_text(say("Statement"), help_text=PUBLIC)

    def __init__(self, *arguments: Any, claimed: int, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._claimed = claimed

    def clean(self) -> None:
        """A slip of the finger would cost the operator credits for good, so a lower number is asked about."""
        disallowed = self._claimed - self.cleaned_data.get("credits", self._claimed)
        if disallowed <= 0 or self.cleaned_data.get("opinion") == Statement.Opinion.ADVERSE:
            return
        # The number is in the name, so a tick confirms no other number.
        name = f"disallows-{disallowed}"
        label = say(
            "I disallow {number:,} of the {claimed:,} credits claimed", number=disallowed, claimed=self._claimed
        )
        self.fields[name] = forms.BooleanField(label=label)
        self.order_fields(["opinion", "credits", name])
        if not self[name].data:
            self.add_error(name, say("Nothing is signed yet. Tick this, or correct the number."))
