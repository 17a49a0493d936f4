from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from registry.accounts.viewsets import ActorViewSet
from registry.core import files
from registry.core.api import FILE
from registry.core.serializers import ReasonSerializer
from verification import selectors
from verification.api import serializers
from verification.models import Attachment, Engagement, Finding, Visit
from verification.services import engagements, findings, statements, visits

WITH_FILES = (JSONParser, MultiPartParser)


# Plain ids, since a filter that looked them up would tell which exist in other tenants.
class EngagementFilter(filters.FilterSet):
    period = filters.UUIDFilter()
    has_ended = filters.BooleanFilter("ended_at", "isnull", exclude=True)


class FindingFilter(filters.FilterSet):
    engagement = filters.UUIDFilter()
    period = filters.UUIDFilter("engagement__period")
    status = filters.ChoiceFilter(choices=Finding.Status.choices)
    is_material = filters.BooleanFilter()


class EngagementViewSet(ActorViewSet):
    """A verification body's work on one report."""

    model, serializer_class = Engagement, serializers.EngagementDetailSerializer
    filterset_class = EngagementFilter

    def visible(self) -> QuerySet[Engagement]:
        return selectors.assignments_for(self.actor)

    @extend_schema(responses=serializers.EngagementSerializer(many=True))
    def list(self, request: Request) -> Response:
        return self.page_of(self.filter_queryset(self.visible()), serializers.EngagementSerializer)

    def retrieve(self, request: Request, pk: Any) -> Response:
        """The checklist with its evidence, the findings and the visits. A body that has yet to declare gets
        `not_declared`."""
        engagement = self.get_object()
        if self.actor.organisation_id == engagement.body_id:
            engagements.require_declared(engagement)
        return self.answer(engagement)

    @extend_schema(request=serializers.DeclarationSerializer, responses=serializers.EngagementSerializer)
    @action(["POST"], detail=True)
    def declare(self, request: Request, pk: Any) -> Response:
        """The body: declare whether it has a conflict of interest. A conflict ends the engagement."""
        declared = engagements.declare(self.actor, self.get_object(), **self.valid(serializers.DeclarationSerializer))
        return self.answer(declared, serializers.EngagementSerializer)

    @extend_schema(request=ReasonSerializer, responses=serializers.EngagementSerializer)
    @action(["POST"], detail=True)
    def end(self, request: Request, pk: Any) -> Response:
        """Staff: end the engagement, so that another body can be assigned. The reason becomes public on approval."""
        ended = engagements.end(self.actor, self.get_object(), **self.valid(ReasonSerializer))
        return self.answer(ended, serializers.EngagementSerializer)

    @extend_schema(request=serializers.ChecklistAnswersSerializer)
    @action(["POST"], detail=True)
    def checklist(self, request: Request, pk: Any) -> Response:
        """Answer checklist items. Those that are not named keep their answers."""
        engagement = self.get_object()
        statements.answer_checklist(self.actor, engagement, **self.valid(serializers.ChecklistAnswersSerializer))
        return self.answer_afresh(engagement)

    @extend_schema(request=serializers.NewFindingSerializer, responses={201: serializers.FindingSerializer})
    @action(["POST"], detail=True, url_path="findings", parser_classes=WITH_FILES)
    def raise_finding(self, request: Request, pk: Any) -> Response:
        """Raise a finding for the operator to answer."""
        finding = findings.raise_finding(self.actor, self.get_object(), **self.valid(serializers.NewFindingSerializer))
        return self.answer(finding, serializers.FindingSerializer, status=201)

    @extend_schema(
        request=serializers.EngagementVisitSerializer, responses={201: serializers.EngagementVisitSerializer}
    )
    @action(["POST"], detail=True, url_path="visits")
    def record_visit(self, request: Request, pk: Any) -> Response:
        """Record a desk review or a site visit."""
        visit = visits.record_visit(self.actor, self.get_object(), **self.valid(serializers.EngagementVisitSerializer))
        return self.answer(visit, serializers.EngagementVisitSerializer, status=201)

    @extend_schema(request=serializers.StatementSerializer)
    @action(["POST"], detail=True)
    def sign(self, request: Request, pk: Any) -> Response:
        """Sign the statement."""
        engagement = self.get_object()
        statements.sign(self.actor, engagement, **self.valid(serializers.StatementSerializer))
        return self.answer_afresh(engagement)


class VisitViewSet(mixins.DestroyModelMixin, ActorViewSet):
    """The body: remove a visit that it recorded by mistake."""

    model, serializer_class = Visit, serializers.EngagementVisitSerializer

    def visible(self) -> QuerySet[Visit]:
        return selectors.visits_for(self.actor)

    def perform_destroy(self, instance: Visit) -> None:
        visits.remove_visit(self.actor, instance)


class FindingViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """Findings and their threads."""

    model, serializer_class = Finding, serializers.FindingSerializer
    filterset_class = FindingFilter

    def visible(self) -> QuerySet[Finding]:
        return selectors.with_threads(selectors.findings_for(self.actor))

    @extend_schema(request=serializers.FindingReplySerializer)
    @action(["POST"], detail=True, parser_classes=WITH_FILES)
    def reply(self, request: Request, pk: Any) -> Response:
        """The operator or the body: write under the finding."""
        return self.answer(
            findings.reply(self.actor, self.get_object(), **self.valid(serializers.FindingReplySerializer))
        )

    @extend_schema(request=serializers.FindingReplySerializer)
    @action(["POST"], detail=True, parser_classes=WITH_FILES)
    def close(self, request: Request, pk: Any) -> Response:
        """The body: close the finding, saying why. This text goes into the public verification report."""
        return self.answer(
            findings.close(self.actor, self.get_object(), **self.valid(serializers.FindingReplySerializer))
        )

    @extend_schema(request=serializers.FindingLossSerializer)
    @action(["POST"], detail=True)
    def loss(self, request: Request, pk: Any) -> Response:
        """The body: report a loss of carbon that was already credited, for staff to rule on."""
        return self.answer(
            findings.report_loss(self.actor, self.get_object(), **self.valid(serializers.FindingLossSerializer))
        )


class AttachmentViewSet(ActorViewSet):
    model = Attachment

    def visible(self) -> QuerySet[Attachment]:
        return selectors.attachments_for(self.actor)

    @extend_schema(responses=FILE)
    def retrieve(self, request: Request, pk: Any) -> FileResponse:
        """A file from a finding's thread."""
        attached = self.get_object()
        return files.download(attached.file_id, attached.name)
