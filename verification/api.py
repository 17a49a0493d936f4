from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts.models import Organisation
from registry.accounts.viewsets import ActorViewSet
from registry.core.serializers import ReasonSerializer
from registry.issuance.serializers import IssuanceSerializer
from registry.reporting.models import Period
from registry.reporting.selectors import periods_for
from registry.reporting.serializers import PeriodDetailSerializer
from verification import selectors, serializers
from verification.models import Engagement, Finding
from verification.services import bodies, engagements, findings, review, statements


class BodyViewSet(mixins.ListModelMixin, ActorViewSet):
    """Staff: verification bodies and their approvals."""

    model, serializer_class = Organisation, serializers.BodySerializer

    def visible(self) -> QuerySet[Organisation]:
        return selectors.bodies_for(self.actor)

    @extend_schema(request=serializers.BodyApprovalSerializer)
    @action(["PUT"], detail=True)
    def approval(self, request: Request, pk: Any) -> Response:
        """Approve the body for some protocols, until a date."""
        body = self.get_object()
        bodies.approve_body(self.actor, body, **self.valid(serializers.BodyApprovalSerializer))
        return self.answer_afresh(body)


class ReviewViewSet(ActorViewSet):
    model, serializer_class = Period, PeriodDetailSerializer

    def visible(self) -> QuerySet[Period]:
        return periods_for(self.actor)

    @extend_schema(request=serializers.ValidationSerializer)
    @action(["POST"], detail=True)
    def validate(self, request: Request, pk: Any) -> Response:
        """Staff: validate a submitted report."""
        return self.answer(
            review.validate(self.actor, self.get_object(), **self.valid(serializers.ValidationSerializer))
        )

    @extend_schema(request=serializers.AssignSerializer, responses={201: serializers.EngagementDetailSerializer})
    @action(["POST"], detail=True)
    def assign(self, request: Request, pk: Any) -> Response:
        """Staff: assign a verification body to a validated report."""
        period = self.get_object()
        body = get_object_or_404(selectors.bodies_for(self.actor), pk=self.valid(serializers.AssignSerializer)["body"])
        engagement = engagements.assign(self.actor, period, body=body)
        return self.answer(engagement, serializers.EngagementDetailSerializer, status=201)

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True, url_path="return", url_name="return")
    def return_report(self, request: Request, pk: Any) -> Response:
        """Staff or the assigned body: return the report to its operator."""
        return self.answer(review.return_report(self.actor, self.get_object(), **self.valid(ReasonSerializer)))

    @extend_schema(request=None, responses={201: IssuanceSerializer})
    @action(["POST"], detail=True)
    def approve(self, request: Request, pk: Any) -> Response:
        """Staff: approve a verified report, which issues the credits that its statement names."""
        return self.answer(review.approve(self.actor, self.get_object()), IssuanceSerializer, status=201)


class EngagementViewSet(mixins.RetrieveModelMixin, ActorViewSet):
    """A verification body's work on one report."""

    model, serializer_class = Engagement, serializers.EngagementDetailSerializer

    def visible(self) -> QuerySet[Engagement]:
        return selectors.engagements_for(self.actor)

    @extend_schema(responses=serializers.EngagementSerializer(many=True))
    def list(self, request: Request) -> Response:
        return self.page_of(self.filter_queryset(self.visible()), serializers.EngagementSerializer)

    @extend_schema(request=serializers.AnswersSerializer)
    @action(["POST"], detail=True)
    def checklist(self, request: Request, pk: Any) -> Response:
        """Answer checklist items. Those that are not named keep their answers."""
        engagement = self.get_object()
        statements.answer_checklist(self.actor, engagement, **self.valid(serializers.AnswersSerializer))
        return self.answer_afresh(engagement)

    @extend_schema(request=serializers.FindingSerializer, responses={201: serializers.FindingSerializer})
    @action(["POST"], detail=True, url_path="findings")
    def raise_finding(self, request: Request, pk: Any) -> Response:
        """Raise a finding for the operator to answer."""
        finding = findings.raise_finding(self.actor, self.get_object(), **self.valid(serializers.FindingSerializer))
        return self.answer(finding, serializers.FindingSerializer, status=201)

    @extend_schema(request=serializers.StatementSerializer)
    @action(["POST"], detail=True)
    def sign(self, request: Request, pk: Any) -> Response:
        """Sign the statement."""
        engagement = self.get_object()
        statements.sign(self.actor, engagement, **self.valid(serializers.StatementSerializer))
        return self.answer_afresh(engagement)


class FindingViewSet(mixins.RetrieveModelMixin, ActorViewSet):
    """A finding and its thread."""

    model, serializer_class = Finding, serializers.FindingSerializer

    def visible(self) -> QuerySet[Finding]:
        return selectors.findings_for(self.actor)

    @extend_schema(request=serializers.MessageSerializer)
    @action(["POST"], detail=True)
    def reply(self, request: Request, pk: Any) -> Response:
        """The operator or the body: write under the finding."""
        return self.answer(findings.reply(self.actor, self.get_object(), **self.valid(serializers.MessageSerializer)))

    @extend_schema(request=serializers.MessageSerializer)
    @action(["POST"], detail=True)
    def close(self, request: Request, pk: Any) -> Response:
        """The body: close the finding, saying why."""
        return self.answer(findings.close(self.actor, self.get_object(), **self.valid(serializers.MessageSerializer)))


router = SimpleRouter(use_regex_path=False)
router.register("bodies", BodyViewSet, "body")
router.register("periods", ReviewViewSet, "period")
router.register("engagements", EngagementViewSet, "engagement")
router.register("findings", FindingViewSet, "finding")
urlpatterns = router.urls
