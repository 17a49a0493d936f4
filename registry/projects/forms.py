from typing import Any

from django import forms

from quantification.protocols.base import AnyProtocol
from registry.core.forms import ReasonForm, date_field, long_text
from registry.projects.countries import country_name


class ProjectForm(forms.Form):
    name = forms.CharField(label="Project name", max_length=200)
    description = long_text("Description", help_text="Public once the project is accepted.")
    country = forms.ChoiceField(label="Country")

    def __init__(self, *arguments: Any, protocol: AnyProtocol, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields["country"].choices = [(code, country_name(code)) for code in protocol.countries]  # type: ignore[attr-defined]


class EditProjectForm(ProjectForm):
    revision = forms.IntegerField(widget=forms.HiddenInput)


class AreaForm(forms.Form):
    name = forms.CharField(label="Area name", max_length=100)
    declared_hectares = forms.FloatField(label="Area (hectares)", help_text="One acre is 0.4047 hectares.")
    boundary = forms.FileField(
        label="Boundary file",
        required=False,
        help_text="KML, KMZ, GeoJSON or a zipped shapefile. Without one, no tree can be checked against the boundary.",
    )


class AcceptForm(forms.Form):
    note = long_text("Validation note", required=False, help_text="Public, in the validation report.")


class RenewForm(ReasonForm):
    crediting_ends_on = date_field("New end of the crediting period")


class OtherOperatorForm(forms.Form):
    organisation = forms.CharField(
        label="Organisation",
        max_length=200,
        help_text="Its whole name, as it registered here. It must be a project operator.",
    )


class HandoverForm(ReasonForm, OtherOperatorForm):
    pass
