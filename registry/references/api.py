from typing import Any

from django import forms
from django.http.response import HttpResponseBase
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from quantification.errors import InputError, Problem
from quantification.intake.options import NeedsAnswer, ReadOptions
from quantification.messages import say
from quantification.protocols.inputs import parse
from registry.accounts.viewsets import ActorViewSet
from registry.core import files
from registry.core.api import FILE, Paging
from registry.references import downloads, selectors, serializers, services, sheets
from registry.references.forms import row_fields
from registry.references.models import TableVersion
from registry.references.serializers import TableVersionSerializer

NAME = OpenApiParameter("name", str, OpenApiParameter.PATH, description="The table's name.")
VERSION = OpenApiParameter("version", str, description="The SHA-256 of a version. By default, the one in force.")
KIND = OpenApiParameter("kind", str, enum=downloads.KINDS, default="xlsx")
CREATED = {201: TableVersionSerializer}


class ReferenceTableViewSet(viewsets.GenericViewSet[Any]):
    """The published figures that calculations use. No token is needed."""

    permission_classes, pagination_class = (), None
    lookup_field, lookup_value_converter = "name", "slug"
    queryset, serializer_class = TableVersion.objects.none(), serializers.ReferenceTableSerializer

    @extend_schema(responses=serializers.ReferenceTableSerializer(many=True))
    def list(self, request: Request) -> Response:
        shown = serializers.ReferenceTableSerializer(selectors.editions(), many=True)  # type: ignore[arg-type]
        return Response(shown.data)

    @extend_schema(parameters=[NAME, VERSION], responses=serializers.ReferenceRowsSerializer)
    def retrieve(self, request: Request, name: str) -> Response:
        edition = selectors.edition(name, request.query_params.get("version"))
        return Response(serializers.ReferenceRowsSerializer(edition).data)

    @extend_schema(parameters=[NAME], responses=TableVersionSerializer(many=True))
    @action(detail=True, pagination_class=Paging)
    def versions(self, request: Request, name: str) -> Response:
        versions = self.paginate_queryset(selectors.versions_of(selectors.edition(name).spec))
        return self.get_paginated_response(TableVersionSerializer(versions, many=True).data)

    @extend_schema(parameters=[NAME, VERSION, KIND], responses=FILE)
    @action(detail=True)
    def download(self, request: Request, name: str) -> HttpResponseBase:
        edition = selectors.edition(name, request.query_params.get("version"))
        return downloads.download(edition, request.query_params.get("kind", "xlsx"))


@extend_schema(parameters=[NAME])
class ReferenceChangeViewSet(ActorViewSet):
    """For staff. Each change makes a new version, and old runs keep theirs."""

    model, serializer_class = TableVersion, TableVersionSerializer
    lookup_field, lookup_value_converter = "name", "slug"

    def _edition(self) -> selectors.Edition:
        self.actor.require_staff()
        return selectors.edition(self.kwargs["name"])

    @extend_schema(request=serializers.AdoptRowsSerializer, responses=CREATED)
    @action(["post"], detail=True)
    def adopt(self, request: Request, name: str) -> Response:
        spec = self._edition().spec
        return self.answer(services.adopt(self.actor, spec, **self.valid(serializers.AdoptRowsSerializer)), status=201)

    @extend_schema(request=serializers.SaveRowSerializer, responses=CREATED)
    @action(["post"], detail=True)
    def rows(self, request: Request, name: str) -> Response:
        """Add a row, or replace the one with the same key."""
        spec, given = self._edition().spec, self.valid(serializers.SaveRowSerializer)
        try:
            row = _clean_row(row_fields(spec), given.pop("row"))
            return self.answer(services.save_row(self.actor, spec, row=row, **given), status=201)
        except InputError as error:
            raise error.under("row") from None

    @extend_schema(request=serializers.SheetSerializer, responses=serializers.SheetPreviewSerializer)
    @action(["post"], detail=True, parser_classes=[MultiPartParser])
    def preview(self, request: Request, name: str) -> Response:
        """What loading a spreadsheet would change. Nothing is saved."""
        table = self._edition().table
        shown: dict[str, Any] = {"base": table.sha256, "questions": [], "changes": [], "notes": []}
        try:
            proposal, shown["notes"] = _sheet(self.valid(serializers.SheetSerializer)).propose(table)
            shown["changes"] = proposal.changes
        except NeedsAnswer as doubt:
            shown["questions"] = [question.model_dump() for question in doubt.questions]
        return self.answer(shown, serializers.SheetPreviewSerializer)

    @extend_schema(request=serializers.LoadSheetSerializer, responses=CREATED)
    @action(["post"], detail=True, parser_classes=[MultiPartParser])
    def load(self, request: Request, name: str) -> Response:
        spec, given = self._edition().spec, self.valid(serializers.LoadSheetSerializer)
        version = services.load(self.actor, spec, base=given["base"], sheet=_sheet(given), reason=given["reason"])
        return self.answer(version, status=201)


def _sheet(given: dict[str, Any]) -> sheets.Sheet:
    try:
        options = parse(ReadOptions, given["options"])
    except InputError as error:
        raise error.under("options") from None
    stored, name = files.store_upload(given["file"], limit_mb=sheets.LIMIT_MB)
    return sheets.Sheet(stored.sha256, name, given["source"], given["replace"], options.model_dump())


def _clean_row(fields: dict[str, forms.Field], given: dict[str, Any]) -> dict[str, Any]:
    problems = [Problem(say("The table has no such column."), field=name) for name in given.keys() - {*fields, "key"}]
    if not isinstance(given.get("provisional", False), bool):
        problems.append(Problem(say("This must be true or false."), field="provisional"))
    row = {}
    for name, field in fields.items():
        try:
            row[name] = field.clean("" if given.get(name) is None else str(given[name]))
        except forms.ValidationError as error:
            problems += [Problem(message, field=name) for message in error.messages]
    if problems:
        raise InputError.of(problems)
    return row


router = SimpleRouter(use_regex_path=False)
router.register("reference-tables", ReferenceTableViewSet, "reference-table")
router.register("reference-tables", ReferenceChangeViewSet, "reference-change")
urlpatterns = router.urls
