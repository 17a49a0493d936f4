from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from quantification.protocols import all_protocols
from quantification.trace import Check
from registry.accounts.selectors import project_events
from registry.accounts.viewsets import ActorViewSet
from registry.core.serializers import AuditEventSerializer, ReasonSerializer, shaped_like
from registry.projects import selectors
from registry.projects.models import ActivityArea, Project
from registry.projects.serializers import (
    AreaSerializer,
    EditProjectSerializer,
    NewProjectSerializer,
    ProjectSerializer,
    ProtocolSerializer,
)
from registry.projects.services import application, areas


class ScreeningSerializer(serializers.Serializer[Any]):
    checks = serializers.ListField(child=shaped_like(Check))


class ProtocolViewSet(ActorViewSet):
    serializer_class = ProtocolSerializer
    pagination_class = None
    permission_classes = filter_backends = ()

    def list(self, request: Request) -> Response:
        """The installed protocols, with the JSON Schema of their inputs."""
        return Response(ProtocolSerializer(all_protocols(), many=True).data)


class ProjectViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """The projects that you operate, verify or, as staff, oversee."""

    model, serializer_class = Project, ProjectSerializer

    def visible(self) -> QuerySet[Project]:
        return selectors.projects_for(self.actor).prefetch_related("areas")

    @extend_schema(request=NewProjectSerializer, responses={201: ProjectSerializer})
    def create(self, request: Request) -> Response:
        """Start a private draft."""
        return self.answer(application.create_project(self.actor, **self.valid(NewProjectSerializer)), status=201)

    @extend_schema(request=EditProjectSerializer)
    def update(self, request: Request, pk: Any) -> Response:
        """Edit a draft or a returned application."""
        return self.answer(application.edit_project(self.actor, self.get_object(), **self.valid(EditProjectSerializer)))

    @extend_schema(request=AreaSerializer, responses={201: AreaSerializer})
    @action(["POST"], detail=True, url_path="areas", parser_classes=[MultiPartParser, JSONParser])
    def add_area(self, request: Request, pk: Any) -> Response:
        """Add an activity area, with its boundary file if there is one."""
        area = areas.add_area(self.actor, self.get_object(), **self.valid(AreaSerializer))
        return self.answer(area, AreaSerializer, status=201)

    @extend_schema(responses=ScreeningSerializer)
    @action(["GET"], detail=True)
    def screening(self, request: Request, pk: Any) -> Response:
        """What the application still lacks."""
        return Response({"checks": [check.model_dump() for check in selectors.application_checks(self.get_object())]})

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def apply(self, request: Request, pk: Any) -> Response:
        """Send the application to registry staff."""
        return self.answer(application.apply(self.actor, self.get_object()))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def accept(self, request: Request, pk: Any) -> Response:
        """Staff: accept the application."""
        return self.answer(application.accept(self.actor, self.get_object()))

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True, url_path="return", url_name="return")
    def return_application(self, request: Request, pk: Any) -> Response:
        """Staff: return the application to its operator."""
        return self.answer(
            application.return_application(self.actor, self.get_object(), **self.valid(ReasonSerializer))
        )

    @extend_schema(responses=AuditEventSerializer(many=True))
    @action(["GET"], detail=True)
    def timeline(self, request: Request, pk: Any) -> Response:
        """Who did what, and when."""
        return self.page_of(project_events(self.actor, self.get_object().id), AuditEventSerializer)


class AreaViewSet(ActorViewSet):
    model, serializer_class = ActivityArea, AreaSerializer

    def visible(self) -> QuerySet[ActivityArea]:
        return selectors.areas_for(self.actor)

    def destroy(self, request: Request, pk: Any) -> Response:
        """Remove an area from an application."""
        areas.remove_area(self.actor, self.get_object())
        return Response(status=204)


router = SimpleRouter(use_regex_path=False)
router.register("protocols", ProtocolViewSet, "protocol")
router.register("projects", ProjectViewSet, "project")
router.register("areas", AreaViewSet, "area")
urlpatterns = router.urls
