from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts.viewsets import ActorViewSet
from registry.core import files
from registry.core.api import FILE
from registry.core.serializers import ReasonSerializer
from registry.projects.models import Project
from registry.projects.selectors import projects_for
from registry.reporting import overlap_selectors, selectors, tables
from registry.reporting.maps import MapData, map_data
from registry.reporting.models import Period, Remembered, Run, Upload
from registry.reporting.overlap_api import OverlapViewSet, PeriodOverlapsSerializer
from registry.reporting.serializers import (
    EditPeriodSerializer,
    NewPeriodSerializer,
    NewUploadSerializer,
    PeriodDetailSerializer,
    PeriodSerializer,
    ReadAgainSerializer,
    RememberedSerializer,
    RunSerializer,
    SubmitSerializer,
    UploadSerializer,
)
from registry.reporting.services import periods, remembering, uploads
from registry.reporting.services.overlaps import look_again

CSV = {(200, "text/csv"): OpenApiTypes.STR}
VIEW = OpenApiParameter("bbox", description="The view in degrees: west,south,east,north. By default, everywhere.")


class PeriodFilter(filters.FilterSet):
    # A plain id, since a filter that looked it up would tell which exist in other tenants.
    project = filters.UUIDFilter()
    status = filters.ChoiceFilter(choices=Period.Status.choices)


class PeriodViewSet(mixins.RetrieveModelMixin, ActorViewSet):
    """Reporting periods. Staff and verifiers see one once it has been submitted."""

    model, serializer_class = Period, PeriodDetailSerializer
    filterset_class = PeriodFilter

    def visible(self) -> QuerySet[Period]:
        return selectors.periods_for(self.actor)

    @extend_schema(responses=PeriodSerializer(many=True))
    def list(self, request: Request) -> Response:
        return self.page_of(self.filter_queryset(self.visible()), PeriodSerializer)

    @extend_schema(request=NewPeriodSerializer, responses={201: PeriodDetailSerializer})
    def create(self, request: Request) -> Response:
        """Open a period. A worker calculates it after every change."""
        given = self.valid(NewPeriodSerializer)
        project = get_object_or_404(projects_for(self.actor), pk=given["project"])
        return self.answer(periods.open_period(self.actor, project, given["inputs"]), status=201)

    @extend_schema(request=EditPeriodSerializer)
    def update(self, request: Request, pk: Any) -> Response:
        """Replace the period's inputs."""
        return self.answer(periods.edit_period(self.actor, self.get_object(), **self.valid(EditPeriodSerializer)))

    @extend_schema(request=NewUploadSerializer, responses={202: UploadSerializer})
    @action(["POST"], detail=True, url_path="uploads", parser_classes=[MultiPartParser])
    def upload(self, request: Request, pk: Any) -> Response:
        """Upload a table. Poll the upload until it is no longer `reading`."""
        upload = uploads.add_upload(self.actor, self.get_object(), **self.valid(NewUploadSerializer))
        return self.answer(upload, UploadSerializer, status=202)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def recalculate(self, request: Request, pk: Any) -> Response:
        """Calculate again from the project's present state."""
        return self.answer(periods.recalculate(self.actor, self.get_object()))

    @extend_schema(request=SubmitSerializer)
    @action(["POST"], detail=True)
    def submit(self, request: Request, pk: Any) -> Response:
        """Submit the report to registry staff."""
        return self.answer(periods.submit(self.actor, self.get_object(), **self.valid(SubmitSerializer)))

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True)
    def withdraw(self, request: Request, pk: Any) -> Response:
        """Give up a draft or a returned report."""
        return self.answer(periods.withdraw(self.actor, self.get_object(), **self.valid(ReasonSerializer)))

    @extend_schema(request=None)
    @action(["POST"], detail=True, url_path="cancel-calculation")
    def cancel_calculation(self, request: Request, pk: Any) -> Response:
        """Stop the running calculation."""
        return self.answer(periods.cancel_calculation(self.actor, self.get_object()))

    @extend_schema(parameters=[OpenApiParameter("slot", required=True)], responses=FILE)
    @action(["GET"], detail=True)
    def blank(self, request: Request, pk: Any) -> FileResponse:
        """A workbook to fill in, for one of the period's `tables`."""
        slot = selectors.shown_slot(self.actor, self.get_object(), request.query_params.get("slot", ""))
        return tables.download_blank(slot)

    @extend_schema(parameters=[VIEW], responses=MapData)
    @action(["GET"], detail=True)
    def map(self, request: Request, pk: Any) -> Response:
        """The boundary, and the trees, plots and points in a view."""
        period = self.get_object()
        slots = selectors.shown_slots(self.actor, period)
        return Response(map_data(period.project, slots, request.query_params.get("bbox")).model_dump())

    @extend_schema(responses=PeriodOverlapsSerializer)
    @action(["GET"], detail=True)
    def overlaps(self, request: Request, pk: Any) -> Response:
        """Land and trees of the submitted report that another project claims too."""
        period = self.get_object()
        look_again(self.actor, period)
        return self.answer({"overlaps": overlap_selectors.overlaps_of(self.actor, period)}, PeriodOverlapsSerializer)

    @extend_schema(responses=CSV)
    @action(["GET"], detail=True, url_path="overlaps/<uuid:overlap>/rows")
    def overlap_rows(self, request: Request, pk: Any, overlap: Any) -> StreamingHttpResponse:
        """This report's trees in an overlap. Staff get the other project's beside them."""
        return overlap_selectors.download_rows(self.actor, self.get_object(), overlap)


