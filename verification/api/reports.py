from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse, Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from registry.accounts.viewsets import ActorViewSet
from registry.core.api import FILE
from registry.core.serializers import JobSerializer, shaped_like
from registry.issuance.models import Issuance
from registry.issuance.selectors import issuances
from registry.reporting.models import Run
from registry.reporting.selectors import runs_for
from verification.differences import Difference, differences, version_before
from verification.reports import catalogue
from verification.reports.layout import Report
from verification.services.workbooks import workbook_of

KIND = OpenApiParameter("kind", str, "path", enum=catalogue.KINDS)
PUBLIC_KIND = OpenApiParameter("kind", str, "path", enum=catalogue.PUBLIC_KINDS)


class RunChangesSerializer(serializers.Serializer[Any]):
    earlier_run = serializers.UUIDField(allow_null=True, help_text="Null for a first version.")
    changes = serializers.ListField(child=shaped_like(Difference))


class RunReportViewSet(ActorViewSet):
    model = Run

    def visible(self) -> QuerySet[Run]:
        return runs_for(self.actor)

    @extend_schema(responses=RunChangesSerializer)
    @action(["GET"], detail=True)
    def changes(self, request: Request, pk: Any) -> Response:
        """How a submitted version differs from the one before."""
        run = self.get_object()
        if run.version is None:
            raise Http404
        earlier = version_before(run)
        found = [change.model_dump() for change in differences(earlier, run)] if earlier else []
        return self.answer({"earlier_run": earlier and earlier.id, "changes": found}, RunChangesSerializer)

    @extend_schema(parameters=[KIND], responses=Report)
    @action(["GET"], detail=True, url_path="reports/<slug:kind>")
    def report(self, request: Request, pk: Any, kind: str) -> Response:
        """A report's content. `data` exists where the protocol prescribes one."""
        return Response(catalogue.choose(catalogue.offered(self.actor, self.get_object()), kind).model_dump())

    @extend_schema(parameters=[KIND], responses=FILE)
    @action(["GET"], detail=True, url_path="reports/<slug:kind>/pdf")
    def report_pdf(self, request: Request, pk: Any, kind: str) -> FileResponse:
        """A report as a PDF."""
        run = self.get_object()
        return catalogue.pdf_download(request, catalogue.choose(catalogue.offered(self.actor, run), kind), run)

    @extend_schema(responses={**FILE, 202: JobSerializer})
    @action(["GET"], detail=True)
    def workbook(self, request: Request, pk: Any) -> FileResponse | Response:
        """The workbook of inputs, per-tree results and trace. The answer is 202 while a worker writes it."""
        run = self.get_object()
        book = workbook_of(run)
        if book.file_id:
            return catalogue.workbook_download(run, book.file_id)
        return Response(JobSerializer(book.job).data, status=202, headers={"Retry-After": "2"})


class PublicReportViewSet(viewsets.GenericViewSet[Issuance]):
    permission_classes = ()
    lookup_value_converter = "uuid"
    queryset = issuances()

    @extend_schema(parameters=[PUBLIC_KIND], responses=Report)
    @action(["GET"], detail=True, url_path="reports/<slug:kind>")
    def report(self, request: Request, pk: Any, kind: str) -> Response:
        """The validation or verification report behind an issuance. No token is needed."""
        return Response(catalogue.choose(catalogue.published(self.get_object()), kind).model_dump())

    @extend_schema(parameters=[PUBLIC_KIND], responses=FILE)
    @action(["GET"], detail=True, url_path="reports/<slug:kind>/pdf")
    def report_pdf(self, request: Request, pk: Any, kind: str) -> FileResponse:
        """The same as a PDF. No token is needed."""
        issuance = self.get_object()
        return catalogue.pdf_download(request, catalogue.choose(catalogue.published(issuance), kind), issuance)
