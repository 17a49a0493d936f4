"""The public face of each record. A list's serializer is flat, for it also gives the columns of its CSV."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from quantification.engine import Outcome
from registry.core.serializers import shaped_like
from registry.issuance.models import Issuance, Reversal
from registry.issuance.serializers import IssuanceSerializer
from registry.ledger.models import Entry, Status
from registry.projects.models import Project
from registry.public import selectors
from registry.public.related import NO_CREDITS

PROJECT_FIELDS = ("project", "project_code", "project_name")


class EnglishField(serializers.CharField):
    """For the registry's own words in a record, which must be the same whoever asks."""

    def to_representation(self, value: str) -> str:
        return str.__str__(value)


class TotalsMixin(serializers.Serializer[Any]):
    """issued = held + pending + pooled + retired + cancelled."""

    credits_issued = serializers.IntegerField(source="totals.issued")
    credits_held = serializers.IntegerField(source="totals.held")
    credits_pending = serializers.IntegerField(source="totals.pending")
    credits_pooled = serializers.IntegerField(source="totals.pooled")
    credits_retired = serializers.IntegerField(source="totals.retired")
    credits_cancelled = serializers.IntegerField(source="totals.cancelled")


class ProjectMixin(serializers.Serializer[Any]):
    project = serializers.UUIDField(source="project.id")
    project_code = serializers.CharField(source="project.code")
    project_name = serializers.CharField(source="project.name")


class RegistryTotalsSerializer(TotalsMixin):
    projects = serializers.IntegerField()


class PublicProjectSerializer(TotalsMixin, serializers.ModelSerializer[Project]):
    protocol = serializers.CharField(source="protocol_id")
    code = serializers.CharField()
    operator_name = serializers.CharField(source="operator")

    class Meta:
        model = Project
        fields = [
            *("id", "code", "name", "description", "country", "protocol", "operator_name", "status"),
            "accepted_at",
            *(f"credits_{status}" for status in NO_CREDITS),
        ]


class StockSerializer(serializers.Serializer[Any]):
    issuance = serializers.UUIDField(source="issuance_id")
    period_label = serializers.CharField(source="period")
    value = serializers.FloatField()
    unit = serializers.CharField()


class VintageTotalsSerializer(TotalsMixin):
    vintage = serializers.IntegerField()


class PublicProjectDetailSerializer(PublicProjectSerializer):
    facts = serializers.DictField(help_text="The protocol's project inputs, as in a case file.")
    stocks = serializers.SerializerMethodField()
    vintages = serializers.SerializerMethodField()

    class Meta(PublicProjectSerializer.Meta):
        fields = [*PublicProjectSerializer.Meta.fields, "facts", "stocks", "vintages"]

    @extend_schema_field(StockSerializer(many=True))
    def get_stocks(self, project: Project) -> Any:
        return StockSerializer(selectors.stocks(project), many=True).data

    @extend_schema_field(VintageTotalsSerializer(many=True))
    def get_vintages(self, project: Project) -> Any:
        rows = [
            {"vintage": vintage, "totals": {"issued": sum(credits.values()), **credits}}
            for vintage, credits in selectors.credits_by_vintage(project).items()
        ]
        return VintageTotalsSerializer(rows, many=True).data


class PublicIssuanceSerializer(ProjectMixin, serializers.ModelSerializer[Issuance]):
    period_label = EnglishField(source="period.label")
    body_name = serializers.CharField(source="signed.body_name")
    opinion = serializers.CharField(source="signed.opinion")
    serials = serializers.SerializerMethodField()

    class Meta:
        model = Issuance
        fields = [
            *("id", "created_at", *PROJECT_FIELDS, "number", "period_label", "credits_gross", "credits_operator"),
            *("credits_pool", "credits_disallowed", "body_name", "opinion", "serials"),
        ]

    def get_serials(self, issuance: Any) -> str:
        return " ".join(entry.serials for entry in issuance.ranges)


class InputTableSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    sha256 = serializers.CharField()
    rows = serializers.IntegerField()


