from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from registry.accounts.models import Organisation
from registry.ledger import selectors
from registry.ledger.models import Admission, Entry, Retirement, Status, Transfer
from registry.ledger.picking import Pick
from registry.ledger.serials import LARGEST, MOST_RANGES


def credits_field(least: int = 1, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=least, max_value=LARGEST, **options)


def serials_field(**options: Any) -> serializers.ListField:
    one = serializers.CharField(max_length=300, help_text="PREFIX-FIRST-LAST, or PREFIX-NUMBER.")
    return serializers.ListField(child=one, max_length=MOST_RANGES, **options)


class RangeSerializer(serializers.Serializer[Any]):
    serials = serializers.CharField()
    first = serializers.IntegerField()
    last = serializers.IntegerField()
    quantity = serializers.IntegerField()
    vintage = serializers.IntegerField(source="batch.vintage")
    project = serializers.UUIDField(source="batch.project_id")
    issuance = serializers.UUIDField(
        source="batch.issuance_id", allow_null=True, help_text="Null for imported credits, which cannot be recomputed."
    )


class HoldingSerializer(RangeSerializer):
    id = serializers.UUIDField()
    status = serializers.ChoiceField(Status.choices)
    account = serializers.CharField()
    forward_looking = serializers.BooleanField()
    is_frozen = serializers.BooleanField()


class EntrySerializer(RangeSerializer):
    sequence = serializers.IntegerField()
    created_at = serializers.DateTimeField()
    kind = serializers.ChoiceField(Entry.Kind.choices)
    from_account = serializers.CharField(allow_null=True)
    to_account = serializers.CharField()
    to_status = serializers.ChoiceField(Status.choices)
    cause_id = serializers.UUIDField(help_text="The issuance, transfer or other record that `kind` names.")


class PickSerializer(serializers.Serializer[Any]):
    """Give `serials`, or else `quantity`."""

    quantity = credits_field(required=False)
    project = serializers.UUIDField(required=False, help_text="Take the quantity from this project only.")
    vintage = serializers.IntegerField(required=False, min_value=1900, max_value=3000)
    serials = serials_field(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        chosen = {name: attrs.pop(name) for name in ("quantity", "project", "vintage", "serials") if name in attrs}
        return attrs | {"pick": Pick(**chosen)}


class NewTransferSerializer(PickSerializer):
    receiver = serializers.CharField(max_length=200, help_text="The organisation's id, or its exact name.")
    note = serializers.CharField(max_length=4000, required=False, allow_blank=True)


class TransferSerializer(serializers.ModelSerializer[Transfer]):
    sender_name = serializers.CharField(source="sender.name")
    receiver_name = serializers.CharField(source="receiver.name")

    class Meta:
        model = Transfer
        fields = read_only_fields = [
            *("id", "sender", "sender_name", "receiver", "receiver_name", "quantity", "note", "status"),
            *("created_at", "closed_at"),
        ]


class TransferDetailSerializer(TransferSerializer):
    ranges = serializers.SerializerMethodField()

    class Meta(TransferSerializer.Meta):
        fields = [*TransferSerializer.Meta.fields, "ranges"]

    @extend_schema_field(RangeSerializer(many=True))
    def get_ranges(self, transfer: Transfer) -> Any:
        return RangeSerializer(selectors.offered_in(transfer), many=True).data


class NewRetirementSerializer(PickSerializer):
    beneficiary = serializers.CharField(max_length=200, help_text="Public, and final.")
    purpose = serializers.CharField(max_length=4000, help_text="Public, and final.")


class RetirementSerializer(serializers.ModelSerializer[Retirement]):
    organisation_name = serializers.CharField(source="organisation.name")
    page = serializers.CharField(source="public_url")

    class Meta:
        model = Retirement
        fields = read_only_fields = [
            *("id", "organisation", "organisation_name", "quantity", "beneficiary", "purpose", "retired_on"),
            *("page", "created_at"),
        ]


class RetirementDetailSerializer(RetirementSerializer):
    ranges = serializers.SerializerMethodField()

    class Meta(RetirementSerializer.Meta):
        fields = [*RetirementSerializer.Meta.fields, "ranges"]

    @extend_schema_field(RangeSerializer(many=True))
    def get_ranges(self, retirement: Retirement) -> Any:
        return RangeSerializer(selectors.blocks_of(retirement.id), many=True).data


class HolderSerializer(serializers.ModelSerializer[Organisation]):
    status = serializers.ChoiceField(Admission.State.choices, source="admission.state", allow_null=True, read_only=True)
    note = serializers.CharField(source="admission.note", allow_null=True, read_only=True)

    class Meta:
        model = Organisation
        fields = read_only_fields = ["id", "name", "kind", "status", "note"]


class AdmissionDecisionSerializer(serializers.Serializer[Any]):
    approved = serializers.BooleanField()
    note = serializers.CharField(max_length=4000, required=False, allow_blank=True)
