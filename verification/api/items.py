"""A checklist item with its evidence, as the API shows it."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from quantification.trace import Check, TraceLine
from registry.core.serializers import shaped_like
from verification.checklist import Item
from verification.contents import name_of_fact
from verification.models import ChecklistAnswer


class EvidenceInputSerializer(serializers.Serializer[Any]):
    path = serializers.CharField()
    name = serializers.SerializerMethodField()
    value = serializers.JSONField()
    unit = serializers.CharField(allow_blank=True)

    def get_name(self, fact: Any) -> str:
        return name_of_fact(fact)


class EvidenceTableSerializer(serializers.Serializer[Any]):
    path = serializers.CharField()
    title = serializers.CharField()
    upload = serializers.UUIDField(source="upload.id")
    extract_sha256 = serializers.CharField(source="upload.extract_id")


class EvidenceDocumentSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    key = serializers.CharField()
    title = serializers.CharField()
    number = serializers.IntegerField()
    sha256 = serializers.CharField(source="file_id")


class GivenAnswerSerializer(serializers.ModelSerializer[ChecklistAnswer]):
    answered_by = serializers.CharField()

    class Meta:
        model = ChecklistAnswer
        fields = ["verdict", "note", "run", "answered_by", "created_at"]


class ChecklistItemSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    text = serializers.CharField()
    clause = serializers.CharField(allow_blank=True)
    revision = serializers.IntegerField(help_text="Send it with your answer.")
    answer = GivenAnswerSerializer(allow_null=True, help_text="Null while the item is unanswered or reopened.")
    last_answer = GivenAnswerSerializer(allow_null=True)
    reopened_by = serializers.ListField(child=serializers.CharField(), help_text="What changed since the last answer.")
    inputs = EvidenceInputSerializer(source="evidence.inputs", many=True)
    tables = EvidenceTableSerializer(source="evidence.tables", many=True)
    documents = EvidenceDocumentSerializer(source="evidence.documents", many=True)
    trace = serializers.SerializerMethodField()
    checks = serializers.SerializerMethodField()
    findings: Any = serializers.PrimaryKeyRelatedField(many=True, read_only=True, pk_field=serializers.UUIDField())

    @extend_schema_field(serializers.ListField(child=shaped_like(TraceLine)))
    def get_trace(self, item: Item) -> Any:
        return [line.model_dump() for line in item.evidence.trace]

    @extend_schema_field(serializers.ListField(child=shaped_like(Check)))
    def get_checks(self, item: Item) -> Any:
        return [check.model_dump() for check in item.evidence.checks]
