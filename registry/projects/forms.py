from typing import Any

from django import forms

from quantification.messages import say
from quantification.protocols.base import AnyProtocol
from registry.core.forms import ReasonForm, date_field, long_text
from registry.core.inputforms.numbers import NumberField
from registry.projects.countries import country_name


class ProjectForm(forms.Form):
    name = forms.CharField(label=say("Project name"), max_length=200)
    description = long_text(say("Description"), help_text=say("Public once the project is accepted."))
    country = forms.ChoiceField(label=say("Country"))

    def __init__(self, *arguments: Any, protocol: AnyProtocol, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["country"].choices = [(code, country_name(code)) for code in protocol.countries]  # type: ignore[attr-defined]


class EditProjectForm(ProjectForm):
    revision = forms.IntegerField(widget=forms.HiddenInput)


class AreaForm(forms.Form):
    name = forms.CharField(label=say("Area name"), max_length=100)
    declared_hectares = NumberField(
        label=say("Area (hectares)"), help_text=say("One acre is {hectares:.4f} hectares.", hectares=0.4047)
    )
    boundary = forms.FileField(
        label=say("Boundary file"),
        required=False,
        help_text=say(
            "KML, KMZ, GeoJSON or a zipped shapefile. You can add it later. Until then, no tree can be "
            "checked against the boundary."
        ),
    )


class BoundaryForm(forms.Form):
    boundary = forms.FileField(label=say("Boundary file"), help_text=say("KML, KMZ, GeoJSON or a zipped shapefile."))


class AcceptForm(forms.Form):
    note = long_text(say("Validation note"), required=False, help_text=say("Public, in the validation report."))


class RenewForm(ReasonForm):
    crediting_ends_on = date_field(say("New end of the crediting period"))


class OtherOperatorForm(forms.Form):
    organisation = forms.CharField(
        label=say("Organisation"),
        max_length=200,
        help_text=say("Its whole name, as it registered here. It must be a project operator."),
    )


class HandoverForm(ReasonForm, OtherOperatorForm):
    pass
