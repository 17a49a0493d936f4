from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from quantification.messages import say
from registry.fieldwork import readings, selectors
from registry.fieldwork.models import Entry, Photo, Sample, Site
from registry.fieldwork.services.draws import MAX_SIZE, RECHECK_SIZE, obstacle


@extend_schema_field({"type": ["string", "number"]})
class CellField(serializers.JSONField):
    pass


@extend_schema_field({"type": "object", "additionalProperties": {"type": ["string", "number", "null"]}})
class ValuesField(serializers.JSONField):
    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(values := super().to_internal_value(data), dict):
            raise serializers.ValidationError(say("This must be an object of the sample's `takes` and their values."))
        return values


class PublicDrawSerializer(serializers.ModelSerializer[Sample]):
    size = serializers.IntegerField()
    seed_sha256 = serializers.CharField()
    source_sha256 = serializers.CharField(source="source_id")
    population_sha256 = serializers.CharField(source="population_id")
    set_aside_because = serializers.CharField(source="set_aside.reason", allow_null=True)

    class Meta:
        model = Sample
        fields = [
            *("id", "project", "created_at", "title", "clause", "slot", "round", "is_permanent", "method", "grid_m"),
            *("size", "seed", "seed_sha256", "source_sha256", "population_sha256", "set_aside_because"),
        ]


class SampleSerializer(PublicDrawSerializer):
    seed = serializers.SerializerMethodField(help_text="Null for the operator until the period is approved.")
    takes = serializers.SerializerMethodField(help_text="The keys of an entry's `values`.")
    has_many_lines = serializers.BooleanField()
    is_finished = serializers.BooleanField()

    class Meta(PublicDrawSerializer.Meta):
        fields = [*PublicDrawSerializer.Meta.fields, "takes", "has_many_lines", "is_finished"]

    def get_seed(self, sample: Sample) -> str | None:
        return selectors.shown_seed(self.context["request"].auth, sample)

    def get_takes(self, sample: Sample) -> list[str]:
        return list(readings.fields_of(sample))


class SamplePlanSerializer(serializers.Serializer[Any]):
    slot = serializers.CharField(source="slot.name")
    title = serializers.CharField(source="design.title")
    size = serializers.IntegerField(source="design.size")
    sample = serializers.UUIDField(source="sample.id", allow_null=True)
    obstacle = serializers.SerializerMethodField(help_text="Why it cannot be drawn yet.")

    def get_obstacle(self, plan: Any) -> str | None:
        refusal = None if plan.sample else obstacle(plan)
        return str(refusal) if refusal else None


class NewSampleSerializer(serializers.Serializer[Any]):
    slot = serializers.CharField(max_length=300)


class NewRecheckSerializer(NewSampleSerializer):
    size = serializers.IntegerField(min_value=1, max_value=MAX_SIZE, default=RECHECK_SIZE)


class ExtendSampleSerializer(serializers.Serializer[Any]):
    size = serializers.IntegerField(min_value=1, max_value=MAX_SIZE)


class SetSampleAsideSerializer(serializers.Serializer[Any]):
    reason = serializers.CharField(max_length=4000)
    redraw = serializers.BooleanField(default=True)


class SiteSerializer(serializers.ModelSerializer[Site]):
    class Meta:
        model = Site
        fields = ["id", "sample", "position", "name", "description", "latitude", "longitude"]


class FieldPhotoSerializer(serializers.ModelSerializer[Photo]):
    sha256 = serializers.CharField(source="file_id")

    class Meta:
        model = Photo
        fields = ["name", "sha256", "taken_on", "latitude", "longitude"]


class FieldEntrySerializer(serializers.ModelSerializer[Entry]):
    values = ValuesField(allow_null=True, help_text="Null where the line was struck out.")
    departures = serializers.ListField(child=serializers.CharField())
    photo = FieldPhotoSerializer(allow_null=True)

    class Meta:
        model = Entry
        fields = ["id", "created_at", "site", "line", "revision", "values", "visited_on", "note", "photo", "departures"]


class NewFieldEntrySerializer(serializers.Serializer[Any]):
    values = ValuesField()
    line = serializers.IntegerField(min_value=1, max_value=10**6, required=False, help_text="The line to correct.")
    revision = serializers.IntegerField(min_value=0, default=0, help_text="That of the entry being corrected.")
    visited_on = serializers.DateField(required=False)
    note = serializers.CharField(max_length=1000, allow_blank=True, default="")
    photo = serializers.FileField(required=False)


class RemeasurementSerializer(serializers.Serializer[Any]):
    site = serializers.UUIDField(source="site.id")
    row = serializers.IntegerField(source="site.name")
    column = serializers.CharField(source="column.name")
    reported = CellField()
    remeasured = CellField()
    agrees = serializers.BooleanField()


class RecheckSummarySerializer(serializers.Serializer[Any]):
    column = serializers.CharField(source="label")
    unit = serializers.CharField(allow_blank=True)
    compared = serializers.IntegerField()
    differing = serializers.IntegerField()
    mean_excess = serializers.FloatField(allow_null=True, help_text="Reported less remeasured.")


class RecheckComparisonSerializer(serializers.Serializer[Any]):
    summaries = RecheckSummarySerializer(many=True)
    pairs = RemeasurementSerializer(many=True)
