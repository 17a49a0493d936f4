from typing import Any

from rest_framework import serializers

from registry.core.models import AuditEvent
from registry.feeds.models import Delivery, DeliveryAttempt, Webhook


class ChangeSerializer(serializers.ModelSerializer[AuditEvent]):
    cursor = serializers.IntegerField(source="change.position")
    project = serializers.UUIDField(source="project_id", allow_null=True)

    class Meta:
        model = AuditEvent
        fields = ["cursor", "created_at", "verb", "subject_id", "project", "summary"]


class FeedQuerySerializer(serializers.Serializer[Any]):
    after = serializers.IntegerField(
        default=0, min_value=0, max_value=2**62, help_text="The last `cursor` that you got."
    )
    limit = serializers.IntegerField(default=100, min_value=1, max_value=500)


class FeedSerializer(serializers.Serializer[Any]):
    results = ChangeSerializer(many=True)
    cursor = serializers.IntegerField(help_text="Send it as `after` next time.")
    has_more = serializers.BooleanField()


class WebhookSerializer(serializers.ModelSerializer[Webhook]):
    class Meta:
        model = Webhook
        read_only_fields = ["id", "is_active", "created_at"]
        fields = ["url", *read_only_fields]


class NewWebhookSerializer(WebhookSerializer):
    class Meta(WebhookSerializer.Meta):
        fields = [*WebhookSerializer.Meta.fields, "secret"]


class DeliveryAttemptSerializer(serializers.ModelSerializer[DeliveryAttempt]):
    class Meta:
        model = DeliveryAttempt
        fields = ["created_at", "outcome"]


class DeliverySerializer(serializers.ModelSerializer[Delivery]):
    change = ChangeSerializer(source="change.event")
    attempts = DeliveryAttemptSerializer(many=True)

    class Meta:
        model = Delivery
        fields = ["id", "status", "due_at", "change", "attempts"]