class ProjectMapViewSet(ActorViewSet):
    model = Project

    def visible(self) -> QuerySet[Project]:
        return projects_for(self.actor)

    @extend_schema(parameters=[VIEW], responses=MapData)
    @action(["GET"], detail=True)
    def map(self, request: Request, pk: Any) -> Response:
        """The boundary, with the latest table of each kind."""
        project = self.get_object()
        slots = selectors.latest_slots(self.actor, project)
        return Response(map_data(project, slots, request.query_params.get("bbox")).model_dump())


class UploadViewSet(mixins.RetrieveModelMixin, ActorViewSet):
    """An uploaded table, and what the worker made of it."""

    model, serializer_class = Upload, UploadSerializer

    def visible(self) -> QuerySet[Upload]:
        return selectors.uploads_for(self.actor)

    def destroy(self, request: Request, pk: Any) -> Response:
        """Remove the upload, and cancel its job if that still runs."""
        uploads.discard(self.actor, self.get_object())
        return Response(status=204)

    @extend_schema(request=ReadAgainSerializer, responses={202: UploadSerializer})
    @action(["POST"], detail=True, url_path="read-again")
    def read_again(self, request: Request, pk: Any) -> Response:
        """Answer the upload's questions. The answer is a new upload of the same file."""
        upload = uploads.read_again(self.actor, self.get_object(), **self.valid(ReadAgainSerializer))
        return self.answer(upload, status=202)

    @extend_schema(responses=FILE)
    @action(["GET"], detail=True)
    def original(self, request: Request, pk: Any) -> FileResponse:
        """The file as it was uploaded."""
        upload = self.get_object()
        return files.download(upload.file_id, upload.name)

    @extend_schema(responses=CSV)
    @action(["GET"], detail=True, url_path="set-aside")
    def set_aside(self, request: Request, pk: Any) -> StreamingHttpResponse:
        """Every row that does not count, with its reason."""
        return tables.download_set_aside(self.get_object())


class RememberedViewSet(mixins.ListModelMixin, ActorViewSet):
    """The organisation's choices about its files."""

    model, serializer_class = Remembered, RememberedSerializer
    filterset_fields = ["table"]

    def visible(self) -> QuerySet[Remembered]:
        return selectors.remembered_for(self.actor)

    def destroy(self, request: Request, pk: Any) -> Response:
        """Forget a choice. Files that were read with it stay as they are."""
        remembering.forget(self.actor, self.get_object())
        return Response(status=204)


class RunViewSet(mixins.RetrieveModelMixin, ActorViewSet):
    """A calculation, with its figures, checks and trace."""

    model, serializer_class = Run, RunSerializer

    def visible(self) -> QuerySet[Run]:
        return selectors.runs_for(self.actor)

    @extend_schema(responses=CSV)
    @action(["GET"], detail=True, url_path="checked-rows")
    def checked_rows(self, request: Request, pk: Any) -> StreamingHttpResponse:
        """The rows that the inventory checks caught, by the check's code."""
        return tables.download_checked_rows(self.get_object())


router = SimpleRouter(use_regex_path=False)
router.register("periods", PeriodViewSet, "period")
router.register("uploads", UploadViewSet, "upload")
router.register("runs", RunViewSet, "run")
router.register("projects", ProjectMapViewSet, "project")
router.register("remembered-choices", RememberedViewSet, "remembered")
router.register("overlaps", OverlapViewSet, "overlap")
urlpatterns = router.urls
