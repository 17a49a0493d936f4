from typing import Any

from rest_framework import serializers

from quantification.intake.options import Question, ReadOptions
from registry.core.serializers import shaped_like
from registry.references.forms import TEXT_LIMIT
from registry.references.models import TableVersion
from registry.references.selectors import Edition

ROW_HELP = "The table's columns by name, with `source`, `status` and `provisional`."


class TableVersionSerializer(serializers.ModelSerializer[TableVersion]):
    class Meta:
        model = TableVersion
        fields = read_only_fields = ["table", "number", "sha256", "origin", "summary", "reason", "created_at"]


class ReferenceColumnSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    title = serializers.CharField(source="label")
    type = serializers.CharField(source="kind")
    minimum = serializers.FloatField(allow_null=True)
    maximum = serializers.FloatField(allow_null=True)
    choices = serializers.ListField(child=serializers.CharField())


class ReferenceTableSerializer(serializers.Serializer[Edition]):
    name = serializers.CharField(source="spec.name")
    title = serializers.CharField(source="spec.title")
    description = serializers.CharField(source="spec.description")
    key = serializers.ListField(
        child=serializers.CharField(), source="spec.key", help_text="The columns that name a row."
    )
    columns = ReferenceColumnSerializer(many=True, source="spec.columns")
    version = TableVersionSerializer()
    provisional_rows = serializers.IntegerField()


class ReferenceRowsSerializer(ReferenceTableSerializer):
    rows = serializers.SerializerMethodField(help_text=f"{ROW_HELP} `key` names the row for adoption.")

    def get_rows(self, edition: Edition) -> list[dict[str, Any]]:
        table = edition.table
        return [{"key": table.key_of(row), **row} for row in table.rows]


class TableChangeSerializer(serializers.Serializer[Any]):
    base = serializers.CharField(max_length=64, help_text="The SHA-256 of the version that you read.")
    reason = serializers.CharField(max_length=4000, help_text="Shown in the table's public history.")


class AdoptRowsSerializer(TableChangeSerializer):
    keys = serializers.ListField(child=serializers.CharField(), allow_null=True, help_text="Null adopts every row.")


class SaveRowSerializer(TableChangeSerializer):
    row = serializers.DictField(help_text=ROW_HELP)


class SheetSerializer(serializers.Serializer[Any]):
    file = serializers.FileField()
    source = serializers.CharField(max_length=TEXT_LIMIT, help_text="For new or changed rows with no new source.")  # type: ignore[assignment]
    replace = serializers.BooleanField(default=False, help_text="Remove the rows that the file lacks.")
    options = shaped_like(ReadOptions, default=dict, help_text="Answers to the preview's questions.")


class LoadSheetSerializer(SheetSerializer, TableChangeSerializer):
    pass


class CellChangeSerializer(serializers.Serializer[Any]):
    column = serializers.CharField()
    before = serializers.JSONField(allow_null=True)
    after = serializers.JSONField(allow_null=True)


class RowChangeSerializer(serializers.Serializer[Any]):
    key = serializers.CharField()
    change = serializers.ChoiceField(["added", "changed", "removed"], source="kind")
    cells = CellChangeSerializer(many=True)


class SheetPreviewSerializer(serializers.Serializer[Any]):
    base = serializers.CharField()
    questions = serializers.ListField(child=shaped_like(Question), help_text="To be answered before changes show.")
    changes = RowChangeSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())
