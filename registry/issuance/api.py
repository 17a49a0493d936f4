from typing import Any

from django.db.models import QuerySet
from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts.viewsets import ActorViewSet
from registry.core.api import FILE, moves_credits
from registry.core.files import download
from registry.core.serializers import ReasonSerializer
from registry.issuance import pools, selectors, serializers
from registry.issuance.certificate import certificate
from registry.issuance.models import Bar, Cancellation, Reversal, ReversalNote
from registry.issuance.services import bars, cancellations, compensation, reversals
from registry.ledger.models import Retirement
from registry.ledger.selectors import retirements_for
from registry.ledger.serializers import PickSerializer
from registry.projects.selectors import projects_for


class ReversalFilter(filters.FilterSet):
    project = filters.UUIDFilter("project_id")

    class Meta:
        model, fields = Reversal, ["status", "cause", "programme"]


class ReversalViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """Reversals of the projects that you can open."""

    model, filterset_class, parser_classes = Reversal, ReversalFilter, [JSONParser, MultiPartParser]

    def visible(self) -> QuerySet[Reversal]:
        return selectors.reversals_for(self.actor)

    def get_serializer_class(self) -> type[serializers.ReversalSerializer]:
        return serializers.ReversalSerializer if self.action == "list" else serializers.ReversalDetailSerializer

    @extend_schema(request=serializers.LossSerializer, responses={201: serializers.ReversalDetailSerializer})
    def create(self, request: Request) -> Response:
        """Report a loss. It joins the project's reversal that awaits a ruling, if there is one."""
        loss = self.valid(serializers.LossSerializer)
        project = get_object_or_404(projects_for(self.actor), pk=loss.pop("project"))
        return self.answer(reversals.report_loss(self.actor, project, **loss), status=201)

    @extend_schema(request=serializers.ReversalRulingSerializer)
    @action(["POST"], detail=True)
    @moves_credits
    def rule(self, request: Request, pk: Any) -> Response:
        """Staff quantify the loss and rule on its cause. The pool pays an unavoidable one at once."""
        reversal = self.get_object()
        return self.answer(reversals.rule(self.actor, reversal, **self.valid(serializers.ReversalRulingSerializer)))

    @extend_schema(request=serializers.DisputeSerializer)
    @action(["POST"], detail=True)
    def dispute(self, request: Request, pk: Any) -> Response:
        """Dispute the ruling. A smaller loss needs its measurements as `file`."""
        reversal = self.get_object()
        return self.answer(reversals.dispute(self.actor, reversal, **self.valid(serializers.DisputeSerializer)))

    @extend_schema(request=PickSerializer)
    @action(["POST"], detail=True)
    @moves_credits
    def surrender(self, request: Request, pk: Any) -> Response:
        """The operator retires credits that it owes."""
        return self.answer(compensation.surrender(self.actor, self.get_object(), **self.valid(PickSerializer)))

    @extend_schema(request=serializers.PaymentSerializer)
    @action(["POST"], detail=True)
    @moves_credits
    def payment(self, request: Request, pk: Any) -> Response:
        """Staff record money paid in place of credits."""
        reversal, paid = self.get_object(), self.valid(serializers.PaymentSerializer)
        return self.answer(compensation.record_payment(self.actor, reversal, **paid))

    @extend_schema(request=serializers.DefaultSerializer)
    @action(["POST"], detail=True)
    @moves_credits
    def default(self, request: Request, pk: Any) -> Response:
        """Staff record that the deadline was missed."""
        reversal, decided = self.get_object(), self.valid(serializers.DefaultSerializer)
        return self.answer(reversals.declare_default(self.actor, reversal, **decided))


class EvidenceViewSet(ActorViewSet):
    model = ReversalNote

    def visible(self) -> QuerySet[ReversalNote]:
        return selectors.evidence_for(self.actor)

    @extend_schema(responses=FILE)
    def retrieve(self, request: Request, pk: Any) -> FileResponse:
        """The file of a reversal's note."""
        note = self.get_object()
        return download(note.file_id, note.file_name)


class CertificateViewSet(ActorViewSet):
    model = Retirement

    def visible(self) -> QuerySet[Retirement]:
        return retirements_for(self.actor)

    @extend_schema(responses=FILE)
    @action(["GET"], detail=True)
    def certificate(self, request: Request, pk: Any) -> FileResponse:
        return certificate(self.get_object())


class CancellationViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """For staff. One proposes, and another approves."""

    model, filterset_fields = Cancellation, ["status"]

    def visible(self) -> QuerySet[Cancellation]:
        return selectors.cancellations_for(self.actor)

    def get_serializer_class(self) -> type[serializers.CancellationSerializer]:
        return serializers.CancellationSerializer if self.action == "list" else serializers.CancellationDetailSerializer

    @extend_schema(
        request=serializers.NewCancellationSerializer, responses={201: serializers.CancellationDetailSerializer}
    )
    def create(self, request: Request) -> Response:
        """Propose to cancel chosen serials."""
        self.actor.require_staff()
        proposal = cancellations.propose(self.actor, **self.valid(serializers.NewCancellationSerializer))
        return self.answer(proposal, status=201)

    @extend_schema(request=serializers.CorrectionSerializer, responses={201: serializers.CancellationDetailSerializer})
    @action(["POST"], detail=False)
    def correction(self, request: Request) -> Response:
        """Propose to cancel what an issuance gave too much."""
        self.actor.require_staff()
        given = self.valid(serializers.CorrectionSerializer)
        issuance = get_object_or_404(selectors.issuances(), pk=given.pop("issuance"))
        return self.answer(cancellations.propose_correction(self.actor, issuance, **given), status=201)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    @moves_credits
    def approve(self, request: Request, pk: Any) -> Response:
        return self.answer(cancellations.approve(self.actor, self.get_object()))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    def reject(self, request: Request, pk: Any) -> Response:
        return self.answer(cancellations.reject(self.actor, self.get_object()))


class BarFilter(filters.FilterSet):
    is_lifted = filters.BooleanFilter("lifted_at", "isnull", exclude=True)


class BarViewSet(mixins.ListModelMixin, ActorViewSet):
    """For staff: operators and land that may not apply."""

    model, serializer_class, filterset_class = Bar, serializers.BarSerializer, BarFilter

    def visible(self) -> QuerySet[Bar]:
        return selectors.bars_for(self.actor)

    @extend_schema(request=ReasonSerializer)
    @action(["POST"], detail=True)
    def lift(self, request: Request, pk: Any) -> Response:
        return self.answer_afresh(bars.lift(self.actor, self.get_object(), **self.valid(ReasonSerializer)))


class PoolCoverViewSet(ActorViewSet):
    pagination_class, filter_backends = None, ()

    @extend_schema(responses=serializers.PoolCoverSerializer(many=True))
    def list(self, request: Request) -> Response:
        """For staff: how far each pool would go if its largest projects were lost."""
        self.actor.require_staff()
        covers = [{"pool": pool, "scenarios": pools.cover(self.actor, pool)} for pool in pools.pools()]
        return Response(serializers.PoolCoverSerializer(covers, many=True).data)


router = SimpleRouter(use_regex_path=False)
router.register("reversals", ReversalViewSet, "reversal")
router.register("reversal-evidence", EvidenceViewSet, "reversal-evidence")
router.register("retirements", CertificateViewSet, "retirement")
router.register("cancellations", CancellationViewSet, "cancellation")
router.register("bars", BarViewSet, "bar")
router.register("pool-cover", PoolCoverViewSet, "pool-cover")
urlpatterns = router.urls
