from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts.viewsets import ActorViewSet
from registry.core import files
from registry.core.api import FILE, Paging
from registry.core.serializers import ReasonSerializer
from registry.duties import selectors
from registry.duties.models import Duty, DutyReport
from registry.duties.serializers import DutyReportSerializer, DutySerializer, NewDutyReportSerializer
from registry.duties.services import reports


class DutyFilter(filters.FilterSet):
    project = filters.UUIDFilter()
    status = filters.ChoiceFilter(choices=Duty.Status.choices)
    kind = filters.ChoiceFilter(choices=Duty.Kind.choices)
    due_until = filters.DateFilter("due", "lte", help_text="On this day or earlier.")
    is_overdue = filters.BooleanFilter(method="by_lateness")

    def by_lateness(self, duties: QuerySet[Duty], _: str, wanted: bool) -> QuerySet[Duty]:
        late = selectors.overdue(duties)
        return late if wanted else duties.exclude(id__in=late)


class DutyReportFilter(filters.FilterSet):
    duty = filters.UUIDFilter()
    project = filters.UUIDFilter("duty__project")


class EarliestFirst(Paging):
    ordering = ("due", "pk")
    # A cursor counts the rows that share its date. Past the default of 1,000 it would give one page for ever.
    offset_cutoff = 1_000_000


class DutyViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """The dated duties of the projects that you may open, earliest first."""

    model, serializer_class, filterset_class, pagination_class = Duty, DutySerializer, DutyFilter, EarliestFirst

    def visible(self) -> QuerySet[Duty]:
        return selectors.duties_for(self.actor)

    @extend_schema(request=NewDutyReportSerializer, responses={201: DutyReportSerializer})
    @action(["POST"], detail=True, url_path="reports", parser_classes=[JSONParser, MultiPartParser])
    def file(self, request: Request, pk: Any) -> Response:
        """File a report of monitoring or fieldwork, with an answer to each of the duty's questions."""
        report = reports.file_report(self.actor, self.get_object(), **self.valid(NewDutyReportSerializer))
        return self.answer(report, DutyReportSerializer, status=201)

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True)
    def excuse(self, request: Request, pk: Any) -> Response:
        """As staff, close an open duty that need not be met."""
        return self.answer(reports.excuse(self.actor, self.get_object(), **self.valid(ReasonSerializer)))


class DutyReportViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """Filed reports of monitoring and fieldwork."""

    model, serializer_class, filterset_class = DutyReport, DutyReportSerializer, DutyReportFilter

    def visible(self) -> QuerySet[DutyReport]:
        return selectors.reports_for(self.actor)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def accept(self, request: Request, pk: Any) -> Response:
        """As staff, accept the report, which meets its duty."""
        reports.accept(self.actor, report := self.get_object())
        return self.answer_afresh(report)

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True, url_path="return", url_name="return")
    def return_report(self, request: Request, pk: Any) -> Response:
        """As staff, return the report, which opens its duty again."""
        reports.return_report(self.actor, report := self.get_object(), **self.valid(ReasonSerializer))
        return self.answer_afresh(report)

    @extend_schema(responses=FILE)
    @action(["GET"], detail=True)
    def evidence(self, request: Request, pk: Any) -> FileResponse:
        """The file that came with the report."""
        report = self.get_object()
        if not report.file_id:
            raise Http404
        return files.download(report.file_id, report.file_name)


router = SimpleRouter(use_regex_path=False)
router.register("duties", DutyViewSet, "duty")
router.register("duty-reports", DutyReportViewSet, "duty-report")
urlpatterns = router.urls
