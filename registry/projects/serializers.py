from typing import Any

from rest_framework import serializers

from registry.accounts.serializers import OrganisationSerializer
from registry.projects.models import ActivityArea, Project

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


class ProjectDetailsSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(max_length=200)
    description = serializers.CharField(max_length=4000)
    country = serializers.CharField(max_length=2, help_text="An ISO 3166 code that the protocol covers.")
    facts = serializers.DictField(help_text=FACTS_HELP)


class NewProjectSerializer(ProjectDetailsSerializer):
    protocol = serializers.CharField()


class EditProjectSerializer(ProjectDetailsSerializer):
    revision = serializers.IntegerField(help_text="The revision that you read. A later one answers `conflict`.")


class ProjectSerializer(serializers.ModelSerializer[Project]):
    protocol = serializers.CharField(source="protocol_id")
    code = serializers.CharField(allow_blank=True)
    operator = OrganisationSerializer()
    facts = serializers.DictField(help_text=FACTS_HELP)
    areas = AreaSerializer(many=True)

    class Meta:
        model = Project
        fields = [
            *("id", "code", "name", "description", "country", "protocol", "operator", "status", "status_reason"),
            *("revision", "facts", "areas", "created_at", "accepted_at"),
        ]
