from django import forms
from django.http import HttpRequest
from django.utils.translation import get_language

from quantification.messages import say
from registry.accounts.models import Membership, Organisation, Scope, User
from registry.accounts.services import DEFAULT_TOKEN_DAYS, MAX_TOKEN_DAYS
from registry.core.timeline import record


class SignupForm(forms.Form):
    """django-allauth adds the address and password."""

    name = forms.CharField(label=say("Your name"), max_length=200, widget=forms.TextInput({"autocomplete": "name"}))

    def signup(self, request: HttpRequest, user: User) -> None:
        user.name, user.language = self.cleaned_data["name"], get_language()
        user.save(update_fields=["name", "language"])
        record(None, "user.created", user, say("Created an account"), shared=False)


class OrganisationForm(forms.Form):
    name = forms.CharField(
        label=say("Organisation name"), max_length=200, help_text=say("Its legal name, which is public.")
    )
    kind = forms.ChoiceField(
        label=say("What it does here"),
        choices=Organisation.Kind.choices,
        help_text=say(
            "Operators run projects. Verification bodies check them, once staff approve the body. "
            "Holders buy and retire credits."
        ),
    )


class TokenForm(forms.Form):
    name = forms.CharField(label=say("What the token is for"), max_length=100)
    days = forms.IntegerField(
        label=say("Days until it expires"), initial=DEFAULT_TOKEN_DAYS, min_value=1, max_value=MAX_TOKEN_DAYS
    )
    scopes = forms.MultipleChoiceField(
        label=say("What it may do"), choices=Scope.choices, initial=[Scope.READ], widget=forms.CheckboxSelectMultiple
    )


class RoleForm(forms.Form):
    role = forms.ChoiceField(
        label=say("Role"),
        choices=Membership.Role.choices,
        initial=Membership.Role.MEMBER,
        help_text=say("A viewer reads. A member also does the organisation's work. An admin also manages its people."),
    )


class AddressForm(forms.Form):
    email = forms.EmailField(label=say("E-mail address"), max_length=254)


class InvitationForm(RoleForm, AddressForm):
    pass