class PublicIssuanceDetailSerializer(ProjectMixin, IssuanceSerializer):
    engine_version = serializers.CharField(source="run.engine_version")
    inputs = serializers.DictField(source="run.inputs", help_text="As in a case file.")
    result = shaped_like(Outcome, source="run.result")
    tables = serializers.SerializerMethodField()

    class Meta(IssuanceSerializer.Meta):
        fields = [
            *IssuanceSerializer.Meta.fields,
            *("project_code", "project_name", "engine_version", "inputs", "result", "tables"),
        ]

    @extend_schema_field(InputTableSerializer(many=True))
    def get_tables(self, issuance: Issuance) -> Any:
        return InputTableSerializer(selectors.input_tables(issuance), many=True).data


class MovementMixin(ProjectMixin):
    serials = serializers.CharField()
    quantity = serializers.IntegerField()
    vintage = serializers.IntegerField(source="batch.vintage")
    beneficiary = serializers.CharField(source="cause.beneficiary", allow_blank=True)
    reason = EnglishField(source="cause.reason", allow_blank=True)


class PublicRetirementSerializer(MovementMixin, serializers.ModelSerializer[Entry]):
    retired_on = serializers.DateField(source="cause.day")
    retired_by = serializers.CharField(source="to_account")

    class Meta:
        model = Entry
        fields = [
            *("sequence", "retired_on", "kind", *PROJECT_FIELDS, "serials", "vintage", "quantity", "retired_by"),
            *("beneficiary", "reason", "cause_id"),
        ]


class PublicEntrySerializer(MovementMixin, serializers.ModelSerializer[Entry]):
    from_account = serializers.CharField(allow_null=True)
    to_account = serializers.CharField()
    sealed = serializers.CharField(help_text="The text whose SHA-256 is `hash`. Its first item is the hash before.")

    class Meta:
        model = Entry
        fields = [
            *("sequence", "created_at", "kind", *PROJECT_FIELDS, "serials", "vintage", "quantity", "from_account"),
            *("from_status", "to_account", "to_status", "beneficiary", "reason", "hash", "sealed"),
        ]


class PublicReversalSerializer(ProjectMixin, serializers.ModelSerializer[Reversal]):
    outstanding = serializers.IntegerField()

    class Meta:
        model = Reversal
        fields = [
            *("id", "created_at", *PROJECT_FIELDS, "number", "programme", "source", "status", "cause", "quantity"),
            *("compensated", "outstanding", "is_disputed", "due_on"),
        ]


class PublicPoolSerializer(serializers.Serializer[Any]):
    """contributed = balance + drawn + cancelled. `deficit` is what it owes for reversals and could not pay."""

    code = serializers.CharField()
    name = serializers.CharField()
    contributed = serializers.IntegerField()
    drawn = serializers.IntegerField()
    cancelled = serializers.IntegerField()
    balance = serializers.IntegerField()
    deficit = serializers.IntegerField()


class PublicShareSerializer(serializers.Serializer[Any]):
    project = serializers.UUIDField(source="id")
    project_code = serializers.CharField(source="code")
    project_name = serializers.CharField(source="name")
    contributed = serializers.IntegerField()
    remaining = serializers.IntegerField(help_text="Of its own credits, those still in the pool.")
    drawn = serializers.IntegerField(help_text="Credits that the pool retired for its losses.")


class CreditSerializer(ProjectMixin):
    serial = serializers.CharField()
    status = serializers.ChoiceField(Status.choices, source="block.status")
    account = serializers.CharField(source="block.account")
    vintage = serializers.IntegerField(source="block.batch.vintage")
    forward_looking = serializers.BooleanField(source="block.forward_looking")
    is_imported = serializers.BooleanField(source="block.batch.is_imported", help_text="It cannot be recomputed.")
    old_serials = serializers.CharField(source="block.batch.old_serials", allow_blank=True)
    issuance = serializers.UUIDField(source="block.batch.issuance_id", allow_null=True)
    history = PublicEntrySerializer(many=True)
