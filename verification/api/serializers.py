from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.fields import empty

from registry.accounts.models import Organisation
from registry.accounts.serializers import OrganisationSerializer
from registry.core.serializers import shaped_like
from registry.issuance.statement import SignedStatement
from registry.ledger.serializers import credits_field
from verification import selectors
from verification.api.items import ChecklistItemSerializer
from verification.checklist import checklist
from verification.models import (
    Attachment,
    ChecklistAnswer,
    Declaration,
    Engagement,
    Finding,
    FindingMessage,
    Statement,
    Visit,
)

RUN_HELP = "The submitted run that you examined. A later one answers `conflict`."
PUBLIC = "Public once credits are issued."


class BodyApprovalSerializer(serializers.Serializer[Any]):
    protocols = serializers.ListField(child=serializers.CharField())
    expires_on = serializers.DateField()


class ApprovalRequestSerializer(serializers.Serializer[Any]):
    protocols = serializers.ListField(child=serializers.CharField(), allow_empty=False)
    qualifications = serializers.CharField(max_length=4000, help_text="Only staff and the body read this.")


class BodySerializer(serializers.ModelSerializer[Organisation]):
    approval = BodyApprovalSerializer(allow_null=True)
    approval_request = ApprovalRequestSerializer(allow_null=True, help_text="Until staff decide.")

    class Meta:
        model = Organisation
        fields = ["id", "name", "approval", "approval_request"]


class ApproveSerializer(serializers.Serializer[Any]):
    run = serializers.UUIDField(required=False, help_text=RUN_HELP)
    note = serializers.CharField(max_length=4000, allow_blank=True, default="", help_text=PUBLIC)


class ValidationSerializer(ApproveSerializer):
    approve_stated_figures = serializers.BooleanField(
        default=False, help_text="Needed where the result lists `stated`."
    )


class AssignSerializer(serializers.Serializer[Any]):
    body = serializers.UUIDField()


class DeclarationSerializer(serializers.ModelSerializer[Declaration]):
    has_conflict = serializers.BooleanField()
    details = serializers.CharField(max_length=4000, allow_blank=True, default="", help_text="Needed for a conflict.")

    class Meta:
        model = Declaration
        read_only_fields = ["created_at"]
        fields = ["has_conflict", "details", *read_only_fields]


class EngagementVisitSerializer(serializers.ModelSerializer[Visit]):
    summary = serializers.CharField(max_length=4000, help_text=PUBLIC)

    class Meta:
        model = Visit
        fields = ["id", "kind", "held_on", "summary", "attendees"]


class ChecklistAnswerSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    verdict = serializers.ChoiceField(ChecklistAnswer.Verdict.choices)
    note = serializers.CharField(max_length=4000, allow_blank=True, default="", help_text=PUBLIC)
    revision = serializers.IntegerField(default=0, help_text="The item's, as you read it. A later one is a `conflict`.")


class ChecklistAnswersSerializer(serializers.Serializer[Any]):
    run = serializers.UUIDField(help_text=RUN_HELP)
    answers = ChecklistAnswerSerializer(many=True)


class FindingAttachmentSerializer(serializers.ModelSerializer[Attachment]):
    sha256 = serializers.CharField(source="file_id")

    class Meta:
        model = Attachment
        fields = ["id", "name", "sha256"]


class FindingMessageSerializer(serializers.ModelSerializer[FindingMessage]):
    author = serializers.CharField()
    organisation_name = serializers.CharField(source="organisation")
    attachments = FindingAttachmentSerializer(many=True)

    class Meta:
        model = FindingMessage
        fields = ["id", "text", "author", "organisation_name", "attachments", "created_at"]


class FindingReplySerializer(serializers.Serializer[Any]):
    text = serializers.CharField(max_length=4000)
    attachments = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True), required=False, help_text="As multipart form data."
    )


class _ExplicitBooleanField(serializers.BooleanField):
    """Left out of form data, it is missing rather than false."""

    default_empty_html = empty


class NewFindingSerializer(FindingReplySerializer):
    title = serializers.CharField(max_length=200, help_text=PUBLIC)
    kind = serializers.ChoiceField(Finding.Kind.choices)
    is_material = _ExplicitBooleanField()
    item = serializers.CharField(allow_blank=True, default="", help_text="The `key` of a checklist item.")


class FindingLossSerializer(serializers.Serializer[Any]):
    text = serializers.CharField(max_length=4000)
    credits = credits_field(1, required=False, help_text="Your estimate.")


class FindingSerializer(serializers.ModelSerializer[Finding]):
    messages = FindingMessageSerializer(many=True)

    class Meta:
        model = Finding
        fields = [
            *("id", "engagement", "number", "title", "kind", "is_material", "item", "status", "reversal"),
            *("messages", "created_at"),
        ]


class StatementSerializer(serializers.Serializer[Any]):
    run = serializers.UUIDField(help_text=RUN_HELP)
    opinion = serializers.ChoiceField(Statement.Opinion.choices)
    credits = serializers.IntegerField(min_value=0, help_text="Before the pool's share.")
    credits_disallowed = serializers.IntegerField(
        min_value=0,
        default=0,
        help_text="The run's `credits_gross` less `credits`, to confirm that you disallow them for good. "
        "An adverse statement needs none.",
    )
    text = serializers.CharField(max_length=4000)


class EngagementSerializer(serializers.ModelSerializer[Engagement]):
    """All that a body sees before its declaration."""

    body = OrganisationSerializer()
    status = serializers.ChoiceField(Engagement.Status.choices)
    project = serializers.UUIDField(source="period.project_id")
    project_name = serializers.CharField(source="period.project.name")
    protocol = serializers.CharField(source="period.project.protocol_id")
    operator_name = serializers.CharField(source="period.project.operator")
    designee_name = serializers.CharField(source="period.project.designee", allow_null=True)
    period_label = serializers.CharField(source="period.label")

    class Meta:
        model = Engagement
        fields = [
            *("id", "status", "body", "project", "project_name", "protocol", "operator_name", "designee_name"),
            *("period", "period_label", "created_at", "cleared_at", "ended_at", "end_reason"),
        ]


class EngagementDetailSerializer(EngagementSerializer):
    run = serializers.UUIDField(source="run.id")
    declarations = serializers.SerializerMethodField(help_text="For staff and the body alone.")
    checklist = serializers.SerializerMethodField()
    findings = serializers.SerializerMethodField()
    visits = EngagementVisitSerializer(many=True)
    statements = serializers.SerializerMethodField()

    class Meta(EngagementSerializer.Meta):
        fields = [
            *EngagementSerializer.Meta.fields,
            "run",
            "declarations",
            "checklist",
            "findings",
            "visits",
            "statements",
        ]

    @extend_schema_field(DeclarationSerializer(many=True))
    def get_declarations(self, engagement: Engagement) -> Any:
        return DeclarationSerializer(
            selectors.declarations_for(self.context["request"].auth, engagement), many=True
        ).data

    @extend_schema_field(ChecklistItemSerializer(many=True))
    def get_checklist(self, engagement: Engagement) -> Any:
        return ChecklistItemSerializer(checklist(engagement, engagement.run), many=True).data

    @extend_schema_field(FindingSerializer(many=True))
    def get_findings(self, engagement: Engagement) -> Any:
        return FindingSerializer(selectors.with_threads(engagement.findings.all()), many=True).data

    @extend_schema_field(serializers.ListField(child=shaped_like(SignedStatement)))
    def get_statements(self, engagement: Engagement) -> Any:
        return [signed.frozen_copy().model_dump(mode="json") for signed in engagement.statements.order_by("created_at")]
