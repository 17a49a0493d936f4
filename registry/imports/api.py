from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts.viewsets import ActorViewSet
from registry.core.api import FILE
from registry.core.serializers import JobSerializer, ProblemSerializer
from registry.imports import services
from registry.imports.models import Import


class NewImportSerializer(serializers.Serializer[Any]):
    tables = serializers.ListField(child=serializers.FileField(), help_text="A workbook, or a CSV file for each sheet.")
    boundaries = serializers.ListField(child=serializers.FileField(), required=False)


class ImportedOrganisationSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    kind = serializers.CharField()
    is_new = serializers.BooleanField()
    is_invited = serializers.BooleanField()
    admins = serializers.IntegerField()


class ImportedProjectSerializer(serializers.Serializer[Any]):
    id = serializers.CharField(allow_null=True, help_text="Empty in a dry run.")
    old_id = serializers.CharField()
    name = serializers.CharField()
    operator = serializers.CharField()
    status = serializers.CharField()
    issued = serializers.IntegerField()
    held = serializers.IntegerField()
    pooled = serializers.IntegerField()
    retired = serializers.IntegerField()
    cancelled = serializers.IntegerField()


class ImportSummarySerializer(serializers.Serializer[Any]):
    organisations = ImportedOrganisationSerializer(many=True)
    projects = ImportedProjectSerializer(many=True)


class ImportSerializer(serializers.ModelSerializer[Import]):
    status = serializers.ChoiceField(["reading", "failed", "ready", "running", "done"])
    job = JobSerializer()
    problems = ProblemSerializer(many=True, source="all_problems")
    notes = serializers.ListField(child=serializers.CharField())
    summary = ImportSummarySerializer(allow_null=True)

    class Meta:
        model = Import
        fields = ["id", "status", "job", "problems", "notes", "summary", "created_at", "imported_at"]


class ImportViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """Staff: projects, holders and credits from an earlier registry."""

    model, serializer_class, parser_classes = Import, ImportSerializer, [MultiPartParser]

    def visible(self) -> QuerySet[Import]:
        return services.imports_for(self.actor)

    @extend_schema(request=NewImportSerializer, responses={202: ImportSerializer})
    def create(self, request: Request) -> Response:
        """Start a dry run. It ends `ready`, or `failed` with every problem."""
        self.actor.require_staff()
        return self.answer(services.check(self.actor, **self.valid(NewImportSerializer)), status=202)

    @extend_schema(request=None, responses={202: ImportSerializer})
    @action(["POST"], detail=True)
    def confirm(self, request: Request, pk: Any) -> Response:
        """Import all that a `ready` dry run found. It ends `done`, or `failed` with nothing changed."""
        return self.answer(services.confirm(self.actor, self.get_object()), status=202)

    @extend_schema(responses=FILE)
    @action(["GET"], detail=False)
    def template(self, request: Request) -> FileResponse:
        """The blank workbook, with every column and key explained."""
        from registry.imports.template import download

        self.actor.require_staff()
        return download()


router = SimpleRouter(use_regex_path=False)
router.register("imports", ImportViewSet, "import")
urlpatterns = router.urls
