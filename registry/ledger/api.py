from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from registry.accounts.models import Organisation
from registry.accounts.viewsets import ActorViewSet
from registry.core.api import Paging, moves_credits
from registry.ledger import selectors
from registry.ledger.models import Admission, Block, Entry, Retirement, Transfer
from registry.ledger.serializers import (
    AdmissionDecisionSerializer,
    EntrySerializer,
    HolderSerializer,
    HoldingSerializer,
    NewRetirementSerializer,
    NewTransferSerializer,
    RetirementDetailSerializer,
    RetirementSerializer,
    TransferDetailSerializer,
    TransferSerializer,
)
from registry.ledger.services import holders, retiring, transfers


class RangeFilter(filters.FilterSet):
    project = filters.UUIDFilter("batch__project_id")
    vintage = filters.NumberFilter("batch__vintage", min_value=1900, max_value=3000, decimal_places=0)


class HoldingFilter(RangeFilter):
    class Meta:
        model, fields = Block, ["status", "forward_looking"]


class EntryFilter(RangeFilter):
    class Meta:
        model, fields = Entry, ["kind", "cause_id"]


class RetirementFilter(filters.FilterSet):
    retired_from = filters.DateFilter("retired_on", "gte", help_text="On this day or later.")
    retired_until = filters.DateFilter("retired_on", "lte", help_text="On this day or earlier.")


class HolderFilter(filters.FilterSet):
    status = filters.ChoiceFilter("admission__state", choices=Admission.State.choices)


class HoldingViewSet(mixins.ListModelMixin, ActorViewSet):
    """The serial ranges in your organisation's account. Staff see every account and pool."""

    model, serializer_class, filterset_class = Block, HoldingSerializer, HoldingFilter

    def visible(self) -> QuerySet[Block]:
        return selectors.blocks_for(self.actor)


class BySequence(Paging):
    ordering = ("-sequence",)  # type: ignore[assignment]


class EntryViewSet(mixins.ListModelMixin, ActorViewSet):
    """Every movement into, out of and within your organisation's account."""

    model, serializer_class, filterset_class, pagination_class = Entry, EntrySerializer, EntryFilter, BySequence

    def visible(self) -> QuerySet[Entry]:
        return selectors.entries_for(self.actor)


class TransferViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """Transfers from and to your organisation."""

    model, filterset_fields = Transfer, ["status"]

    def visible(self) -> QuerySet[Transfer]:
        return selectors.transfers_for(self.actor)

    def get_serializer_class(self) -> type[TransferSerializer]:
        return TransferSerializer if self.action == "list" else TransferDetailSerializer

    @extend_schema(request=NewTransferSerializer, responses={201: TransferDetailSerializer})
    @moves_credits
    def create(self, request: Request) -> Response:
        """Offer credits. A quantity takes the oldest vintage first. They are pending until the receiver answers."""
        return self.answer(transfers.offer(self.actor, **self.valid(NewTransferSerializer)), status=201)

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    @moves_credits
    def accept(self, request: Request, pk: Any) -> Response:
        return self.answer(transfers.accept(self.actor, self.get_object()))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    @moves_credits
    def decline(self, request: Request, pk: Any) -> Response:
        return self.answer(transfers.decline(self.actor, self.get_object()))

    @extend_schema(request=None)
    @action(["POST"], detail=True)
    @moves_credits
    def withdraw(self, request: Request, pk: Any) -> Response:
        return self.answer(transfers.withdraw(self.actor, self.get_object()))


class RetirementViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, ActorViewSet):
    """Your organisation's retirements."""

    model, filterset_class = Retirement, RetirementFilter

    def visible(self) -> QuerySet[Retirement]:
        return selectors.retirements_for(self.actor)

    def get_serializer_class(self) -> type[RetirementSerializer]:
        return RetirementSerializer if self.action == "list" else RetirementDetailSerializer

    @extend_schema(request=NewRetirementSerializer, responses={201: RetirementDetailSerializer})
    @moves_credits
    def create(self, request: Request) -> Response:
        """Retire credits. This cannot be undone."""
        return self.answer(retiring.retire(self.actor, **self.valid(NewRetirementSerializer)), status=201)


class HolderViewSet(mixins.ListModelMixin, ActorViewSet):
    """Whether your organisation may hold credits. Staff see every organisation."""

    model, serializer_class, filterset_class = Organisation, HolderSerializer, HolderFilter

    def visible(self) -> QuerySet[Organisation]:
        return selectors.holders_for(self.actor)

    @extend_schema(request=None, responses={201: HolderSerializer})
    def create(self, request: Request) -> Response:
        """Ask staff to let your organisation hold credits."""
        return self.answer_afresh(holders.request_admission(self.actor).organisation, status=201)

    @extend_schema(request=AdmissionDecisionSerializer)
    @action(["POST"], detail=True)
    def decide(self, request: Request, pk: Any) -> Response:
        """Staff approve an organisation, refuse it, or take an approval back."""
        self.actor.require_staff()
        organisation = self.get_object()
        holders.decide_admission(self.actor, organisation, **self.valid(AdmissionDecisionSerializer))
        return self.answer_afresh(organisation)


router = SimpleRouter(use_regex_path=False)
router.register("holdings", HoldingViewSet, "holding")
router.register("entries", EntryViewSet, "entry")
router.register("transfers", TransferViewSet, "transfer")
router.register("retirements", RetirementViewSet, "retirement")
router.register("holders", HolderViewSet, "holder")
urlpatterns = router.urls
