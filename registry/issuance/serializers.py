from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from registry.core.serializers import shaped_like
from registry.issuance.models import Issuance
from registry.issuance.selectors import issued_ranges
from registry.issuance.statement import SignedStatement


class IssuedRangeSerializer(serializers.Serializer[Any]):
    serials = serializers.CharField()
    quantity = serializers.IntegerField()
    vintage = serializers.IntegerField(source="batch.vintage")
    account = serializers.CharField(source="to_account")
    status = serializers.CharField(source="to_status")


class IssuanceSerializer(serializers.ModelSerializer[Issuance]):
    period_label = serializers.CharField(source="period.label")
    statement = shaped_like(SignedStatement)
    ranges = serializers.SerializerMethodField()

    class Meta:
        model = Issuance
        fields = [
            *("id", "project", "number", "period_label", "credits_gross", "credits_pool", "credits_operator"),
            *("credits_disallowed", "statement", "ranges", "created_at"),
        ]

    @extend_schema_field(IssuedRangeSerializer(many=True))
    def get_ranges(self, issuance: Issuance) -> Any:
        return IssuedRangeSerializer(issued_ranges(issuance), many=True).data
