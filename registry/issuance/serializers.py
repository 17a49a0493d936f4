from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from registry.core.serializers import ReasonSerializer, shaped_like
from registry.issuance.models import Bar, Cancellation, Compensation, Issuance, Reversal, ReversalNote
from registry.issuance.selectors import issued_ranges, whereabouts
from registry.issuance.statement import SignedStatement
from registry.ledger.selectors import blocks_of
from registry.ledger.serializers import RangeSerializer, credits_field, serials_field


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
            *("id", "project", "number", "period", "period_label", "credits_gross", "credits_pool"),
            *("credits_operator", "credits_disallowed", "statement", "ranges", "created_at"),
        ]

    @extend_schema_field(IssuedRangeSerializer(many=True))
    def get_ranges(self, issuance: Issuance) -> Any:
        return IssuedRangeSerializer(issued_ranges(issuance), many=True).data


class CancellationSerializer(serializers.ModelSerializer[Cancellation]):
    proposed_by = serializers.CharField(source="proposed_by.name")
    decided_by = serializers.CharField(source="decided_by.name", allow_null=True)

    class Meta:
        model = Cancellation
        fields = read_only_fields = [
            *("id", "project", "issuance", "quantity", "reason", "status", "proposed_by", "decided_by"),
            *("created_at", "decided_at"),
        ]


class CancellationDetailSerializer(CancellationSerializer):
    ranges = serializers.SerializerMethodField()

    class Meta(CancellationSerializer.Meta):
        fields = [*CancellationSerializer.Meta.fields, "ranges"]

    @extend_schema_field(RangeSerializer(many=True))
    def get_ranges(self, cancellation: Cancellation) -> Any:
        return RangeSerializer(whereabouts(cancellation), many=True).data


class NewCancellationSerializer(ReasonSerializer):
    serials = serials_field(min_length=1)


class CorrectionSerializer(ReasonSerializer):
    issuance = serializers.UUIDField()
    credits = credits_field(0, help_text="What should have been issued, with the pool's share.")


class ReversalSerializer(serializers.ModelSerializer[Reversal]):
    outstanding = serializers.IntegerField()
    is_overdue = serializers.BooleanField()
    cause = serializers.ChoiceField(Reversal.Cause.choices, allow_blank=True)

    class Meta:
        model = Reversal
        fields = read_only_fields = [
            *("id", "project", "number", "programme", "source", "status", "cause", "quantity", "verified"),
            *("compensated", "outstanding", "terminates", "is_disputed", "is_overdue", "passed_to_pool"),
            *("due_on", "created_at", "ruled_at", "defaulted_at"),
        ]


class ReversalNoteSerializer(serializers.ModelSerializer[ReversalNote]):
    class Meta:
        model = ReversalNote
        fields = read_only_fields = ["id", "kind", "text", "credits", "issuance", "file_name", "created_at"]


class CompensationSerializer(serializers.ModelSerializer[Compensation]):
    class Meta:
        model = Compensation
        fields = read_only_fields = ["source", "credits", "usd", "reference", "created_at"]


class ReversalDetailSerializer(ReversalSerializer):
    notes = ReversalNoteSerializer(many=True)
    compensations = CompensationSerializer(many=True)
    ranges = serializers.SerializerMethodField()

    class Meta(ReversalSerializer.Meta):
        fields = [*ReversalSerializer.Meta.fields, "notes", "compensations", "ranges"]

    @extend_schema_field(RangeSerializer(many=True))
    def get_ranges(self, reversal: Reversal) -> Any:
        return RangeSerializer(blocks_of(reversal.id), many=True).data


class DisputeSerializer(serializers.Serializer[Any]):
    text = serializers.CharField(max_length=4000)
    credits = credits_field(0, help_text="The credits lost, by your own figures.")
    file = serializers.FileField(required=False)


class LossSerializer(DisputeSerializer):
    project = serializers.UUIDField()
    credits = credits_field(0, required=False, help_text="Your estimate of the credits lost.")


class ReversalRulingSerializer(ReasonSerializer):
    quantity = credits_field(0, help_text="The credits lost. 0 dismisses the reversal.")
    cause = serializers.ChoiceField(Reversal.Cause.choices, required=False)
    terminates = serializers.BooleanField(default=False)


class PaymentSerializer(serializers.Serializer[Any]):
    credits = credits_field()
    reference = serializers.CharField(max_length=200)


class DefaultSerializer(ReasonSerializer):
    bar_operator = serializers.BooleanField(default=False)
    terminates = serializers.BooleanField(default=False, help_text="End the project, and let the pool pay.")


class BarSerializer(serializers.ModelSerializer[Bar]):
    barred = serializers.CharField(source="__str__")

    class Meta:
        model = Bar
        fields = read_only_fields = [
            "id",
            "barred",
            "reversal",
            "operator",
            "created_at",
            "lifted_at",
            "lifted_because",
        ]


class ScenarioSerializer(serializers.Serializer[Any]):
    project = serializers.UUIDField(source="project.id")
    credits = serializers.IntegerField(help_text="What this project's trees back.")
    loss = serializers.IntegerField(help_text="With every larger project.")
    left = serializers.IntegerField()
    shortfall = serializers.IntegerField()
    cover_pct = serializers.IntegerField()


class PoolCoverSerializer(serializers.Serializer[Any]):
    programme = serializers.CharField(source="pool.code")
    balance = serializers.IntegerField(source="pool.balance")
    deficit = serializers.IntegerField(source="pool.deficit")
    scenarios = ScenarioSerializer(many=True)
