from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts.viewsets import ActorViewSet
from registry.core import files
from registry.core.api import FILE
from registry.documents import selectors, services
from registry.documents.folders import Folder
from registry.documents.models import Version
from registry.documents.serializers import (
    ConfidentialMarkSerializer,
    DocumentSerializer,
    FolderSerializer,
    PublicDocumentSerializer,
    SignAttestationSerializer,
    SupplyDocumentSerializer,
)
from registry.projects.models import Project
from registry.projects.selectors import projects_for
from registry.reporting.models import Period
from registry.reporting.selectors import periods_for


class FolderViewSet(ActorViewSet):
    serializer_class = DocumentSerializer

    @extend_schema(responses=FolderSerializer)
    @action(["GET"], detail=True)
    def folder(self, request: Request, pk: Any) -> Response:
        """The documents and attestations that the protocol asks for, and what answers each."""
        items = selectors.shown_items(self.actor, Folder.of(self.get_object()))
        return self.answer({"items": items}, FolderSerializer)

    @extend_schema(request=SupplyDocumentSerializer, responses={201: DocumentSerializer})
    @action(["POST"], detail=True, parser_classes=[MultiPartParser])
    def documents(self, request: Request, pk: Any) -> Response:
        """Supply a file, as a document's next version."""
        return self._supply(self.get_object(), services.Offer(**self.valid(SupplyDocumentSerializer)))

    @extend_schema(request=SignAttestationSerializer, responses={201: DocumentSerializer})
    @action(["POST"], detail=True)
    def attestations(self, request: Request, pk: Any) -> Response:
        """Sign an attestation, as the token's owner, in the words that the folder gives for this `Accept-Language`."""
        return self._supply(self.get_object(), services.Offer(**self.valid(SignAttestationSerializer), field="key"))

    def _supply(self, owner: Project | Period, offer: services.Offer) -> Response:
        return self.answer(services.supply(self.actor, owner, [offer])[0], status=201)


class ProjectFolderViewSet(FolderViewSet):
    model = Project

    def visible(self) -> QuerySet[Project]:
        return projects_for(self.actor)


class PeriodFolderViewSet(FolderViewSet):
    model = Period

    def visible(self) -> QuerySet[Period]:
        return periods_for(self.actor)


class PublicDocumentFilter(filters.FilterSet):
    """Plain ids, so that a filter never tells whether another tenant's object exists."""

    project = filters.UUIDFilter()
    period = filters.UUIDFilter()
    key = filters.CharFilter()


class DocumentFilter(PublicDocumentFilter):
    run = filters.UUIDFilter("filings__run", help_text="The versions that this run was submitted with.")


class DocumentViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """Every version of the documents that you may read."""

    model, serializer_class, filterset_class = Version, DocumentSerializer, DocumentFilter

    def visible(self) -> QuerySet[Version]:
        return selectors.versions_for(self.actor)

    @extend_schema(responses=FILE)
    @action(["GET"], detail=True)
    def download(self, request: Request, pk: Any) -> FileResponse:
        """The file, or the text that was signed."""
        version = self.get_object()
        return files.download(version.file_id, version.file_name)

    @extend_schema(request=ConfidentialMarkSerializer)
    @action(["POST"], detail=True)
    def mark(self, request: Request, pk: Any) -> Response:
        """Set or lift the confidential mark."""
        services.mark(self.actor, version := self.get_object(), **self.valid(ConfidentialMarkSerializer))
        return self.answer_afresh(version)

    def destroy(self, request: Request, pk: Any) -> Response:
        """Leave a document out of what is sent next. The version itself is kept."""
        services.remove(self.actor, self.get_object())
        return Response(status=204)


class PublicDocumentViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Version]):
    """The documents of accepted applications and approved reports, less the confidential ones."""

    serializer_class, filterset_class = PublicDocumentSerializer, PublicDocumentFilter
    authentication_classes = permission_classes = ()

    def get_queryset(self) -> QuerySet[Version]:
        return selectors.public_versions()


router = SimpleRouter(use_regex_path=False)
router.register("projects", ProjectFolderViewSet, "project")
router.register("periods", PeriodFolderViewSet, "period")
router.register("documents", DocumentViewSet, "document")
router.register("public/documents", PublicDocumentViewSet, "public-document")
urlpatterns = router.urls
