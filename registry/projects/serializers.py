from typing import Any

from rest_framework import serializers

from quantification.trace import Check, StatedFigure
from registry.accounts.serializers import OrganisationSerializer
from registry.core.serializers import ReasonSerializer, shaped_like
from registry.projects.models import ActivityArea, Handover, Project, ProposedBoundary, Renewal, Screening

FACTS_HELP = "The protocol's project facts, as in a case file: see the schema named `PROTOCOL.facts`."


class ProtocolSerializer(serializers.Serializer[Any]):
    id = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    programme = serializers.CharField(source="programme.name")
    countries = serializers.ListField(child=serializers.CharField())
    pool_rate = serializers.FloatField()
    facts_schema = serializers.DictField(source="project_model.model_json_schema")
    inputs_schema = serializers.DictField(source="period_model.model_json_schema")


class AreaSerializer(serializers.ModelSerializer[ActivityArea]):
    boundary = serializers.FileField(write_only=True, required=False)
    notes = serializers.ListField(child=serializers.CharField(), read_only=True)

    class Meta:
        model = ActivityArea
        read_only_fields = ["id", "measured_hectares", "file_name"]
        fields = ["name", "declared_hectares", "boundary", "notes", *read_only_fields]


class NewBoundarySerializer(serializers.Serializer[Any]):
    boundary = serializers.FileField()


class ProposedBoundarySerializer(serializers.ModelSerializer[ProposedBoundary]):
    notes = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = ProposedBoundary
        fields = ["id", "area", "file_name", "measured_hectares", "notes", "rejection", "created_at"]


class ProjectDetailsSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=200)
    description = serializers.CharField(max_length=4000)
    country = serializers.CharField(max_length=2, help_text="An ISO 3166 code that the protocol covers.")
    facts = serializers.DictField(help_text=FACTS_HELP)


class NewProjectSerializer(ProjectDetailsSerializer):
    protocol = serializers.CharField()


class EditProjectSerializer(ProjectDetailsSerializer):
    revision = serializers.IntegerField(help_text="The revision that you read. A later one answers `conflict`.")


class RenewalSerializer(serializers.ModelSerializer[Renewal]):
    reason = serializers.CharField(max_length=4000)

    class Meta:
        model = Renewal
        read_only_fields = ["created_at"]
        fields = ["crediting_ends_on", "reason", *read_only_fields]


class ProjectSerializer(serializers.ModelSerializer[Project]):
    protocol = serializers.CharField(source="protocol_id")
    code = serializers.CharField(allow_blank=True)
    operator = OrganisationSerializer()
    designee = OrganisationSerializer(allow_null=True)
    renewals = RenewalSerializer(many=True)
    facts = serializers.DictField(help_text=FACTS_HELP)
    areas = AreaSerializer(many=True)

    class Meta:
        model = Project
        fields = [
            *("id", "code", "name", "description", "country", "protocol", "operator", "status", "status_reason"),
            *("designee", "renewals", "revision", "facts", "areas", "created_at", "accepted_at"),
        ]


class EligibilitySerializer(serializers.Serializer[Any]):
    protocol = serializers.CharField()
    facts = serializers.DictField(help_text=FACTS_HELP)


class ChecksSerializer(serializers.Serializer[Any]):
    checks = serializers.ListField(child=shaped_like(Check))


class AcceptanceSerializer(serializers.ModelSerializer[Screening]):
    note = serializers.CharField(max_length=4000, required=False, allow_blank=True, help_text="It is public.")
    checks = serializers.ListField(child=shaped_like(Check), read_only=True)
    stated = serializers.ListField(child=shaped_like(StatedFigure), read_only=True)
    screened_by = serializers.CharField(source="screened_by.name", read_only=True)

    class Meta:
        model = Screening
        read_only_fields = ["created_at"]
        fields = ["note", "checks", "stated", "screened_by", *read_only_fields]


class ScreeningSerializer(ChecksSerializer):
    stated = serializers.ListField(child=shaped_like(StatedFigure), help_text="Accepting the project approves these.")
    acceptance = AcceptanceSerializer(allow_null=True)


class OtherOperatorSerializer(serializers.Serializer[Any]):
    organisation = serializers.CharField(max_length=200, help_text="The whole name of another project operator.")


class OfferHandoverSerializer(OtherOperatorSerializer, ReasonSerializer):
    pass


class HandoverSerializer(serializers.ModelSerializer[Handover]):
    project_name = serializers.CharField(source="project.name")
    sender = OrganisationSerializer()
    receiver = OrganisationSerializer()

    class Meta:
        model = Handover
        fields = [
            "id",
            "project",
            "project_name",
            "sender",
            "receiver",
            "reason",
            "status",
            "status_reason",
            "created_at",
        ]
