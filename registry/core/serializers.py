from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from registry.core.models import AuditEvent, Job, Waiting


def shaped_like(model: Any, **options: Any) -> serializers.JSONField:
    """A field that passes JSON through, and that the schema describes by a pydantic model."""
    described = extend_schema_field(model)(type(f"{model.__name__}Field", (serializers.JSONField,), {}))
    return described(**options)


class ProblemSerializer(serializers.Serializer[Any]):
    message = serializers.CharField()
    field = serializers.CharField(allow_null=True)
    file = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)


class ErrorDetailSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="Stable: a program may branch on it.")
    message = serializers.CharField()
    problems = ProblemSerializer(many=True)


class ErrorSerializer(serializers.Serializer[Any]):
    error = ErrorDetailSerializer()


class ReasonSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=4000)


class JobSerializer(serializers.ModelSerializer[Job]):
    class Meta:
        model = Job
        fields = read_only_fields = ["id", "status", "progress", "attempts", "error"]


class WaitingSerializer(serializers.ModelSerializer[Waiting]):
    project = serializers.UUIDField(source="project_id", allow_null=True, read_only=True)

    class Meta:
        model = Waiting
        fields = read_only_fields = ["title", "about", "who", "url", "project", "created_at"]


class AuditEventSerializer(serializers.ModelSerializer[AuditEvent]):
    actor_name = serializers.CharField(source="actor.name", allow_null=True, read_only=True)
    project = serializers.UUIDField(source="project_id", allow_null=True, read_only=True)

    class Meta:
        model = AuditEvent
        fields = read_only_fields = ["id", "created_at", "actor_name", "verb", "subject_id", "summary", "project"]
