from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from registry.accounts.models import Organisation
from registry.accounts.serializers import OrganisationSerializer
from registry.core.serializers import shaped_like
from registry.issuance.statement import SignedStatement
from verification.checklist import checklist
from verification.models import ChecklistAnswer, Engagement, Finding, FindingMessage, Statement

RUN_HELP = "The submitted run that you examined."


class BodyApprovalSerializer(serializers.Serializer[Any]):
    protocols = serializers.ListField(child=serializers.CharField())
    expires_on = serializers.DateField()


class BodySerializer(serializers.ModelSerializer[Organisation]):
    approval = BodyApprovalSerializer(allow_null=True)

    class Meta:
        model = Organisation
        fields = ["id", "name", "approval"]


class ValidationSerializer(serializers.Serializer[Any]):
    note = serializers.CharField(max_length=4000, allow_blank=True, default="")
    approve_stated_figures = serializers.BooleanField(
        default=False, help_text="Needed where the result lists `stated`."
    )


class AssignSerializer(serializers.Serializer[Any]):
    body = serializers.UUIDField()


class AnswerSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    verdict = serializers.ChoiceField(ChecklistAnswer.Verdict.choices)
    note = serializers.CharField(max_length=4000, allow_blank=True, default="")


class AnswersSerializer(serializers.Serializer[Any]):
    run = serializers.UUIDField(help_text=RUN_HELP)
    answers = AnswerSerializer(many=True)


class ItemSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    text = serializers.CharField()
    clause = serializers.CharField(allow_blank=True)
    answer = AnswerSerializer(allow_null=True)


class MessageSerializer(serializers.ModelSerializer[FindingMessage]):
    text = serializers.CharField(max_length=4000)
    author = serializers.CharField(read_only=True)
    organisation = serializers.CharField(read_only=True)

    class Meta:
        model = FindingMessage
        read_only_fields = ["id", "created_at"]
        fields = ["text", "author", "organisation", *read_only_fields]


class FindingSerializer(serializers.ModelSerializer[Finding]):
    text = serializers.CharField(max_length=4000, write_only=True)
    is_material = serializers.BooleanField()
    messages = MessageSerializer(many=True, read_only=True)

    class Meta:
        model = Finding
        read_only_fields = ["id", "engagement", "number", "status", "created_at"]
        fields = ["title", "text", "kind", "is_material", "messages", *read_only_fields]


class StatementSerializer(serializers.Serializer[Any]):
    run = serializers.UUIDField(help_text=RUN_HELP)
    opinion = serializers.ChoiceField(Statement.Opinion.choices)
    credits = serializers.IntegerField(min_value=0)
    text = serializers.CharField(max_length=4000)


class EngagementSerializer(serializers.ModelSerializer[Engagement]):
    body = OrganisationSerializer()
    run = serializers.UUIDField(source="period.submitted_run_id")

    class Meta:
        model = Engagement
        fields = ["id", "period", "run", "body", "created_at", "ended_at"]


class EngagementDetailSerializer(EngagementSerializer):
    checklist = serializers.SerializerMethodField()
    findings = FindingSerializer(many=True)
    statements = serializers.SerializerMethodField()

    class Meta(EngagementSerializer.Meta):
        fields = [*EngagementSerializer.Meta.fields, "checklist", "findings", "statements"]

    @extend_schema_field(ItemSerializer(many=True))
    def get_checklist(self, engagement: Engagement) -> Any:
        return ItemSerializer(checklist(engagement, engagement.period.submission), many=True).data

    @extend_schema_field(serializers.ListField(child=shaped_like(SignedStatement)))
    def get_statements(self, engagement: Engagement) -> Any:
        return [signed.frozen_copy().model_dump(mode="json") for signed in engagement.statements.order_by("created_at")]
