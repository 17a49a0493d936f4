from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from quantification.messages import say


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def long_text(label: str, *, required: bool = True, **options: Any) -> forms.CharField:
    widget = forms.Textarea({"rows": 4})
    return forms.CharField(label=label, max_length=4000, required=required, widget=widget, **options)


def date_field(label: str, **options: Any) -> forms.DateField:
    return forms.DateField(label=label, widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"), **options)


class ConfirmForm(forms.Form):
    """For an action that needs nothing but a yes."""


class ReasonForm(forms.Form):
    reason = long_text(say("Reason"), help_text=say("The project's other parties will read this."))
