from typing import Any

from rest_framework import serializers

from registry.duties.models import Duty, DutyReport
from registry.duties.services.reports import ATTESTATION


class DutySerializer(serializers.ModelSerializer[Duty]):
    questions = serializers.ListField(child=serializers.CharField(), help_text="What a filed report must answer.")
    due_on = serializers.DateField(source="due")
    days_overdue = serializers.IntegerField()

    class Meta:
        model = Duty
        fields = [
            *("id", "project", "key", "title", "clause", "kind", "due_on", "status", "days_overdue", "remark"),
            *("done_on", "period", "questions"),
        ]


class DutyAnswerSerializer(serializers.Serializer[Any]):
    question = serializers.CharField()
    answer = serializers.CharField()


class DutyReportSerializer(serializers.ModelSerializer[DutyReport]):
    answers = DutyAnswerSerializer(many=True)
    attested_by = serializers.CharField(source="attested_by.name")
    is_accepted = serializers.BooleanField(source="decision.is_accepted", allow_null=True, help_text="Null: undecided.")
    reason = serializers.CharField(source="decision.reason", allow_null=True, allow_blank=True)

    class Meta:
        model = DutyReport
        fields = [
            *("id", "created_at", "duty", "answers", "file_name", "attested_by", "signed_words", "signed_in"),
            *("is_accepted", "reason"),
        ]


class NewDutyReportSerializer(serializers.Serializer[Any]):
    answers = serializers.ListField(child=serializers.CharField(max_length=4000), max_length=100)
    attested = serializers.BooleanField(help_text=ATTESTATION)
    file = serializers.FileField(required=False)
