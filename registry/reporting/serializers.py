from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from quantification.engine import Outcome
from quantification.intake.options import Question, ReadOptions
from quantification.intake.reader import Preview, Summary
from quantification.messages import say
from quantification.trace import Breakdown, Check
from registry.core.serializers import JobSerializer, ProblemSerializer, shaped_like
from registry.reporting import selectors
from registry.reporting.memory import Answer
from registry.reporting.models import Period, Remembered, Run, Upload

INPUTS_HELP = "The protocol's period inputs as in a case file, less the tables: see the schema `PROTOCOL.inputs`."


class NewPeriodSerializer(serializers.Serializer[Any]):
    project = serializers.UUIDField()
    inputs = serializers.DictField(help_text=INPUTS_HELP)


class EditPeriodSerializer(serializers.Serializer[Any]):
    revision = serializers.IntegerField(help_text="The revision that you read. A later one answers `conflict`.")
    inputs = serializers.DictField(help_text=INPUTS_HELP)


class SubmitSerializer(serializers.Serializer[Any]):
    run = serializers.UUIDField(help_text="The run that you read and mean to submit.")


class NewUploadSerializer(serializers.Serializer[Any]):
    slot = serializers.CharField(help_text="The `name` of one of the period's `tables`.")
    file = serializers.FileField(allow_empty_file=True)
    options = shaped_like(ReadOptions, required=False)


class FileAnswerSerializer(serializers.Serializer[Any]):
    key = serializers.ListField(child=serializers.CharField(trim_whitespace=False), help_text="A question's `key`.")
    value = serializers.CharField(allow_blank=True, trim_whitespace=False, help_text="Blank takes an answer back.")


class ReadAgainSerializer(serializers.Serializer[Any]):
    options = shaped_like(ReadOptions, required=False, help_text="Replaces all the answers so far.")
    answers = FileAnswerSerializer(many=True, required=False, help_text="Each adds or changes one answer.")

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        if not given:
            raise serializers.ValidationError(say("Give `answers` or `options`."))
        return given | {"answers": [Answer(**answer) for answer in given.get("answers", [])]}


class RememberedSerializer(serializers.ModelSerializer[Remembered]):
    key = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Remembered
        fields = ["id", "table", "key", "value", "about", "file_name", "created_at"]


class TableColumnSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    required = serializers.BooleanField()  # type: ignore[assignment]


class UploadSerializer(serializers.ModelSerializer[Upload]):
    file_name = serializers.CharField(source="name")
    status = serializers.ChoiceField(["reading", "question", "failed", "ready"])
    job = JobSerializer()
    sha256 = serializers.CharField(source="file_id")
    extract_sha256 = serializers.CharField(source="extract_id", allow_null=True)
    options = shaped_like(ReadOptions)
    remembered = FileAnswerSerializer(
        many=True, help_text="Answers that were taken from the organisation's earlier files."
    )
    preview = shaped_like(Preview, allow_null=True, help_text="The first rows. It comes before the reading ends.")
    questions = serializers.ListField(child=shaped_like(Question))
    problems = ProblemSerializer(source="all_problems", many=True)
    summary = shaped_like(Summary, allow_null=True)

    class Meta:
        model = Upload
        fields = [
            *("id", "period", "slot", "file_name", "status", "job", "sha256", "extract_sha256", "options"),
            *("questions", "remembered", "preview", "problems", "summary", "is_discarded", "created_at"),
        ]


class RunSerializer(serializers.ModelSerializer[Run]):
    status = serializers.ChoiceField(["running", "failed", "done"])
    job = JobSerializer()
    problems = ProblemSerializer(source="all_problems", many=True)
    facts = serializers.DictField()
    inputs = serializers.DictField()
    result = shaped_like(Outcome, allow_null=True)
    checks = serializers.SerializerMethodField(help_text="The result's own checks, and the registry's.")
    inventory_breakdowns = serializers.ListField(child=shaped_like(Breakdown))

    class Meta:
        model = Run
        fields = [
            *("id", "period", "status", "job", "problems", "version", "submitted_at", "engine_version", "facts"),
            *("inputs", "uploads", "result", "checks", "inventory_breakdowns", "created_at"),
        ]

    @extend_schema_field(serializers.ListField(child=shaped_like(Check)))
    def get_checks(self, run: Run) -> Any:
        return [check.model_dump() for check in run.checks]


class TableSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(source="slot.name")
    title = serializers.CharField(source="slot.label")
    columns = TableColumnSerializer(source="slot.spec.columns", many=True)
    ready = serializers.UUIDField(source="ready.id", allow_null=True, help_text="The upload that counts.")
    unsettled = serializers.UUIDField(source="unsettled.id", allow_null=True, help_text="A newer, unfinished one.")


class PeriodSerializer(serializers.ModelSerializer[Period]):
    class Meta:
        model = Period
        fields = ["id", "project", "label", "status", "status_reason", "revision", "submitted_run", "created_at"]


class PeriodDetailSerializer(PeriodSerializer):
    inputs = serializers.SerializerMethodField()
    tables = serializers.SerializerMethodField()
    run = serializers.SerializerMethodField(help_text="The working run for the operator, else the submitted one.")
    blockers = serializers.SerializerMethodField(help_text="Why the operator cannot submit yet.")

    class Meta(PeriodSerializer.Meta):
        fields = [*PeriodSerializer.Meta.fields, "inputs", "tables", "run", "blockers"]

    @property
    def _actor(self) -> Any:
        return self.context["request"].auth

    def get_inputs(self, period: Period) -> dict[str, Any]:
        return selectors.shown_inputs(self._actor, period)

    @extend_schema_field(TableSerializer(many=True))
    def get_tables(self, period: Period) -> Any:
        return TableSerializer(selectors.shown_slots(self._actor, period), many=True).data

    @extend_schema_field(serializers.UUIDField(allow_null=True))
    def get_run(self, period: Period) -> Any:
        run = selectors.shown_run(self._actor, period)
        return run.id if run else None

    @extend_schema_field(serializers.ListField(child=shaped_like(Check)))
    def get_blockers(self, period: Period) -> Any:
        if not (period.is_editable and selectors.sees_work_in_progress(self._actor, period)):
            return []
        return [check.model_dump() for check in selectors.submission_blockers(period)]
