from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from registry.accounts.models import Organisation
from registry.accounts.viewsets import ActorViewSet
from registry.core.api import moves_credits
from registry.core.serializers import ReasonSerializer
from registry.issuance.serializers import IssuanceSerializer
from registry.reporting.models import Period
from registry.reporting.selectors import periods_for
from registry.reporting.serializers import PeriodDetailSerializer
from verification import selectors
from verification.api import serializers
from verification.services import bodies, engagements, review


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

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True)
    def decline(self, request: Request, pk: Any) -> Response:
        """Decline the body's request. An approval that it has stays as it is."""
        body = self.get_object()
        bodies.decline_request(self.actor, body, **self.valid(ReasonSerializer))
        return self.answer_afresh(body)


class OwnBodyViewSet(ActorViewSet):
    model, serializer_class = Organisation, serializers.BodySerializer

    def visible(self) -> QuerySet[Organisation]:
        return selectors.own_body(self.actor)

    @extend_schema(request=serializers.ApprovalRequestSerializer)
    @action(["POST"], detail=True, url_path="request", url_name="request")
    def request_approval(self, request: Request, pk: Any) -> Response:
        """A body: ask staff for a first approval, or a wider or longer one."""
        body = self.get_object()
        bodies.request_approval(self.actor, body, **self.valid(serializers.ApprovalRequestSerializer))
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

    @extend_schema(request=serializers.ApproveSerializer, responses={201: IssuanceSerializer})
    @action(["POST"], detail=True)
    @moves_credits
    def approve(self, request: Request, pk: Any) -> Response:
        """Staff: confirm that the verification report reflects the documents, and issue the credits that it names."""
        issuance = review.approve(self.actor, self.get_object(), **self.valid(serializers.ApproveSerializer))
        return self.answer(issuance, IssuanceSerializer, status=201)
